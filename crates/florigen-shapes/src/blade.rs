//! Leaves and petals, as they lie flat.
//!
//! Each half is a grid. Its *rows* run from the midrib to the margin: straight across on a plain blade, and forwards,
//! as the veins do, on one with teeth or lobes. Those are cut by shortening rows.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, Vec2, Vec3};

use super::form::{FlatPoint, Form};
use super::lift::Lift;
use super::ruffles::Ruffles;
use super::spline::point_on;
use crate::{Mesh, Pattern, Venation, Vertex};

/// How far forwards a slanting row goes for each unit across.
const SLANT: f32 = 0.75;
/// The share of a tooth's length that leads up to its point.
const TOOTH_RISE: f32 = 0.75;
const MOST_ROWS: usize = 1500;

/// A flat organ. Its upper side faces away from the turtle's up vector, which is skywards after `&`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Blade {
    /// At least two points of one edge, each as its distance along the midrib and its distance from that.
    pub outline: Vec<Vec2>,
    /// How it is bent, unless an organ has a form of its own.
    pub form: Form,
    /// What it is at a maturity of 0.
    pub young: Option<Box<Blade>>,
    /// Whether any organ of this shape has ruffles, which need more triangles.
    pub may_ruffle: bool,
    /// Whether any has ripples, which need more too.
    pub may_ripple: bool,
    /// The number of ripples or ruffles along one edge.
    pub waves: f32,
    /// The number of teeth on each side, and their depth as a share of the blade's half-width.
    pub teeth: (u32, f32),
    /// The number of lobes on each side, and their depth as a share of the way to the midrib.
    pub lobes: (u32, f32),
    /// See [`Venation::pattern`](field@Venation::pattern).
    pub pattern: Option<Pattern>,
    /// See [`Venation::ribs`].
    pub ribs: Option<u32>,
    /// See [`Venation::areoles`].
    pub areoles: Option<f32>,
    /// See [`Venation::loops`].
    pub loops: Option<f32>,
    /// If it lies on other such blades instead of passing through them: its thickness, as a share of its length.
    pub packed: Option<f32>,
    /// If it stays small rather than meet a stem: the gap that it keeps, as a share of its length.
    pub yielding: Option<f32>,
    /// Whether an image is stretched to its outline, rather than laid on it flat.
    pub stretches_image: bool,
}

/// A blade's points and triangles at one level of detail.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlatBlade {
    /// The corners of its triangles.
    pub points: Vec<FlatPoint>,
    /// Positions in `points`.
    pub triangles: Vec<[u32; 3]>,
    /// The half-width and the length, young and grown.
    pub sizes: [Vec2; 2],
}

impl FlatBlade {
    /// Its half-width and its length, at the maturity of a form.
    pub fn size(&self, form: &Form) -> Vec2 {
        self.sizes[0].lerp(self.sizes[1], form.maturity)
    }

    /// The area of one side, as it lies flat.
    pub fn area(&self, maturity: f32) -> f32 {
        let place = |corner: u32| {
            let [young, grown] = self.points[corner as usize].places;
            young.lerp(grown, maturity)
        };
        let doubled_area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(place);
            (b - a).perp_dot(c - a).abs()
        };
        self.triangles.iter().map(doubled_area).sum::<f32>() / 2.0
    }

    pub(crate) fn bent(&self, form: &Form, lift: Option<&Lift>) -> Mesh {
        Mesh { vertices: self.vertices(form, lift).collect(), triangles: self.triangles.clone() }
    }

    /// Its points, bent into a form and pressed by a lift.
    pub fn vertices(&self, form: &Form, lift: Option<&Lift>) -> impl Iterator<Item = Vertex> {
        self.points.iter().map(move |point| self.vertex(point, form, lift))
    }

    #[inline]
    pub(super) fn vertex(&self, point: &FlatPoint, form: &Form, lift: Option<&Lift>) -> Vertex {
        let (position, normal) = form.bend(point, self.size(form), lift);
        Vertex::new(position, normal, point.uv)
    }
}

impl Blade {
    /// The point of the edge at a share of the way from the base to the tip, without teeth or lobes. Its x is across the
    /// blade, and its y along it.
    pub(super) fn edge(&self, share: f32) -> Vec2 {
        let point = point_on(&self.outline, false, share);
        Vec2::new(point.y.max(0.0), point.x)
    }

    /// Its half-width and length.
    pub(super) fn size(&self) -> Vec2 {
        (0..=64).map(|step| self.edge(step as f32 / 64.0).abs()).fold(Vec2::splat(1e-6), Vec2::max)
    }

    /// Its form at a maturity from 0, when it is young, to 1.
    pub fn form_at(&self, maturity: f32) -> Form {
        let young = self.young.as_ref().map_or(self.form, |young| young.form);
        Form { maturity, ..young.mix(self.form, maturity) }
    }

    /// The ends of a row, before teeth and lobes are cut.
    fn row(&self, share: f32, cut: &Blade, size: Vec2) -> [Vec2; 2] {
        let edge = self.edge(share);
        let root = match cut.pattern {
            _ if cut.teeth.0 + cut.lobes.0 == 0 => edge.y.max(0.0),
            Some(Pattern::Palmate | Pattern::Fan) => 0.15 * share * size.y,
            _ => (edge.y - SLANT * edge.x).max(0.0),
        };
        [Vec2::new(0.0, root), edge]
    }

