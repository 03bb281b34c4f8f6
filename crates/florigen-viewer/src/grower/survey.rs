//! The look at a plant's whole life, which the worker takes when nothing is asked of it.
//!
//! It gives the timeline its counts, thumbnails and stages, and gives the camera an outline that every step fits in.
//! The phases follow each other in the order of [`Survey`]'s variants. One that is cancelled is simply repeated.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use florigen_film::preview::steps_of;
use florigen_growth::{Action, Halt, Scene};
use florigen_render::Hull;
use florigen_render::internal::{Coarsener, least_triangles};

use super::growth::Growth;
use super::{News, THUMBNAILS};
use crate::polling::TimeSource;

/// The search for stages ends its poll after this time, so that a request does not wait.
const SEARCH_SLICE: Duration = Duration::from_millis(15);
/// More would not show in so small a picture.
const THUMBNAIL_TRIANGLES: usize = 60_000;
/// The scene of a longer word would take as much memory again as the plant on show.
const MOST_THUMBNAIL_MODULES: usize = 8_000_000;
/// Besides the thumbnails, the outline takes in up to so many steps, with so many modules in all.
const MOST_OUTLINED_STEPS: usize = 48;
const MOST_OUTLINED_MODULES: usize = 400_000;

/// The next thing to do. Each `outline` is that of all the steps that have been drawn so far.
pub(super) enum Survey {
    /// Derive every step, which counts its modules and finds any that fails.
    Counting,
    /// Make the scene of one thumbnail.
    Thumbnail { index: usize, outline: Box<Hull> },
    /// Add the first of these steps to the outline.
    Outlining { steps: BTreeSet<u32>, outline: Box<Hull> },
    /// Look for stages from this step on.
    FindingStages { step: u32 },
    /// Make ready the frames that lead up to this step. It goes back from the last, which is usually the slowest.
    PreparingFrames { step: u32 },
    /// Nothing is left to do.
    Finished,
}

impl Survey {
    /// Whether the next piece should wait until requests have paused, because it would hold up typing or playing.
    pub fn needs_pause(&self) -> bool {
        matches!(self, Survey::Counting | Survey::PreparingFrames { .. })
    }

    /// A change of colouring drops the frames that were ready, and leaves the rest of the survey as it is.
    pub fn prepare_frames_again(&mut self, growth: &Growth) {
        if matches!(self, Survey::PreparingFrames { .. } | Survey::Finished) {
            *self = Survey::PreparingFrames { step: growth.last_step };
        }
    }

    /// Does one piece, and gives what it has found, if anything.
    pub fn advance(&mut self, growth: &mut Growth, time_source: &TimeSource) -> Result<Option<News>, Halt> {
        match self {
            Survey::Counting => {
                let end = *steps_of(growth.timeline.model()).end();
                growth.derive(end.into(), time_source)?;
                let outline = Box::new(Hull::of(&growth.scene(growth.finished_time())?.1));
                // A step that is derived may still fail to be drawn.
                growth.scene(end.into())?;
                *self = Survey::Thumbnail { index: 0, outline };
                Ok(growth.timeline.census().cloned().map(News::Census))
            }
            Survey::Thumbnail { index, outline } => {
                let news = News::Thumbnail(*index, thumbnail(growth, *index, outline, time_source)?);
                if *index + 1 < THUMBNAILS {
                    *index += 1;
                } else {
                    *self = Survey::Outlining { steps: steps_to_outline(growth)?, outline: std::mem::take(outline) };
                }
                Ok(Some(news))
            }
            Survey::Outlining { steps, outline } => {
                let Some(&step) = steps.first() else {
                    let news = News::Life(std::mem::take(outline));
                    *self = Survey::FindingStages { step: 0 };
                    return Ok(Some(news));
                };
                outline.add(&growth.scene(step.into())?.1);
                steps.remove(&step);
                Ok(None)
            }
            Survey::FindingStages { step } => {
                let started = time_source.now();
                while *step <= growth.last_step && unless_faulty(growth.timeline.stages(*step))?.is_some() {
                    *step += 1;
                    if time_source.since(started) >= SEARCH_SLICE {
                        return Ok(None);
                    }
                }
                let stages = unless_faulty(growth.timeline.stages(step.saturating_sub(1)))?;
                *self = Survey::PreparingFrames { step: growth.last_step };
                Ok(Some(News::Stages(stages.unwrap_or_default())))
            }
            Survey::PreparingFrames { step } => {
                let is_kept = *step > growth.first_step()
                    && unless_faulty(growth.timeline.prepare_frames(*step - 1))? == Some(true);
                *self = if is_kept { Survey::PreparingFrames { step: *step - 1 } } else { Survey::Finished };
                Ok(None)
            }
            Survey::Finished => Ok(None),
        }
    }
}

/// A fault of the model is reported when its step is drawn, so here it only ends the work that met it.
fn unless_faulty<T>(outcome: Result<T, Halt>) -> Result<Option<T>, Halt> {
    match outcome {
        Err(Halt::Fault(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The scene for a thumbnail, which is also added to the outline. `None` if the plant is too large for one.
fn thumbnail(
    growth: &mut Growth,
    index: usize,
    outline: &mut Hull,
    time_source: &TimeSource,
) -> Result<Option<Arc<Scene>>, Halt> {
    let steps = steps_of(growth.timeline.model());
    let share = (index as f64 + 0.5) / THUMBNAILS as f64;
    let time = (f64::from(*steps.start()) + share * f64::from(steps.end() - steps.start())).round();
    if growth.derive(time, time_source)?.is_some_and(|modules| modules > MOST_THUMBNAIL_MODULES) {
        return Ok(None);
    }
    let (_, scene) = growth.scene(time)?;
    outline.add(&scene);
    if least_triangles(&scene) <= THUMBNAIL_TRIANGLES {
        return Ok(Some(scene));
    }
    let coarse = Coarsener::default().coarsen(&scene, THUMBNAIL_TRIANGLES, &|| growth.cancel.is_cancelled());
    Ok(Some(Arc::new(coarse.ok_or(Halt::Cancelled)?)))
}

/// The steps just before the plant is pruned, and as many others, evenly spread, as its size allows.
fn steps_to_outline(growth: &mut Growth) -> Result<BTreeSet<u32>, Halt> {
    let modules = unless_faulty(growth.timeline.modules(growth.last_step))?.unwrap_or(usize::MAX).max(1);
    let samples = (MOST_OUTLINED_MODULES / modules).min(MOST_OUTLINED_STEPS);
    let steps = growth.first_step()..growth.last_step;
    let stride = steps.len().div_ceil(samples.max(1)).max(1);
    let prunings = growth.events.as_slice().iter().filter(|event| matches!(event.action, Action::Prune(_)));
    let before_prunings = prunings.filter_map(|event| event.step.checked_sub(1)).take(MOST_OUTLINED_STEPS);
    Ok(steps.step_by(stride).take(samples).chain(before_prunings).collect())
}
