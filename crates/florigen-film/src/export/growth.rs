//! A plant's life as an animated glTF file.

use florigen_export::{Animation, Identity, TooLarge};
use florigen_growth::{Halt, Timeline};
use florigen_wind::{Rig, Wind};

use super::Export;
use super::advice::explain;
use super::scenes::{model_direction, view_of};
use crate::files::{PendingFile, PendingFiles};
use crate::preview::{Director, Rehearsal, RehearsalPlan};
use crate::{Film, Monitor, Timing};

/// This many scenes are taken in each step, unless that would pass `MOST_SCENES` or `MOST_POSES` of pieces in all.
const MOST_PER_STEP: f64 = 8.0;
const MOST_SCENES: f64 = 800.0;
const MOST_POSES: f64 = 3e6;
/// To place the camera, the plant is outlined in each frame. A large one is outlined less often, so that about this
/// many triangles are looked at.
const MOST_OUTLINED_TRIANGLES: usize = 10_000_000;
const FEWEST_OUTLINES: usize = 12;
/// The wind's clip is as long as the growth, but within these bounds.
const WIND_SECONDS: (f64, f64) = (2.0, 12.0);
/// This is enough for leaves, which flutter a few times a second.
const WIND_KEYS_PER_SECOND: f64 = 15.0;

/// The times that growth runs between, and how long it takes.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub from: f64,
    pub to: f64,
    pub seconds: f64,
}

impl Stretch {
    /// Its two ends and the whole steps between them, from the earliest.
    pub fn steps(self) -> impl Iterator<Item = f64> {
        let first = self.from.min(self.to);
        let last = self.from.max(self.to);
        (first as u32..=last.ceil() as u32).map(move |step| f64::from(step).clamp(first, last))
    }

    fn second_at(self, time: f64) -> f32 {
        let Self { from, to, seconds } = self;
        if from == to { 0.0 } else { (seconds * (time - from) / (to - from)).abs() as f32 }
    }
}

/// Why a stretch cannot be animated, and the time at which that was found.
#[derive(Clone, Copy)]
pub(super) struct Refusal {
    pub cause: TooLarge,
    pub time: f64,
}

/// Follows the plant through a stretch. Only this can tell whether it stays within the limit of `most` pieces.
pub(super) fn animate(
    stretch: Stretch,
    most: usize,
    timeline: &mut Timeline,
    report: impl Fn(u32, u32),
) -> Result<Result<Animation, Refusal>, Halt> {
    let Stretch { from, to, seconds } = stretch;
    // Whole steps are quick, and find the first that is too large before any larger one is grown.
    let mut poses = 0;
    for time in stretch.steps() {
        match Animation::check(&*timeline.scene(time)?, most) {
            Ok(pieces) => poses += pieces,
            Err(cause) => return Ok(Err(Refusal { cause, time })),
        }
    }
    let per_step = (MOST_SCENES / (to - from).abs()).min(MOST_POSES / poses as f64).min(MOST_PER_STEP);
    let times = Animation::times(from, to, seconds, per_step as u32);

    let mut animation = match Animation::new(timeline.scene(to)?, model_direction(timeline.model()), most) {
        Ok(animation) => animation,
        Err(cause) => return Ok(Err(Refusal { cause, time: to })),
    };
    for (done, &time) in (0..).zip(&times) {
        report(done, times.len() as u32);
        let scene = timeline.scene(time)?;
        let parts = timeline.parts(time)?;
        let identify =
            |source| parts.get(source).map(|part| Identity { id: part.id, parent: part.parent, name: part.name });
        if let Err(cause) = animation.add(stretch.second_at(time), &scene, identify) {
            return Ok(Err(Refusal { cause, time }));
        }
    }
    Ok(Ok(animation))
}

pub(super) fn write(
    export: &Export,
    film: &Film,
    timeline: &mut Timeline,
    monitor: &Monitor<'_>,
    files: &mut PendingFiles,
) -> Result<(), Halt> {
    let file = PendingFile::new(&export.path)?;
    let Timing { from, to, seconds, fps, .. } = film.timing;
    let stretch = Stretch { from, to, seconds };
    let report = |done, total| monitor.report("Exporting", done, total);
    let mut animation = match animate(stretch, export.most_pieces, timeline, report)? {
        Ok(animation) => animation.with_undersides(export.has_undersides),
        Err(refusal) => return Err(explain(refusal, stretch, export, timeline, monitor)?.into()),
    };

    let mut wind = Wind::new(film.look.staging(timeline.model().staging()).wind);
    if wind.strength > 0.0 {
        let rig = Rig::new(timeline.scene(to)?);
        let period = seconds.clamp(WIND_SECONDS.0, WIND_SECONDS.1);
        let keys = (period * WIND_KEYS_PER_SECOND).ceil();
        wind.period_seconds = Some(period);
        for second in (0..=keys as u32).map(|key| period * f64::from(key) / keys) {
            animation.add_wind(second as f32, &rig.pose(&wind, second).scene());
        }
    }

    // The clip runs evenly; a reader can pace it as it likes.
    let timing = Timing::even(from, to, seconds, fps);
    let affordable = MOST_OUTLINED_TRIANGLES / timeline.scene(from.max(to))?.triangles().max(1);
    let outlines = timing.total_frames().min(affordable.max(FEWEST_OUTLINES) as u32);
    let outlined = Film { timing: Timing::even(from, to, outlines.into(), 1), ..film.clone() };
    let rehearsal = Rehearsal::make(&RehearsalPlan::of(&outlined, timeline.model()), timeline, monitor)?;
    let director = Director::new(&Film { timing: timing.clone(), ..film.clone() }, timeline.model(), rehearsal.into());
    for frame in (0..timing.total_frames()).map(f64::from) {
        let time = timing.time(frame);
        animation.add_view(stretch.second_at(time), view_of(&director.picture(time, frame, &[])));
    }
    Ok(files.add(file.fill(|out| animation.write(out))?)?)
}
