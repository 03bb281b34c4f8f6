//! Florigen grows plants with L-systems. This crate is the way into its library, and this page is the guide.
//!
//! ```toml
//! [dependencies]
//! florigen = { path = "path/to/florigen/crates/florigen", default-features = false }
//! ```
//!
//! That is the only dependency that a program needs. The default features only build the `florigen` program; see
//! [Features](#features).
//!
//! ```text
//! text or files → Model → Timeline → at a step: Columns, the word
//!                                  → at a time: Scene → measures, pictures, meshes
//!                                  → over time: films, animations
//! ```
//!
//! 1. [Load](#load)
//! 2. [Grow](#grow)
//! 3. [Read a word as columns](#read-a-word-as-columns)
//! 4. [Measure](#measure)
//! 5. [Draw](#draw)
//! 6. [Film](#film)
//! 7. [Export](#export)
//!
//! Only drawing and filming need a graphics driver, and a software one will do. Nothing here opens a window. Every
//! error implements [`std::error::Error`], so the examples can go in a `main` that returns
//! `Result<(), Box<dyn std::error::Error>>`.
//!
//! # Load
//!
//! A [`Model`] is a compiled L-system. [`open`] reads one from a `.lsys` file, a cpfg `.l` file or a vlab object's
//! folder, or takes one from the built-in [gallery](growth::gallery) by its name. [`Model::from_text`] needs no file.
//! The language is described in the repository's `docs/language.md`.
//!
//! ```
//! use florigen::Model;
//!
//! let campion = florigen::open("rose-campion")?;
//! let bush = Model::from_text("derivation length: 3\naxiom: A\nA -> F [+A] [-A]")?;
//! assert_eq!(bush.derivation_length(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Options`] set a model's parameters, its seed and the limits on its work.
//!
//! ```
//! use florigen::Options;
//!
//! let mut options = Options::default();
//! options.settings.push(("spread".into(), "40".into()));
//! options.seed = Some(7);
//! let model = florigen::open_with("rose-campion", &options)?;
//! assert_eq!(model.seed(), Some(7));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Those functions stop at the first error. [`growth::load`] gives every error and warning as a [`Diagnostic`], lists the
//! model's parameters, and reads from the [disk](growth::Disk) or from memory.
//!
//! ```
//! use florigen::Options;
//! use florigen::growth::{MemoryFiles, load};
//!
//! let files = MemoryFiles::default().with("plant.lsys", "axiom: F(hieght)");
//! let loaded = load(&files, "plant.lsys".as_ref(), &Options::default());
//! assert!(loaded.model.is_none());
//! for diagnostic in &loaded.diagnostics {
//!     // This has the line, with a caret under the mistake, and a hint.
//!     eprintln!("{}", diagnostic.render(&loaded.sources, false));
//! }
//! ```
//!
//! # Grow
//!
//! A [`Timeline`] gives the plant at any point in its life, in any order. A *step* (`u32`) is one rewriting of the whole
//! word, and step 0 is the axiom. A *time* (`f64`) is counted in steps too, but may lie between two, where the plant is
//! part of the way from one to the next. The plant is finished at [`Model::derivation_length`].
//!
//! ```
//! use florigen::{Model, Timeline};
//!
//! let model = Model::from_text("derivation length: 3\naxiom: A\nA -> F [+A] [-A]")?;
//! let mut timeline = Timeline::new(model.clone());
//!
//! assert_eq!(timeline.word(1)?, "F[+A][-A]");
//! let finished = timeline.scene(model.derivation_length().into())?;
//! let growing = timeline.scene(2.5)?;
//! assert_eq!(finished.segments.len(), 7);
//! assert!(growing.bounds.size().y < finished.bounds.size().y);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Scene`] is the plant's geometry at one time: the segments of its stems, its organs, and a mesh of everything
//! else. The y axis points up. Growing fails with a [`Halt`] if the model is at fault, passes one of its
//! [limits](growth::Limits), or is [cancelled](Timeline::set_cancel).
//!
//! # Read a word as columns
//!
//! [`Timeline::word`] is for people to read. [`Timeline::columns`] gives a program the same modules, with their
//! parameters as numbers. This is the word before the homomorphism, so it has the model's own modules, such as an
//! `Internode`. [`Timeline::interpreted_columns`] has the turtle's commands, such as `F`, that they are drawn with.
//!
//! ```
//! use florigen::{Model, Timeline};
//!
//! let model = Model::from_text("axiom: Apex(8)\nmodule Apex\nApex(size) -> F(size) [+Apex(size/2)] [-Apex(size/2)]")?;
//! let word = Timeline::new(model).columns(3)?;
//!
//! // One parameter of one kind of module:
//! let lengths: Vec<f32> = word.values("F", 0).collect();
//! assert_eq!(lengths, [8.0, 4.0, 2.0, 2.0, 4.0, 2.0, 2.0]);
//!
//! // Each module in turn:
//! let apices = word.iter().filter(|&(name, parameters)| name == "Apex" && parameters == [1.0]);
//! assert_eq!(apices.count(), 8);
//!
//! // The flat columns themselves:
//! assert_eq!(word.symbols().len(), word.len());
//! assert_eq!(word.parameters().len(), 7 + 8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Measure
//!
//! [`Measurements`] has the size of the whole plant. For more, divide it into [parts](growth::Part): a part is a module
//! that draws something, and it has a name, a parent and an id that lasts as the plant grows. Everything in a scene has
//! a `source` number that leads to its part, and [`export::measure`] adds up the geometry under any key that you give
//! those numbers.
//!
//! ```
//! use florigen::export::measure;
//! use florigen::{Measurements, Timeline};
//!
//! let mut timeline = Timeline::new(florigen::open("rose-campion")?);
//! let time = 20.0;
//! let whole = Measurements::of(&mut timeline, time)?;
//! println!("{} high, with {} organs and an area of {}", whole.height, whole.organs, whole.area);
//!
//! let scene = timeline.scene(time)?;
//! let parts = timeline.parts(time)?;
//! let by_name = measure(&scene, |source| parts.get(source).map(|part| part.name));
//! assert!(f64::from(by_name["Leaves"].area) < whole.area);
//!
//! let by_id = measure(&scene, |source| parts.get(source).map(|part| part.id));
//! for part in parts.iter().filter(|part| part.name == "Internode") {
//!     if let Some(measures) = by_id.get(&part.id) {
//!         println!("order {}: {} long", part.order, measures.start.distance(measures.end));
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A scene also has the plant's [`Tree`](scene::Tree), which says what carries what. Each stretch of stem is a node with a
//! parent, and each segment and organ names its node. Node 0 is the ground, which carries the roots.
//! An organ is one placed shape, such as a leaf or a single petal. This counts the organs that each node bears:
//!
//! ```
//! use florigen::{Model, Timeline};
//!
//! let scene = Timeline::new(Model::from_text("axiom: F [+F ~leaf] [-F ~leaf ~leaf]")?).scene(0.0)?;
//! let mut leaves = vec![0; scene.tree.nodes().len()];
//! for (_, leaf) in scene.organs() {
//!     for node in scene.tree.path_to_ground(leaf.node) {
//!         leaves[node as usize] += 1;
//!     }
//! }
//! let on_segments: Vec<u32> = scene.segments.iter().map(|segment| leaves[segment.node as usize]).collect();
//! assert_eq!(on_segments, [3, 1, 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A program may edit a copy of a scene before it draws or exports it: it may move, remove or add segments, organs and
//! the mesh's vertices and triangles. Florigen then [fits the tree](Scene::with_fitting_tree) to what is there. Give a new
//! segment the material and the `source` of a neighbour, and widen the scene's `bounds` to hold whatever has moved, since
//! the light and the ground are placed by them.
//!
//! # Draw
//!
//! A [`Still`] writes a PNG file. It starts as the model asks to be shown, and its [`Look`](film::Look) changes the
//! camera and the light or adds masks. The [`Monitor`] is explained under [Film](#film).
//!
//! ```
//! use florigen::{Monitor, Still, Timeline};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! let model = florigen::open("rose-campion")?;
//! let mut timeline = Timeline::new(model.clone());
//!
//! let mut still = Still::new("campion.png", &model);
//! still.size = [240, 320];
//! still.time = 12.5;
//! still.look.azimuth = Some(30.0);
//! still.render(&mut timeline, &Monitor::new())?;
//! # assert_eq!(florigen::image::image_dimensions("campion.png")?, (240, 320));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To draw into memory, or into a texture on your own device, use a [`Renderer`](render::Renderer). It is slow to make,
//! so keep it for all your pictures. This one also bends the plant in the [`wind`].
//!
//! ```
//! use florigen::Timeline;
//! use florigen::render::{Hull, Picture, Renderer};
//! use florigen::wind::{Rig, Wind};
//!
//! let model = florigen::open("rose-campion")?;
//! let calm = Timeline::new(model.clone()).scene(12.0)?;
//! let mut picture = Picture::new([240, 320], model.staging(), &Hull::of(&calm));
//!
//! let mut renderer = Renderer::new()?;
//! let image: florigen::image::RgbaImage = renderer.draw(&calm, &picture)?;
//!
//! let seconds = 2.5;
//! picture.sway = Some(Rig::new(calm.clone()).pose(&Wind::new(2.0), seconds).sway());
//! assert!(renderer.draw(&calm, &picture)? != image);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! On Linux with no desktop, Mesa prints harmless errors about `XDG_RUNTIME_DIR`. Run the program with
//! `NODEVICE_SELECT=1` to stop them.
//!
//! # Film
//!
//! A [`Film`] starts as the plant's whole life at the model's pace. Its name chooses the format: `.gif`, `.apng`,
//! numbered images such as `frames/%04d.png`, or `.mp4` and `.webm`, which need the ffmpeg program.
//!
//! A [`Monitor`] hears of progress and warnings, and lets another thread cancel the work. A file takes its name only
//! when it is complete.
//!
//! ```
//! use florigen::{Cancel, Film, Monitor, Timeline};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! let model = florigen::open("rose-campion")?;
//! let mut timeline = Timeline::new(model.clone());
//!
//! let mut film = Film::new("campion.gif", &model);
//! film.size = [120, 160];
//! film.timing.to = 10.0; // in steps
//! film.timing.seconds = 1.0;
//! film.timing.fps = 5;
//! film.turntable_degrees = 90.0;
//! film.look.wind = Some(1.0);
//!
//! let cancel = Cancel::default();
//! let monitor = Monitor::new()
//!     .with_cancel(cancel.clone())
//!     .on_progress(|progress| eprintln!("{}: {} of {}", progress.task, progress.done, progress.total));
//! film.record(&mut timeline, &monitor)?;
//! # assert!(std::fs::read("campion.gif")?.starts_with(b"GIF89a"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Export
//!
//! An [`Export`] writes the plant for other programs: as a `.glb` or `.obj` mesh, an `.svg` drawing, or a `.csv` table of
//! its parts. A `.glb` can also hold the growth, as an animation. The writers in [`export`] do the same into memory.
//!
//! ```
//! use florigen::export::Glb;
//! use florigen::glam::Vec3;
//! use florigen::{Export, Model, Monitor, Timeline};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! let model = Model::from_text("derivation length: 5\naxiom: A\nA -> F [&(60) ~leaf] /(137.5) A")?;
//! let mut timeline = Timeline::new(model.clone());
//!
//! Export::at("shoot.obj", 5.0).write(&mut timeline, &Monitor::new())?;
//! Export::growing("shoot.glb", &model).write(&mut timeline, &Monitor::new())?;
//! # assert!(std::fs::exists("shoot.mtl")? && std::fs::read("shoot.glb")?.starts_with(b"glTF"));
//!
//! let scene = timeline.scene(4.5)?;
//! let towards_eye = Vec3::Z;
//! let mut bytes = Vec::new();
//! Glb::new(&scene, towards_eye).write(&mut bytes)?;
//! assert!(bytes.starts_with(b"glTF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Specimens`] makes a data set: pictures, masks or exports of many plants, over seeds and ranges of parameters, with a
//! table of what each one was.
//!
//! # Features
//!
//! Everything above needs no feature. Both of these are on by default.
//!
//! | Feature | What it adds |
//! |---|---|
//! | `cli` | The `florigen` program, with its commands |
//! | `viewer` | The program's window. Without it the program suits a server, and needs no window system to build |
//!
//! Without them the library also compiles for `wasm32-unknown-unknown`. Whatever uses files or waits for a graphics
//! device cannot run there.
//!
//! Each module below is a crate of its own, such as `florigen-growth`. A program that never draws can depend on those
//! instead, and not build wgpu.

#![warn(missing_docs)]

mod open;

/// The version of the vectors and matrices in this library.
pub use glam;
/// The version of the images in this library.
pub use image;
#[doc(inline)]
pub use {
    florigen_export as export, florigen_film as film, florigen_growth as growth, florigen_render as render,
    florigen_scene as scene, florigen_touch as touch, florigen_wind as wind,
};

#[doc(no_inline)]
pub use self::film::{Export, Film, Measurements, Monitor, Specimens, Still};
#[doc(no_inline)]
pub use self::growth::{Cancel, Columns, Diagnostic, Halt, Model, Options, Timeline};
pub use self::open::{open, open_with};
#[doc(no_inline)]
pub use self::scene::Scene;
