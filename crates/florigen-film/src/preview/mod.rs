//! The steps that lead to a frame of a [`Film`](crate::Film), for a program that shows one before it is recorded.
//!
//! The recorder takes the same steps, so the preview and the film agree. A [`Rehearsal`] goes through the plant's life
//! once. From it a [`Director`] places the camera for any frame, and a [`Breeze`] sways that frame's scene.
//!
//! ```
//! use florigen_film::preview::{Breeze, Director, Rehearsal, RehearsalPlan};
//! use florigen_film::{Film, Monitor};
//! use florigen_growth::{Model, Timeline};
//!
//! let model = Model::from_text("derivation length: 4\naxiom: A\nA -> F [+A] [-A]")?;
//! let mut timeline = Timeline::new(model.clone());
//! let film = Film::new("bush.mp4", &model);
//! let rehearsal = Rehearsal::make(&RehearsalPlan::of(&film, &model), &mut timeline, &Monitor::new())?;
//! let director = Director::new(&film, &model, rehearsal.into());
//!
//! let frame = 20.0;
//! let time = film.timing.time(frame);
//! let followed = director.rehearsal.spheres(time);
//! let plant = Breeze::default().sway(timeline.scene(time)?, film.weather(&model, frame), &followed);
//! let mut picture = director.picture(time, frame, &plant.drifts);
//! picture.sway = plant.sway.clone();
//! assert!(picture.camera.shows(&florigen_render::Hull::of(&plant.scene()), picture.aspect()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breeze;
mod caption;
mod clear_side;
mod director;
mod rehearsal;
mod shots;

pub use self::breeze::{Breeze, Swayed, Weather};
pub use self::caption::Caption;
pub(crate) use self::clear_side::clearer_side;
pub use self::director::Director;
pub use self::rehearsal::{Rehearsal, RehearsalPlan, steps_of};
pub use crate::record::drawing_fault;
