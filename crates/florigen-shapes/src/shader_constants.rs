//! The numbers that define the surfaces, for a shader that computes the same ones.

use crate::stem::{cone, wood};
use crate::{Relief, bark, form, lift};

/// Each number that the surfaces and the bark depend on, with the name by which a shader knows it.
///
/// Florigen's renderer declares these at the top of its WGSL, so the device and the processor cannot differ by one.
pub const SHADER_CONSTANTS: &[(&str, f32)] = &[
    ("CONE_DOME_LATITUDE", cone::DOME_LATITUDE),
    ("CONE_DOME_HEIGHT", cone::DOME_HEIGHT),
    ("CONE_DOME_TILT", cone::DOME_TILT),
    ("HIGHEST_DOME", cone::HIGHEST_DOME),
    ("MOST_STRAYING", wood::MOST_STRAYING),
    ("SHARPEST_BEND", wood::SHARPEST_BEND),
    ("LEAST_COSINE", wood::LEAST_COSINE),
    ("TIP_RADIUS", wood::TIP_RADIUS),
    ("BUTTRESSES", wood::BUTTRESSES),
    ("BUTTRESS_SHIFT", wood::BUTTRESS_SHIFT),
    ("BUTTRESS_DEPTH", wood::BUTTRESS_DEPTH),
    ("SLOPE_RADII", wood::SLOPE_RADII),
    ("SLOPE_SHARE", wood::SLOPE_SHARE),
    ("WOOD_DOME_LATITUDE", wood::DOME_LATITUDE),
    ("NODE_DOME_HEIGHT", wood::NODE_DOME_HEIGHT),
    ("LAST_DOME_HEIGHT", wood::LAST_DOME_HEIGHT),
    ("NODE_DOME_TILT", wood::NODE_DOME_TILT),
    ("BARK_TILE", bark::TILE),
    ("FURROW_STRETCH", bark::FURROW_STRETCH),
    ("BARK_DARKNESS", bark::DARKNESS),
    ("PAPERY_DARKNESS", bark::PAPERY_DARKNESS),
    ("STEEPEST_RELIEF", Relief::STEEPEST),
    ("CURL_FROM", form::CURL_FROM),
    ("LEAST_STRETCH", form::LEAST_STRETCH),
    ("RUFFLE_CORRECTION", form::RUFFLE_CORRECTION),
    ("LIFT_SIDE", lift::SIDE as f32),
    ("LIFT_SPANS", lift::SPANS),
];