    /// The share of a row that lobes leave, and how much shorter teeth make it, in half-widths.
    fn cuts(&self, share: f32) -> (f32, f32) {
        // The last lobe is the tip, which both sides share.
        let phase = share * (self.lobes.0 as f32 + 0.5);
        let sinus = (PI * phase).cos().abs();
        let is_pointed = self.pattern == Some(Pattern::Palmate);
        let sinus = if is_pointed { sinus * (0.55 + 0.45 * sinus * sinus) } else { sinus.powi(3) };
        let lobed = if self.lobes.0 == 0 || phase < 0.5 { 1.0 } else { 1.0 - self.lobes.1 * sinus };
        let within = (share * (self.teeth.0 as f32 + 1.0) + TOOTH_RISE).fract();
        let notch =
            if within < TOOTH_RISE { 1.0 - within / TOOTH_RISE } else { (within - TOOTH_RISE) / (1.0 - TOOTH_RISE) };
        (lobed, if self.teeth.0 == 0 { 0.0 } else { self.teeth.1 * notch * (6.0 * share - 0.5).clamp(0.0, 1.0) })
    }

    /// The share of a row that is left.
    fn kept(&self, share: f32, [root, edge]: [Vec2; 2], size: Vec2) -> f32 {
        let (lobed, notch) = self.cuts(share);
        (lobed - notch * size.x / root.distance(edge).max(1e-6)).max(0.5 * lobed)
    }

    /// The number of rows for a level of detail, which is 0 for the usual mesh. It has one at each tooth's corners.
    fn rows(&self, level: i32) -> usize {
        let is_ruffled = self.may_ruffle;
        let waves = if self.may_ripple || is_ruffled { self.waves.clamp(0.0, 16.0) } else { 0.0 };
        let features = (2 * self.outline.len()).max(8).max(5 * self.lobes.0 as usize + 2);
        let rows = 2.0 * (features as f32).max(waves * if is_ruffled { 8.0 } else { 4.0 }) * 2f32.powi(level);
        let for_teeth = if self.teeth.0 > 0 && level >= 0 { 4 * (self.teeth.0 as usize + 1) } else { 1 };
        (rows as usize).clamp(3, MOST_ROWS).next_multiple_of(for_teeth)
    }

    /// Its points and triangles at a level of detail, before it is bent.
    pub fn flat(&self, level: i32) -> FlatBlade {
        let is_ruffled = self.may_ruffle;
        let ages = [self.young.as_deref().unwrap_or(self), self];
        let sizes = ages.map(Blade::size);
        let rows = self.rows(level);
        let columns = if is_ruffled || self.packed.is_some() { 8.0 } else { 4.0 } * 2f32.powi(level);
        let columns = (columns as usize).max(1);
        let ruffles = Ruffles::new(self);
        let [low, high] = self.venation().frame().map(|corner| corner * sizes[1].y);
        let mut flat = FlatBlade { sizes, ..FlatBlade::default() };
        let mut cells = Mesh::default();
        for side in [1.0, -1.0] {
            cells.add_grid(rows, columns, |row, column| {
                let share = row as f32 / rows as f32;
                let out = if side > 0.0 { columns - column } else { column } as f32 / columns as f32;
                let places = [0, 1].map(|age| {
                    let ends @ [root, edge] = ages[age].row(share, self, sizes[age]);
                    // Teeth reach only the outer columns, so that the others stay smooth.
                    let kept = self.cuts(share).0.lerp(self.kept(share, ends, sizes[age]), out * out);
                    root.lerp(edge, out * kept) * Vec2::new(side, 1.0)
                });
                let in_frame = (places[1] - low) / (high - low);
                let uv = if self.stretches_image { Vec2::new(0.5 - 0.5 * side * out, share) } else { in_frame };
                let ripple = self.ripple(places[1], sizes[1], self.edge(share).x, side);
                flat.points.push(FlatPoint { places, uv, ripple, side, ruffle: ruffles.at(places[1]) });
                Vertex::new(Vec3::ZERO, Vec3::ZERO, uv)
            });
        }
        FlatBlade { triangles: cells.triangles, ..flat }
    }

    /// The height of a `wave` of 1 at a place, and its slopes across and along.
    fn ripple(&self, place: Vec2, size: Vec2, half_width: f32, side: f32) -> Vec3 {
        let rate = TAU * self.waves / size.y;
        let (sin, cos) = (rate * place.y + side).sin_cos();
        let out = place.x / half_width.max(0.3 * size.x);
        Vec3::new(place.x * out * sin, 2.0 * out * sin, place.x * out * rate * cos)
    }

    pub(super) fn venation(&self) -> Venation {
        let size = self.size();
        let margin = |share: f32| {
            let [root, edge] = self.row(share, self, size);
            root.lerp(edge, self.cuts(share).0) / size.y
        };
        let pieces = 48 + 8 * self.lobes.0;
        Venation {
            margin: (0..=pieces).map(|piece| margin(piece as f32 / pieces as f32)).collect(),
            lobes: (0..self.lobes.0).map(|lobe| margin((lobe as f32 + 0.5) / (self.lobes.0 as f32 + 0.5))).collect(),
            pattern: self.pattern,
            ribs: self.ribs,
            areoles: self.areoles,
            loops: self.loops,
        }
    }
}
