//! Writing a plant as files for other programs: at one time, frame by frame, or growing.

mod advice;
mod frames;
mod growth;
mod materials;
mod table;

use std::path::{Path, PathBuf};

use florigen_export::Animation;
use florigen_growth::{Diagnostic, Halt, Timeline};
use florigen_render::Picture;
use florigen_wind::Wind;

use self::frames::{Frame, Frames};
use crate::atomic::PendingFiles;
use crate::breeze::Breeze;
use crate::record::{Film, MAX_FRAMES, Pattern, Progress, extension};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Glb,
    Obj,
    Svg,
    Csv,
}

#[derive(Clone, Debug)]
pub enum When {
    /// As seen in the viewer's `picture`, or else from the model's own viewpoint.
    At { time: f64, wind: f32, picture: Option<Box<Picture>> },
    /// With this film's times, wind and camera.
    Growing(Box<Film>),
}

#[derive(Clone, Debug)]
pub struct Export {
    pub path: PathBuf,
    pub when: When,
    pub has_undersides: bool,
    pub most_pieces: usize,
    pub caller: Caller,
}

/// Who asked for an export, which decides what a refusal can advise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Caller {
    Window,
    /// Without `--seconds`, the growth's length follows from its steps.
    CommandLine {
        has_seconds: bool,
    },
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

/// Whether a name will do for one time, or for a growing plant.
pub fn check_name(path: &Path, is_growing: bool) -> Result<(), Diagnostic> {
    if matches!(format(path)?, Format::Obj | Format::Svg) && is_growing && Pattern::of(path).is_none() {
        let hint = format!("export growth as .glb, or a file for each frame, as in frames/%04d.{}", extension(path));
        return Err(Diagnostic::error("one file of this format cannot hold growth").hint(hint));
    }
    Ok(())
}

impl Export {
    pub fn new(path: PathBuf, when: When) -> Self {
        Self { path, when, has_undersides: true, most_pieces: Animation::USUAL_MOST_PIECES, caller: Caller::Window }
    }

    pub fn run(&self, timeline: &mut Timeline, progress: &dyn Fn(Progress)) -> Result<(), Halt> {
        let mut files = PendingFiles::default();
        self.write(timeline, progress, &mut files)?;
        Ok(files.commit()?)
    }

    pub fn write(
        &self,
        timeline: &mut Timeline,
        progress: &dyn Fn(Progress),
        files: &mut PendingFiles,
    ) -> Result<(), Halt> {
        check_name(&self.path, matches!(self.when, When::Growing(_)))?;
        let format = format(&self.path)?;
        match (&self.when, Pattern::of(&self.path)) {
            (&When::At { time, wind, ref picture }, _) => {
                let mut frames = Frames::new(format, &self.path, self.has_undersides, timeline);
                let (scene, _) = Breeze::default().sway(timeline.scene(time)?, (Wind::new(wind), 0.0), &[]);
                let frame = Frame { time, scene: &scene, picture: picture.as_deref(), is_alone: true };
                frames.write(&frame, &self.path, timeline, files)?;
                Ok(frames.finish(files)?)
            }
            (When::Growing(film), _) if film.timing.total_frames() > MAX_FRAMES => {
                let fault = Diagnostic::error(format!("an export has at most {MAX_FRAMES} frames"));
                Err(fault.hint("make it shorter, or lower its frame rate").into())
            }
            (When::Growing(film), Some(pattern)) => {
                pattern.make_folder()?;
                let frames = Frames::new(format, &self.path, self.has_undersides, timeline);
                frames.write_all(film, &pattern, timeline, progress, files)
            }
            (When::Growing(film), None) if format == Format::Csv => {
                table::write_steps(&film.timing, &self.path, timeline, progress, files)
            }
            (When::Growing(film), None) => growth::write(self, film, timeline, progress, files),
        }
    }
}
