//! Segments, as strokes where that looks the same, and otherwise as outlines.

use std::f32::consts::PI;

use florigen_scene::{LineStyle, Scene, Segment, Wood};
use glam::{FloatExt, IVec2, Vec2, Vec3};

use super::View;
use super::mark::{Ink, Mark, UNITS, snap};

/// Below this radius in pixels, neither taper nor the form of an end shows.
const THIN: f32 = 1.0;
/// Below this one, even a short stem looks the same with the round ends of a stroke, and wood is drawn straight.
const SLIM: f32 = 3.0;
/// How far a mark may stray from the stem's outline, in pixels.
const TOLERANCE: f32 = 0.3;

/// A cross-section of a stem, in pixels.
#[derive(Clone, Copy)]
struct Circle {
    /// In the camera's axes.
    seen: Vec3,
    on_page: Vec2,
    radius: f32,
}

impl Circle {
    fn new(view: &View, style: LineStyle, seen: Vec3, radius: f32) -> Self {
        let radius = match style {
            LineStyle::Pixel => radius.abs().max(0.5),
            _ => radius.abs() * view.pixels_per_unit() * view.magnification(seen),
        };
        Self { seen, on_page: view.on_page(seen), radius }
    }
}

pub(super) fn mark(scene: &Scene, segment: &Segment, wood: Option<&Wood>, view: &View) -> Option<Mark> {
    let ends = straight_ends(scene.line_style, segment, view)?;
    let curved = wood.and_then(|wood| along_wood(wood, &ends, view));
    let circles = curved.as_deref().unwrap_or(&ends);
    let first = circles[0];
    let last = circles[circles.len() - 1];
    let widest = circles.iter().map(|circle| circle.radius).fold(0.0, f32::max);
    let narrowest = circles.iter().map(|circle| circle.radius).fold(widest, f32::min);
    let min = circles.iter().map(|circle| circle.on_page).fold(Vec2::INFINITY, Vec2::min);
    let max = circles.iter().map(|circle| circle.on_page).fold(Vec2::NEG_INFINITY, Vec2::max);
    if widest == 0.0 || !view.shows(min - widest, max + widest) {
        return None;
    }

    let [at_base, at_tip] = segment.materials.map(|material| scene.materials[material as usize].front);
    let ink = Ink::new(at_base.diffuse.midpoint(at_tip.diffuse), at_base.alpha);
    let depth = view.seen(segment.start).z.midpoint(view.seen(segment.end).z);
    let is_even =
        widest - narrowest < TOLERANCE && (widest < SLIM || first.on_page.distance(last.on_page) > 4.0 * widest);
    if scene.line_style == LineStyle::Pixel || widest < THIN || is_even {
        let width = ((widest + narrowest) * UNITS).round().max(1.0) as i32;
        let run = circles.iter().map(|circle| snap(circle.on_page)).collect();
        return Some(Mark { depth, ink, width: Some(width), runs: vec![run] });
    }

    // A cylinder's end is an ellipse, as deep as the cylinder points at the eye. A joint rounds it further.
    let is_round = scene.line_style == LineStyle::Cylinder;
    let bulge = if is_round { (last.seen - first.seen).normalize_or_zero().z.abs() } else { 0.0 };
    let rounded = bulge.max((2.0 * segment.joint).min(1.0));
    let mut runs = vec![outline(circles, [rounded, bulge])];
    // Seen from along the stem, a flare shows in front of it too.
    if curved.is_some() && bulge > 0.5 && first.radius > last.radius + TOLERANCE {
        let forwards = direction(circles, 0) * first.radius;
        runs.push(half_ellipse(first, -forwards, bulge).chain(half_ellipse(first, forwards, bulge)).collect());
    }
    Some(Mark { depth, ink, width: None, runs })
}

/// The ends of as much of the segment as is in front of the eye.
fn straight_ends(style: LineStyle, segment: &Segment, view: &View) -> Option<[Circle; 2]> {
    let base = view.seen(segment.start);
    let tip = view.seen(segment.end);
    if base.z.min(tip.z) >= view.nearest() {
        return None;
    }
    let cut = (view.nearest() - base.z) / (tip.z - base.z);
    let from = if base.z > view.nearest() { cut } else { 0.0 };
    let to = if tip.z > view.nearest() { cut } else { 1.0 };
    let radius_at = |along| segment.start_radius.lerp(segment.end_radius, along);
    Some([from, to].map(|along| Circle::new(view, style, base.lerp(tip, along), radius_at(along))))
}

/// The circles that follow the wood, if it is wide enough to show its form and is wholly in front of the eye.
fn along_wood(wood: &Wood, ends: &[Circle; 2], view: &View) -> Option<Vec<Circle>> {
    let pixels = ends[0].radius.max(ends[1].radius);
    if pixels < SLIM {
        return None;
    }
    let sections = wood.surface.sections(wood.radius().abs() * TOLERANCE / pixels);
    let circles = sections.iter().map(|section| {
        let seen = view.seen(section.centre);
        (seen.z <= view.nearest()).then(|| Circle::new(view, LineStyle::Cylinder, seen, section.radius))
    });
    circles.collect()
}

/// The stem's direction on the page at one of its circles.
fn direction(circles: &[Circle], index: usize) -> Vec2 {
    let here = circles[index].on_page;
    let before = circles[index.saturating_sub(1)].on_page;
    let after = circles.get(index + 1).map_or(here, |circle| circle.on_page);
    ((here - before).normalize_or_zero() + (after - here).normalize_or_zero()).normalize_or(Vec2::X)
}

/// Round the base, up one side, round the tip and down the other. Each end bulges by a share of its radius.
fn outline(circles: &[Circle], [base_bulge, tip_bulge]: [f32; 2]) -> Vec<IVec2> {
    let last = circles.len() - 1;
    let forwards = |index: usize| direction(circles, index) * circles[index].radius;
    let mut points: Vec<IVec2> = half_ellipse(circles[0], -forwards(0), base_bulge).collect();
    points.extend((1..last).map(|index| snap(circles[index].on_page - forwards(index).perp())));
    points.extend(half_ellipse(circles[last], forwards(last), tip_bulge));
    points.extend((1..last).rev().map(|index| snap(circles[index].on_page + forwards(index).perp())));
    points
}

/// From one side of a circle to the other, by way of a share `bulge` of `outwards`.
fn half_ellipse(circle: Circle, outwards: Vec2, bulge: f32) -> impl Iterator<Item = IVec2> {
    let steps = (2.0 * (outwards.length() * bulge).sqrt()).ceil().clamp(1.0, 24.0) as u8;
    (0..=steps).map(move |step| {
        let (sin, cos) = (PI * f32::from(step) / f32::from(steps)).sin_cos();
        snap(circle.on_page - outwards.perp() * cos + outwards * sin * bulge)
    })
}
