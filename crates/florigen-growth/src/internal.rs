//! What only Florigen's other crates and its tests use. It is not a public interface.

pub use florigen_rewrite::Curve;
use florigen_syntax::notation::Translation;

pub use crate::load::ready_shapes;
use crate::{Loaded, Timeline};

/// What was read, if the model's file is in another notation.
pub fn translation(loaded: &Loaded) -> Option<&Translation> {
    loaded.translation.as_ref()
}

/// How many parts the frames after a step are drawn in, if they are ready.
pub fn frame_parts(timeline: &Timeline, step: u32) -> Option<usize> {
    timeline.frame_parts(step)
}
