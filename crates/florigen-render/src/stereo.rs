//! Two views of one scene, for two eyes.

/// How far each eye is from the middle, as a share of its distance from the target.
const EYE_OFFSET: f32 = 1.0 / 30.0;

/// How the two eyes' views share a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stereo {
    /// Red for the left eye and cyan for the right.
    Anaglyph,
    /// The left eye's view in the left half.
    SideBySide,
}

/// One view of the scene, and its place in the picture.
#[derive(Clone, Copy, Default)]
pub(crate) struct Eye {
    /// To the right, as a share of its distance from the target.
    pub offset: f32,
    /// The picture's column at which its view starts.
    pub left: u32,
    /// Whether its view goes into the red channel alone, over the other eye's.
    pub is_red: bool,
}

impl Stereo {
    pub(crate) fn eye_size(self, [width, height]: [u32; 2]) -> [u32; 2] {
        [if self == Stereo::SideBySide { width.div_ceil(2) } else { width }, height]
    }

    /// In the order of drawing.
    pub(crate) fn eyes(self, size: [u32; 2]) -> [Eye; 2] {
        let left = Eye { offset: -EYE_OFFSET, ..Eye::default() };
        let right = Eye { offset: EYE_OFFSET, ..Eye::default() };
        match self {
            Stereo::Anaglyph => [right, Eye { is_red: true, ..left }],
            Stereo::SideBySide => [left, Eye { left: self.eye_size(size)[0], ..right }],
        }
    }
}
