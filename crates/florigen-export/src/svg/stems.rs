//! Segments, as strokes where that looks the same, and otherwise as outlines.

use std::f32::consts::PI;

use florigen_scene::{LineStyle, Scene, Segment};
use glam::{FloatExt, Vec2};

use super::View;
use super::mark::{Ink, Mark, UNITS, snap};

/// Below this radius in pixels, neither taper nor the form of an end shows.
const THIN: f32 = 1.0;
/// Below this one, even a short stem looks the same with the round ends of a stroke.
const SLIM: f32 = 3.0;

pub(super) fn mark(scene: &Scene, segment: &Segment, view: &View) -> Option<Mark> {
    let [base, tip] = [segment.start, segment.end].map(|end| view.seen(end));
    if base.z.min(tip.z) >= view.nearest() {
        return None;
    }
    let cut = |own: f32, z: f32| if z > view.nearest() { (view.nearest() - base.z) / (tip.z - base.z) } else { own };
    let [(from, from_radius), (to, to_radius)] = [cut(0.0, base.z), cut(1.0, tip.z)].map(|along| {
        let seen = base.lerp(tip, along);
        let radius = segment.start_radius.lerp(segment.end_radius, along).abs();
        let pixels = match scene.line_style {
            LineStyle::Pixel => radius.max(0.5),
            _ => radius * view.pixels_per_unit() * view.magnification(seen),
        };
        (view.on_page(seen), pixels)
    });
    let radius = from_radius.max(to_radius);
    if radius == 0.0 || !view.shows(from.min(to) - radius, from.max(to) + radius) {
        return None;
    }

    let [first, last] = segment.materials.map(|material| scene.materials[material as usize].front);
    let ink = Ink::new(first.diffuse.midpoint(last.diffuse), first.alpha);
    let depth = base.z.midpoint(tip.z);
    let is_even = (from_radius - to_radius).abs() < 0.3 && (radius < SLIM || from.distance(to) > 4.0 * radius);
    if scene.line_style == LineStyle::Pixel || radius < THIN || is_even {
        let width = ((from_radius + to_radius) * UNITS).round().max(1.0) as i32;
        return Some(Mark { depth, ink, width: Some(width), runs: vec![vec![snap(from), snap(to)]] });
    }

    // A cylinder's end is an ellipse, as deep as the cylinder points at the eye; a joint rounds it further.
    let along = (to - from).normalize_or(Vec2::X);
    let bulge = if scene.line_style == LineStyle::Cylinder { (tip - base).normalize_or_zero().z.abs() } else { 0.0 };
    let end = |centre: Vec2, outwards: Vec2, bulge: f32| {
        let steps = (2.0 * (outwards.length() * bulge).sqrt()).ceil().clamp(1.0, 24.0) as u8;
        (0..=steps).map(move |step| {
            let (sin, cos) = (PI * f32::from(step) / f32::from(steps)).sin_cos();
            snap(centre - outwards.perp() * cos + outwards * sin * bulge)
        })
    };
    let rounded = bulge.max((2.0 * segment.joint).min(1.0));
    let outline = end(from, -along * from_radius, rounded).chain(end(to, along * to_radius, bulge));
    Some(Mark { depth, ink, width: None, runs: vec![outline.collect()] })
}
