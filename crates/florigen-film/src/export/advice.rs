//! What to do about a plant that is too large to animate. Each piece of advice is checked before it is given.

use florigen_export::{Animation, TooLarge};
use florigen_growth::{Diagnostic, Halt, Timeline};

use super::growth::{Refusal, Stretch, animate};
use super::{Caller, Export};
use crate::record::Progress;

/// A plant that has more pieces than this at any step is not grown further to see whether it could be exported.
const MOST_SURVEYED_PIECES: usize = 1_000_000;
/// This limit allows more bytes of meshes than a `.glb` file can hold.
const PIECES_FOR_ANY_MESHES: usize = 500_000;

/// The error for a refusal. Only the command line is told of flags.
pub(super) fn explain(
    refusal: Refusal,
    asked: Stretch,
    export: &Export,
    timeline: &mut Timeline,
    progress: &dyn Fn(Progress),
) -> Result<Diagnostic, Halt> {
    let checking = |own: Progress| progress(Progress { task: "Finding what fits", ..own });
    let mut remedies = Vec::new();
    if let Some(stretch) = stretch_that_fits(refusal, asked, export, timeline, &checking)? {
        remedies.push(advise_stretch(stretch, asked, export.caller));
    }
    if export.caller != Caller::Window
        && let Some(limit) =
            limit_that_suffices(refusal.cause, asked, timeline)?.filter(|&limit| limit > export.most_pieces)
    {
        remedies.push("write a file for each frame (-o frames/%04d.glb)".to_owned());
        remedies.push(format!("raise the limit (--max-pieces {limit})"));
    }
    remedies.push("make the plant smaller".to_owned());

    let Refusal { cause, time } = refusal;
    let (step, most) = (time.ceil(), export.most_pieces);
    let message = format!("the plant is too large to animate at step {step}: {cause}, and the limit is {most} pieces");
    Ok(Diagnostic::error(message).hint(remedies.join(", or ")))
}

fn advise_stretch(stretch: Stretch, asked: Stretch, caller: Caller) -> String {
    let Stretch { from, to, .. } = stretch;
    match (caller, from == asked.from) {
        (Caller::Window, true) => format!("end at step {to}, with the out mark on the timeline"),
        (Caller::Window, false) => {
            format!("export only steps {from} to {to}, with the in and out marks on the timeline")
        }
        (Caller::CommandLine { .. }, true) => format!("end at step {to} (--to {to})"),
        (Caller::CommandLine { .. }, false) => format!("export only steps {from} to {to} (--from {from} --to {to})"),
    }
}

/// A stretch that ends before the refusal, and that has been animated within the limit.
///
/// It is not enough that each of its steps has few pieces: those that come and go add up, and a shorter stretch is
/// sampled more finely. So each refusal gives an earlier end to try.
fn stretch_that_fits(
    mut refusal: Refusal,
    asked: Stretch,
    export: &Export,
    timeline: &mut Timeline,
    progress: &dyn Fn(Progress),
) -> Result<Option<Stretch>, Halt> {
    let mut first = asked.from.min(asked.to);
    loop {
        let last = refusal.time.ceil() - 1.0;
        if last <= first {
            first = 0.0;
        }
        if last <= first {
            return Ok(None);
        }
        let seconds = match export.caller {
            Caller::CommandLine { has_seconds: false } => timeline.model().playback().seconds_for(last - first),
            _ => asked.seconds,
        };
        let stretch = Stretch { from: first, to: last, seconds };
        match animate(stretch, export.most_pieces, timeline, progress) {
            Ok(Ok(_)) => return Ok(Some(stretch)),
            Ok(Err(earlier)) => refusal = earlier,
            Err(Halt::Fault(_)) => return Ok(None),
            Err(halt) => return Err(halt),
        }
    }
}

/// A round limit that the whole stretch stays within, or `None` if the plant cannot be grown to its end.
///
/// To find the least would take as long as the export. But a scene between two steps has no more pieces than both, and
/// a life has no more than all its steps, so their sum will do.
fn limit_that_suffices(cause: TooLarge, asked: Stretch, timeline: &mut Timeline) -> Result<Option<usize>, Halt> {
    let mut sum = 0;
    for time in asked.steps() {
        let pieces = match timeline.scene(time) {
            Ok(scene) => Animation::check(&scene, MOST_SURVEYED_PIECES),
            Err(Halt::Fault(_)) => return Ok(None),
            Err(halt) => return Err(halt),
        };
        let Ok(pieces) = pieces else { return Ok(None) };
        sum += pieces;
    }
    let for_meshes = if cause == TooLarge::Meshes { PIECES_FOR_ANY_MESHES } else { Animation::USUAL_MOST_PIECES };
    let limit = sum.max(for_meshes);
    Ok(Some(limit.next_multiple_of(10usize.pow(limit.ilog10()))))
}

#[cfg(test)]
#[test]
fn the_window_is_told_of_marks_and_of_no_flag() {
    use florigen_growth::Model;

    let mut timeline = Timeline::new(Model::from_text("axiom: F\nF -> FF").unwrap());
    let when = super::When::At { time: 0.0, wind: 0.0, picture: None };
    let export = Export { most_pieces: 40, ..Export::new("x.glb".into(), when) };
    for (from, wanted) in [(0.0, "end at step 5, with the out mark"), (7.0, "steps 0 to 5, with the in and out marks")]
    {
        let asked = Stretch { from, to: 8.0, seconds: 8.0 };
        let refusal = animate(asked, 40, &mut timeline, &|_| {}).unwrap().err().unwrap();
        let hint = explain(refusal, asked, &export, &mut timeline, &|_| {}).unwrap().hint.unwrap();
        assert!(hint.contains(wanted) && !hint.contains('-'), "{hint}");
    }
}
