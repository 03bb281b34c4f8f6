//! A plant's life as an animated glTF file.

use florigen_export::{Animation, Identity, TooLarge};
use florigen_growth::{Diagnostic, Halt, Timeline};
use florigen_wind::{Rig, Wind};

use super::Export;
use super::frames::{director, own_direction, view_of};
use crate::atomic::{PendingFile, PendingFiles};
use crate::record::{Film, Progress, Timing};

/// Scenes are taken so often in each step, unless that would make more than so many, or so many poses of pieces.
const MOST_PER_STEP: f64 = 8.0;
const MOST_SCENES: f64 = 800.0;
const MOST_POSES: f64 = 3e6;
/// The wind's clip loops over the growth's seconds, within these. Leaves flutter a few times a second.
const WIND_SECONDS: (f64, f64) = (2.0, 12.0);
const WIND_KEYS_PER_SECOND: f64 = 15.0;

fn refusal(cause: TooLarge, time: f64, most: usize) -> Halt {
    let (step, earlier) = (time.ceil(), (time.ceil() - 1.0).max(0.0));
    let message = format!("the plant is too large to animate at step {step}: {cause}, and the limit is {most} pieces");
    let hint = format!(
        "end at step {earlier} (--to), make the plant smaller, write a file for each frame (-o frames/%04d.glb), \
         or raise the limit with --max-pieces"
    );
    Diagnostic::error(message).hint(hint).into()
}

pub(super) fn write(
    export: &Export,
    film: &Film,
    timeline: &mut Timeline,
    progress: &dyn Fn(Progress),
    files: &mut PendingFiles,
) -> Result<(), Halt> {
    let (file, most) = (PendingFile::new(&export.path)?, export.most_pieces);
    let Timing { from, to, seconds, fps, .. } = film.timing;
    // Whole steps are quick, and find the first that is too large before any larger one is grown.
    let mut poses = 0;
    for time in (from.min(to).ceil() as u32..=from.max(to) as u32).map(f64::from) {
        poses += Animation::check(&*timeline.scene(time)?, most).map_err(|cause| refusal(cause, time, most))?;
    }
    let per_step = (MOST_SCENES / (to - from).abs()).min(MOST_POSES / poses as f64).min(MOST_PER_STEP);
    let times = Animation::times(from, to, seconds, per_step as u32);

    let last = timeline.scene(to)?;
    let animation = Animation::new(last.clone(), own_direction(timeline.model()), most);
    let mut animation = animation.map_err(|cause| refusal(cause, to, most))?.with_undersides(export.has_undersides);
    let second_at = |time: f64| if from == to { 0.0 } else { (seconds * (time - from) / (to - from)).abs() as f32 };
    for (done, &time) in (0..).zip(&times) {
        progress(Progress { task: "Exporting", done, total: times.len() as u32 });
        let (scene, parts) = (timeline.scene(time)?, timeline.parts(time)?);
        let identify =
            |source| parts.get(source).map(|part| Identity { id: part.id, parent: part.parent, name: part.name });
        animation.add(second_at(time), &scene, identify).map_err(|cause| refusal(cause, time, most))?;
    }

    let mut wind = Wind::new(film.look.staging(timeline.model().staging()).wind);
    if wind.strength > 0.0 {
        let (rig, period) = (Rig::new(last), seconds.clamp(WIND_SECONDS.0, WIND_SECONDS.1));
        let keys = (period * WIND_KEYS_PER_SECOND).ceil();
        wind.period_seconds = Some(period);
        for second in (0..=keys as u32).map(|key| period * f64::from(key) / keys) {
            animation.add_wind(second as f32, &rig.pose(&wind, second).scene());
        }
    }

    // The clip runs evenly; a reader can pace it as it likes.
    let timing = Timing::even(from, to, seconds, fps);
    let director = director(&Film { timing: timing.clone(), ..film.clone() }, timeline, progress)?;
    for frame in (0..timing.total_frames()).map(f64::from) {
        let time = timing.time(frame);
        animation.add_view(second_at(time), view_of(&director.picture(time, frame, &[])));
    }
    Ok(files.add(file.fill(|out| animation.write(out))?)?)
}
