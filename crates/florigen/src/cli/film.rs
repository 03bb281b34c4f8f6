//! The options of `record`, and the film that they ask for. The comments on them are the program's help.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, value_parser};
use florigen_film::{Camerawork, Film, Timing};
use florigen_growth::{Model, Timeline};

use super::picture::PictureOptions;
use super::report::Failure;
use super::values;

#[derive(Args)]
pub(super) struct FilmOptions {
    /// The time of the first frame [default: the timeline's start]
    #[arg(long, value_name = "T", value_parser = values::time)]
    from: Option<f64>,
    /// The time of the last frame [default: the timeline's end]
    #[arg(long, value_name = "T", value_parser = values::time)]
    to: Option<f64>,
    /// How long the growth takes [default: as long as in the viewer]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    seconds: Option<f64>,
    /// Frames a second [default: 30; 25 for a GIF, which has 50 at most]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=240))]
    fps: Option<u16>,
    /// Turn the plant this far over the film
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, value_parser = values::angle, allow_negative_numbers = true)]
    turntable: f32,
    /// Draw back as the plant grows, instead of framing its whole life at once
    #[arg(long, conflicts_with = "target")]
    follow: bool,
    /// Move the camera through this, in place of the model's own shots: 'step 20 target Flower'; may be repeated
    #[arg(long, value_name = "SHOT", conflicts_with_all = ["target", "follow"])]
    pub shot: Vec<String>,
    /// Leave the model's shots aside, and frame the whole plant
    #[arg(long, conflicts_with = "shot")]
    no_shots: bool,
    /// Start and end the growth gently
    #[arg(long)]
    ease: bool,
    /// Pause at a stage or a step, for a second or for so many; may be repeated
    #[arg(long, value_name = "STAGE[=S]", value_parser = values::linger)]
    linger: Vec<(String, f64)>,
    /// Run there and back, so that the film loops
    #[arg(long)]
    bounce: bool,
    /// Motion blur at high quality: the share of each frame for which the shutter is open
    #[arg(long, value_name = "SHARE", default_value_t = Film::USUAL_SHUTTER, value_parser = values::share)]
    shutter: f64,
    /// Show the last time for this many seconds more
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = values::time)]
    hold: f64,
    /// Make only frames A to B of the whole film, both included, counted from 0
    #[arg(long, value_name = "A..B", value_parser = values::frames)]
    frames: Option<RangeInclusive<u32>>,
}

impl FilmOptions {
    pub fn film(self, path: PathBuf, picture: &PictureOptions, timeline: &mut Timeline) -> Result<Film, Failure> {
        let model = timeline.model().clone();
        let mut film = Film::new(path, &model);
        let timing = &mut film.timing;
        set_times(timing, self.from, self.to, self.seconds, &model);
        timing.fps = self.fps.unwrap_or(timing.fps);
        timing.hold_seconds = self.hold;
        timing.eases = self.ease;
        timing.bounces = self.bounce;
        for (stage, seconds) in &self.linger {
            let stages = timeline.stages(timing.from.max(timing.to) as u32)?;
            timing.linger_on(stage, *seconds, &stages).map_err(Failure::Usage)?;
        }
        let usual_camerawork = std::mem::replace(&mut film.look, picture.look()).camerawork;
        if film.look.camerawork == Camerawork::Whole {
            if self.follow || (self.no_shots && model.playback().follows_growth) {
                film.look.camerawork = Camerawork::Growth;
            } else if !self.no_shots {
                film.look.camerawork = usual_camerawork;
            }
        }
        film.size = picture.size()?;
        film.turntable_degrees = self.turntable;
        film.shutter = self.shutter;
        film.frames = self.frames;
        film.check().map_err(Failure::Usage)?;
        Ok(film)
    }
}

/// Applies `--from`, `--to` and `--seconds`. Without the last, the growth keeps the model's pace.
pub(super) fn set_times(timing: &mut Timing, from: Option<f64>, to: Option<f64>, seconds: Option<f64>, model: &Model) {
    timing.from = from.unwrap_or(timing.from);
    timing.to = to.unwrap_or(timing.to);
    timing.seconds = seconds.unwrap_or(model.playback().seconds_for(timing.to - timing.from));
}
