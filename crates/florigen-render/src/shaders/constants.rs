//! The constants that Rust and the shaders both need. They are stated in Rust, and declared here at the top of the WGSL.

use florigen_scene::{LineStyle, Vertex};
use florigen_shapes::{Bark, SHADER_CONSTANTS};

use super::Lighting;
use crate::Highlight;
use crate::masks::Readout;
use crate::segments::FAINT_BELOW;
use crate::stage::GROUND_TAPS;
use crate::sway::BONES_PER_ROW;
use crate::uniforms::{MATERIALS_PER_ROW, MOST_LAMPS, TEXELS_PER_MATERIAL, line_style_number};

/// A WGSL declaration of each.
pub(super) fn declarations() -> String {
    let reals = [("FAINT_BELOW", FAINT_BELOW)];
    let integers = [
        ("SUN_AND_SKY", Lighting::SunAndSky.number()),
        ("UNLIT", Lighting::Unlit.number()),
        ("COLOUR_MAP", Lighting::ColourMap.number()),
        ("LAMPS", Lighting::Lamps(0).number()),
        ("MOST_LAMPS", MOST_LAMPS as u32),
        ("SOURCE", Readout::Source as u32),
        ("DEPTH", Readout::Depth as u32),
        ("MADE", Highlight::Made.number()),
        ("CARRIED", Highlight::Carried.number()),
        ("HOVERED", Highlight::Hovered.number()),
        ("SELECTED", Highlight::Selected.number()),
        ("CYLINDER", line_style_number(LineStyle::Cylinder)),
        ("PIXEL", line_style_number(LineStyle::Pixel)),
        ("INHERITED", Vertex::INHERITED),
        ("TEXELS_PER_MATERIAL", TEXELS_PER_MATERIAL as u32),
        ("MATERIALS_PER_ROW", MATERIALS_PER_ROW as u32),
        ("GROUND_TAPS", GROUND_TAPS),
        ("BONES_PER_ROW", BONES_PER_ROW as u32),
        ("SMOOTH_LAYER", Bark::Smooth as u32),
        ("FISSURED_LAYER", Bark::Fissured as u32),
        ("PAPERY_LAYER", Bark::Papery as u32),
    ];
    let reals = SHADER_CONSTANTS.iter().chain(&reals).map(|(name, value)| format!("const {name}: f32 = {value:?};\n"));
    let integers = integers.iter().map(|(name, value)| format!("const {name}: u32 = {value};\n"));
    reals.chain(integers).collect()
}
