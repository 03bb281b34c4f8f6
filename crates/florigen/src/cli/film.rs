//! The options of `record`, and the film that they ask for. The comments on them are the program's help.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, value_parser};
use florigen_growth::{Diagnostic, Timeline};

use super::picture::PictureOptions;
use super::report::Failure;
use super::values;
use florigen_film::look::Camerawork;
use florigen_film::record::{Film, Format, Linger, Timing};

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
    pub fps: Option<u16>,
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
    pub fn film(
        self,
        path: PathBuf,
        format: &Format,
        picture: &PictureOptions,
        timeline: &mut Timeline,
    ) -> Result<Film, Failure> {
        let model = timeline.model().clone();
        let playback = model.playback();
        let from = self.from.unwrap_or((*playback.steps.start()).into());
        let to = self.to.unwrap_or((*playback.steps.end()).into());
        let mut timing = Timing {
            from,
            to,
            seconds: self.seconds.unwrap_or(playback.seconds_for(to - from)),
            hold_seconds: self.hold,
            fps: self.fps.unwrap_or(format.usual_fps()),
            eases: self.ease,
            bounces: self.bounce,
            lingers: Vec::new(),
        };
        for (stage, seconds) in &self.linger {
            timing.lingers.push(Linger { time: time_of(stage, &timing, timeline)?, seconds: *seconds });
        }
        let mut look = picture.look();
        if look.camerawork == Camerawork::Whole {
            if !self.follow && !self.no_shots && !model.shots().is_empty() {
                look.camerawork = Camerawork::Shots;
            } else if self.follow || playback.follows_growth {
                look.camerawork = Camerawork::Growth;
            }
        }
        let (size, turntable_degrees) = (picture.size()?, self.turntable);
        let film = Film { path, size, timing, turntable_degrees, shutter: self.shutter, frames: self.frames, look };
        film.check().map_err(Failure::Usage)?;
        Ok(film)
    }
}

/// The time of a step or of a stage, which must lie within the film.
fn time_of(stage: &str, timing: &Timing, timeline: &mut Timeline) -> Result<f64, Failure> {
    let mut stages = timeline.stages(timing.from.max(timing.to) as u32)?;
    stages.retain(|stage| timing.covers(stage.step.into()));
    let is_meant =
        |label: &str| [label, label.trim_start_matches("first ")].iter().any(|name| name.eq_ignore_ascii_case(stage));
    let named = stages.iter().find(|own| is_meant(&own.label)).map(|own| own.step.into());
    named.or(stage.parse().ok()).filter(|&time| timing.covers(time)).ok_or_else(|| {
        let names: String = stages.iter().map(|stage| format!(", or '{}'", stage.label)).collect();
        let fault = Diagnostic::error(format!("the film has no stage or step `{stage}` to linger on"));
        Failure::Usage(fault.hint(format!("give a step from {} to {}{names}", timing.from, timing.to)))
    })
}
