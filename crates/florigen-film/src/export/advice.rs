//! What to do about a plant that is too large to animate. Each piece of advice is checked before it is given.

use std::fmt;

use florigen_export::{Animation, TooLarge};
use florigen_growth::{Diagnostic, Halt, Timeline};

use super::Export;
use super::growth::{Refusal, Stretch, animate};
use crate::Monitor;

/// A plant that has more pieces than this at any step is not grown further to see whether it could be exported.
const MOST_SURVEYED_PIECES: usize = 1_000_000;
/// This limit allows more bytes of meshes than a `.glb` file can hold.
const PIECES_FOR_ANY_MESHES: usize = 500_000;

/// A way to export the growth of a plant that is too large to animate; see [`Export::word_advice`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Advice {
    /// End the growth at this step.
    EndAt(f64),
    /// Export only the growth between these two steps.
    OnlySteps(f64, f64),
    /// Write a file for each frame.
    FileForEachFrame,
    /// Raise [`Export::most_pieces`] to this.
    RaiseLimit(usize),
    /// Change the model.
    SmallerPlant,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Advice::EndAt(step) => write!(f, "end at step {step}"),
            Advice::OnlySteps(from, to) => write!(f, "export only steps {from} to {to}"),
            Advice::FileForEachFrame => f.write_str("write a file for each frame"),
            Advice::RaiseLimit(limit) => write!(f, "raise the limit to {limit}"),
            Advice::SmallerPlant => f.write_str("make the plant smaller"),
        }
    }
}

/// The error for a refusal.
pub(super) fn explain(
    refusal: Refusal,
    asked: Stretch,
    export: &Export,
    timeline: &mut Timeline,
    monitor: &Monitor<'_>,
) -> Result<Diagnostic, Halt> {
    let mut advice = Vec::new();
    if let Some(Stretch { from, to, .. }) = stretch_that_fits(refusal, asked, export, timeline, monitor)? {
        advice.push(if from == asked.from { Advice::EndAt(to) } else { Advice::OnlySteps(from, to) });
    }
    // Finding a limit grows the whole plant, which is wasted on a caller that offers no way to raise it.
    let can_raise_limit = (export.word_advice)(Advice::RaiseLimit(export.most_pieces)).is_some();
    if can_raise_limit
        && let Some(limit) = limit_that_suffices(refusal.cause, asked, timeline)?
        && limit > export.most_pieces
    {
        advice.extend([Advice::FileForEachFrame, Advice::RaiseLimit(limit)]);
    }
    advice.push(Advice::SmallerPlant);
    let remedies: Vec<String> = advice.into_iter().filter_map(export.word_advice).collect();

    let Refusal { cause, time } = refusal;
    let step = time.ceil();
    let most = export.most_pieces;
    let message = format!("the plant is too large to animate at step {step}: {cause}, and the limit is {most} pieces");
    Ok(Diagnostic::error(message).hint(remedies.join(", or ")))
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
    monitor: &Monitor<'_>,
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
        let seconds = if export.advises_at_model_pace {
            timeline.model().playback().seconds_for(last - first)
        } else {
            asked.seconds
        };
        let stretch = Stretch { from: first, to: last, seconds };
        let report = |done, total| monitor.report("Finding what fits", done, total);
        match animate(stretch, export.most_pieces, timeline, report) {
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
