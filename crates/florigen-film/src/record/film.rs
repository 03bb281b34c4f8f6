//! What a film shows, and whether it can be made.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use florigen_growth::{Diagnostic, Halt, Model, Timeline};
use florigen_wind::Wind;

use super::format::USUAL_FPS;
use super::{Format, Timing, recorder};
use crate::look::USUAL_SIZE;
use crate::preview::Weather;
use crate::{Camerawork, Look, Monitor, ranges};

pub(crate) const MAX_FRAMES: u32 = 100_000;

/// A film of a plant's growth.
///
/// Each frame follows from the film and the frame's number alone, so several machines can each make some
/// [`frames`](Film::frames) of one film.
///
/// To let a cpfg model grow on past its `stop(1)`, as in cpfg's animations, load it with
/// [`Options::animating`](florigen_growth::Options::animating).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Film {
    /// The file to write: `X.gif`, `X.apng`, `X.mp4`, `X.webm`, or numbered images such as `frames/%04d.png`.
    /// MP4 and WebM need the ffmpeg program.
    pub path: PathBuf,
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// Which time each frame shows.
    pub timing: Timing,
    /// How far the plant turns over the whole film.
    pub turntable_degrees: f32,
    /// The share of each frame's time over which motion is blurred, at high quality.
    pub shutter: f64,
    /// The frames to make, counted from 0, if not all.
    pub frames: Option<RangeInclusive<u32>>,
    /// The camera, the light and the rest.
    pub look: Look,
}

impl Film {
    /// The shutter of a cinema camera, which a new film has.
    pub const USUAL_SHUTTER: f64 = 0.5;
    /// A faster GIF is slowed to this rate, since browsers play any shorter frame for a tenth of a second.
    pub const MOST_GIF_FPS: u16 = 50;

    /// A film of the plant's whole life, at the model's pace and through its shots if it has any, 1280 by 720 pixels.
    pub fn new(path: impl Into<PathBuf>, model: &Model) -> Self {
        let path = path.into();
        let playback = model.playback();
        let from = f64::from(*playback.steps.start());
        let to = f64::from(*playback.steps.end());
        let fps = Format::of(&path).map_or(USUAL_FPS, |format| format.usual_fps());
        let camerawork = if !model.shots().is_empty() {
            Camerawork::Shots
        } else if playback.follows_growth {
            Camerawork::Growth
        } else {
            Camerawork::Whole
        };
        let timing = Timing::even(from, to, playback.seconds_for(to - from), fps);
        Self { look: Look { camerawork, ..Look::default() }, ..Self::with_timing(path, timing) }
    }

    /// A film of any times, from a camera that stands still.
    pub fn with_timing(path: impl Into<PathBuf>, timing: Timing) -> Self {
        Self {
            path: path.into(),
            size: USUAL_SIZE,
            timing,
            turntable_degrees: 0.0,
            shutter: Self::USUAL_SHUTTER,
            frames: None,
            look: Look::default(),
        }
    }

    /// The wind at a frame. It repeats over the film's length, so that it loops.
    pub fn weather(&self, model: &Model, frame: f64) -> Weather {
        let mut wind = Wind::new(self.look.wind.unwrap_or(model.staging().wind));
        wind.period_seconds = Some(self.timing.total_seconds());
        (wind, frame / f64::from(self.timing.fps))
    }

    /// Finds what is wrong with the request, without growing or writing anything.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let format = Format::of(&self.path)?;
        self.check_numbers()?;
        let fault = |message: String, hint: &str| Err(Diagnostic::error(message).hint(hint));
        if self.timing.total_frames() > MAX_FRAMES {
            return fault(
                format!("a film has at most {MAX_FRAMES} frames"),
                "make it shorter, or lower its frame rate",
            );
        }
        if self.look.transparent && !format.holds_transparency() {
            return fault("this format has no partial transparency".to_owned(), "record PNG images, APNG or WebM");
        }
        if self.look.masks && !matches!(format, Format::Sequence(_)) {
            return fault("masks go beside numbered images".to_owned(), "record to a name such as frames/%04d.png");
        }
        let frames = self.chosen_frames();
        if frames.is_empty() {
            let last = self.timing.total_frames() - 1;
            return fault(
                format!("there is no frame {}", frames.start()),
                &format!("this film's frames are 0..{last}"),
            );
        }
        Ok(())
    }

    /// The part of the check that holds for a film of any format, and for an export of its growth.
    pub(crate) fn check_numbers(&self) -> Result<(), Diagnostic> {
        self.timing.check()?;
        ranges::require("turntable_degrees", self.turntable_degrees, ranges::DEGREES)?;
        ranges::require("shutter", self.shutter, 0.0..=1.0)?;
        self.look.check(self.size)
    }

    pub(super) fn chosen_frames(&self) -> RangeInclusive<u32> {
        let last = self.timing.total_frames() - 1;
        self.frames.as_ref().map_or(0..=last, |frames| *frames.start()..=last.min(*frames.end()))
    }

    /// The same film at a lower rate. Ranges of frames that were adjacent stay so.
    fn slowed_to(&self, fps: u16) -> Film {
        let frames = self.chosen_frames();
        let timing = Timing { fps, ..self.timing.clone() };
        let old = u64::from(self.timing.total_frames());
        let new = u64::from(timing.total_frames());
        let slowed = |frame: u32| (u64::from(frame) * new / old) as u32;
        let first = slowed(*frames.start());
        let end = slowed(frames.end() + 1);
        Film { timing, frames: Some(first..=first.max(end.saturating_sub(1))), ..self.clone() }
    }

    /// Grows, draws and writes the film. The timeline is left with the look's colouring.
    pub fn record(&self, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<(), Halt> {
        self.check()?;
        if Format::of(&self.path)? == Format::Gif && self.timing.fps > Self::MOST_GIF_FPS {
            let most = Self::MOST_GIF_FPS;
            let message = format!("browsers play at most {most} frames of a GIF a second, so it gets that rate");
            monitor.warn(Diagnostic::warning(message).hint("its length stays; a video can have more"));
            return self.slowed_to(most).record(timeline, monitor);
        }
        recorder::record(self, timeline, monitor)
    }
}
