//! Writing a plant as files for other programs: at one time, frame by frame, or growing.

mod advice;
mod growth;
mod materials;
mod scenes;
mod table;

use std::path::{Path, PathBuf};

use florigen_export::Animation;
use florigen_growth::{Diagnostic, Halt, Model, Timeline};
use florigen_render::Picture;
use florigen_wind::Wind;

pub use self::advice::Advice;
use self::scenes::{SceneWriter, Snapshot};
use crate::files::{NumberedName, PendingFiles, extension};
use crate::preview::Breeze;
use crate::record::MAX_FRAMES;
use crate::{Camerawork, Film, Monitor, ranges};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Glb,
    Obj,
    Svg,
    Csv,
}

/// Which part of a plant's life an [`Export`] holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum When {
    /// One time.
    At {
        /// The time in steps, which may lie between two.
        time: f64,
        /// The strength of the wind that bends the plant; 0 leaves it as it grew.
        wind: f32,
        /// The picture that an SVG drawing matches and that flat lines face, in place of the model's viewpoint.
        picture: Option<Box<Picture>>,
    },
    /// The growth, with this film's times, wind and camera. The film's path is not used.
    Growing(Box<Film>),
}

/// A plant as files for other programs.
///
/// | The name ends in | At one time | Growing |
/// |---|---|---|
/// | `.glb` | A glTF mesh | A glTF animation |
/// | `.obj` | An OBJ mesh, with its materials beside it | |
/// | `.svg` | A drawing | |
/// | `.csv` | A row for each part | A row for each part at each step |
///
/// Growth can also be written in any of these formats as a file for each frame, with a name such as `frames/%04d.obj`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The file to write.
    pub path: PathBuf,
    /// One time, or the growth.
    pub when: When,
    /// Whether a leaf whose underside has another colour gets a second sheet for it.
    pub has_undersides: bool,
    /// The limit on the segments, organs and other moving pieces in a glTF animation.
    pub most_pieces: usize,
    /// Puts each way of staying within that limit into words, for the hint of the error. A program can speak of its own
    /// controls here, and give `None` for a way that it does not offer.
    pub word_advice: fn(Advice) -> Option<String>,
    /// Whether fewer steps, if they are advised, would be exported at the model's pace rather than in the same seconds.
    pub advises_at_model_pace: bool,
}

fn format(path: &Path) -> Result<Format, Diagnostic> {
    match &*extension(path) {
        "glb" => Ok(Format::Glb),
        "obj" => Ok(Format::Obj),
        "svg" => Ok(Format::Svg),
        "csv" => Ok(Format::Csv),
        _ => Err(Diagnostic::error(format!("cannot tell a format from the name {}", path.display()))
            .hint("end it in .glb, .obj, .svg or .csv")),
    }
}

impl Export {
    /// An export with undersides and the usual limit.
    pub fn new(path: impl Into<PathBuf>, when: When) -> Self {
        Self {
            path: path.into(),
            when,
            has_undersides: true,
            most_pieces: Animation::USUAL_MOST_PIECES,
            word_advice: |advice| Some(advice.to_string()),
            advises_at_model_pace: false,
        }
    }

    /// The plant at one time, in still air.
    pub fn at(path: impl Into<PathBuf>, time: f64) -> Self {
        Self::new(path, When::At { time, wind: 0.0, picture: None })
    }

    /// The plant's whole life, at the model's pace. The camera goes through the model's shots, or else stands still.
    pub fn growing(path: impl Into<PathBuf>, model: &Model) -> Self {
        let path = path.into();
        let mut film = Film::new(&path, model);
        if film.look.camerawork == Camerawork::Growth {
            film.look.camerawork = Camerawork::Whole;
        }
        Self::new(path, When::Growing(Box::new(film)))
    }

    /// Whether a name will do for one time, or for a growing plant.
    pub fn check_name(path: &Path, is_growing: bool) -> Result<(), Diagnostic> {
        if matches!(format(path)?, Format::Obj | Format::Svg) && is_growing && NumberedName::of(path).is_none() {
            let hint =
                format!("export growth as .glb, or a file for each frame, as in frames/%04d.{}", extension(path));
            return Err(Diagnostic::error("one file of this format cannot hold growth").hint(hint));
        }
        Ok(())
    }

    /// Finds what is wrong with the request, without growing or writing anything.
    pub fn check(&self) -> Result<(), Diagnostic> {
        Self::check_name(&self.path, matches!(self.when, When::Growing(_)))?;
        match &self.when {
            When::At { wind, .. } => ranges::require("wind", *wind, ranges::NOT_NEGATIVE),
            When::Growing(film) if film.timing.total_frames() > MAX_FRAMES => {
                let fault = Diagnostic::error(format!("an export has at most {MAX_FRAMES} frames"));
                Err(fault.hint("make it shorter, or lower its frame rate"))
            }
            When::Growing(film) => film.check_numbers(),
        }
    }

    /// Grows the plant and writes its files. This needs no graphics driver.
    pub fn write(&self, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<(), Halt> {
        let mut files = PendingFiles::default();
        self.write_into(&mut files, timeline, monitor)?;
        monitor.check_cancel()?;
        Ok(files.commit()?)
    }

    pub(crate) fn write_into(
        &self,
        files: &mut PendingFiles,
        timeline: &mut Timeline,
        monitor: &Monitor<'_>,
    ) -> Result<(), Halt> {
        self.check()?;
        monitor.attach(timeline);
        let format = format(&self.path)?;
        match (&self.when, NumberedName::of(&self.path)) {
            (&When::At { time, wind, ref picture }, _) => {
                let mut writer = SceneWriter::new(format, &self.path, self.has_undersides, timeline);
                let scene = Breeze::default().sway(timeline.scene(time)?, (Wind::new(wind), 0.0), &[]).scene();
                let snapshot = Snapshot { time, scene: &scene, picture: picture.as_deref(), is_alone: true };
                writer.write(&snapshot, &self.path, timeline, files)?;
                Ok(writer.finish(files)?)
            }
            (When::Growing(film), Some(name)) => {
                name.make_folder()?;
                let writer = SceneWriter::new(format, &self.path, self.has_undersides, timeline);
                writer.write_all(film, &name, timeline, monitor, files)
            }
            (When::Growing(film), None) if format == Format::Csv => {
                table::write_steps(&film.timing, &self.path, timeline, monitor, files)
            }
            (When::Growing(film), None) => growth::write(self, film, timeline, monitor, files),
        }
    }
}
