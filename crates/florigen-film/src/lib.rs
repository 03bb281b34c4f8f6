//! Makes files from a growing plant: a [`Still`], a [`Film`], an [`Export`] for other programs, or a whole set of
//! [`Specimens`]. It needs no window. Pictures need a graphics driver, and a software one will do.
//!
//! Each of the four starts with sensible choices, and has public fields to change them. The file's name chooses the
//! format. A file takes its name only when it is complete, so a failure leaves an older one whole.
//!
//! ```
//! use florigen_film::{Film, Monitor, Still};
//! use florigen_growth::{Model, Timeline};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! let model = Model::from_text("derivation length: 4\naxiom: A\nA -> F [+A] [-A]")?;
//! let mut timeline = Timeline::new(model.clone());
//!
//! let mut still = Still::new("bush.png", &model);
//! still.size = [160, 120];
//! still.render(&mut timeline, &Monitor::new())?;
//!
//! let mut film = Film::new("bush.gif", &model);
//! film.size = [160, 120];
//! film.timing.seconds = 0.2;
//! let monitor = Monitor::new().on_progress(|progress| println!("{} of {}", progress.done, progress.total));
//! film.record(&mut timeline, &monitor)?;
//! # assert!(std::fs::read("bush.gif")?.starts_with(b"GIF89a"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Monitor`] hears of progress and warnings, and can cancel the work. Work that ends early gives a
//! [`Halt`](florigen_growth::Halt), which is either that cancellation or a fault with its cause and its fix.

#![warn(missing_docs)]

pub mod counts;
mod export;
pub mod files;
mod look;
mod monitor;
pub mod preview;
mod ranges;
mod record;
mod specimens;
mod spreadsheet;

pub use export::{Advice, Export, When};
pub use look::{COMMON_SIZES, Camerawork, Look, USUAL_LARGEST_SIDE};
pub use monitor::{Monitor, Progress};
pub use record::{Film, Format, Linger, Still, Timing};
pub use specimens::{Measurements, Specimen, Specimens, Values, Variation};
