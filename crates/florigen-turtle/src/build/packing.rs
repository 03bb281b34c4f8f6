//! Blades that are packed in a bud or a head lie on each other in layers.
//!
//! A shoot makes its outer leaves first, so each blade must lie under those that are drawn after it. The blades are
//! settled from the last to the first. Each looks at the points of those that are settled as if it lay flat: a point
//! over its outline is a ceiling. A smooth [`Lift`] is then fitted under all the ceilings.
//!
//! ```text
//!   its own form        \   \ /   /        settled      \ \   / /
//!                        \   X   /                       \ \ / /
//! ```
//!
//! Every limit fades rather than ends, so the result changes smoothly with the plant, and is nothing once a flower has
//! opened far enough.

use florigen_scene::{Instance, Scene};
use florigen_shapes::{Ceiling, FlatBlade, Form, FourPoints, Lift, Pliant, Shape, Unbending};
use glam::{FloatExt, Vec2, Vec3, Vec4};

/// This bounds the time for a scene. Blades after so many are left as they are.
const MOST_BLADES: usize = 3000;
/// A blade is compared with so many of those that follow it.
const MOST_NEIGHBOURS: usize = 24;
/// Blades that are attached more lengths apart than this belong to different heads.
const SAME_HEAD: f32 = 0.5;
/// What lies more lengths under a blade than this is not a layer that it has passed through.
const DEEPEST: f32 = 0.4;
/// Points count in full so many lengths beyond the outline, since they stand for the surface between them.
const BORDER: f32 = 0.03;
/// Beyond any of these limits, a ceiling rises so steeply.
const FADING: f32 = 1.3;
/// A blade's outline and its crests are tabulated in so many rows.
const ROWS: usize = 12;

/// A blade that has its final form, in the scene's coordinates.
struct Settled {
    base: Vec3,
    points: Vec<FourPoints>,
}

/// A packed shape. Places on it are in half-widths across, and in lengths along.
struct PackedShape<'a> {
    flat: &'a FlatBlade,
    /// Its vertices are the points that other blades must stay under.
    coarse: &'a Pliant,
    /// As a share of its length.
    thickness: f32,
    /// How far out it reaches in each row, young and grown.
    half_widths: [[f32; ROWS + 1]; 2],
    /// The highest ruffle and ripple near each node of a grid over it.
    crests: [[Vec2; ROWS + 1]; ROWS + 1],
    /// The greatest of `half_widths`.
    widest: f32,
    /// The greatest of `crests`.
    highest_crest: Vec2,
}

/// The row before a share of the way, and the share of the way on to the next.
fn row_at(share: f32) -> (usize, f32) {
    let scaled = (share * ROWS as f32).clamp(0.0, ROWS as f32 - 1e-3);
    let row = scaled as u8;
    (row.into(), scaled - f32::from(row))
}

impl<'a> PackedShape<'a> {
    fn of(shape: &'a Shape) -> Option<Self> {
        let thickness = shape.blade()?.packed?;
        let Pliant::Blade(flat) = shape.pliant(0)? else { return None };
        let mut half_widths = [[0.0f32; ROWS + 1]; 2];
        let mut crests = [[Vec2::ZERO; ROWS + 1]; ROWS + 1];
        let nearest = |share: f32| ((share * ROWS as f32).round() as usize).min(ROWS);
        for point in &flat.points {
            let places = [0, 1].map(|age| point.places[age] / flat.sizes[age]);
            for (half_widths, place) in half_widths.iter_mut().zip(places) {
                let half_width = &mut half_widths[nearest(place.y)];
                *half_width = half_width.max(place.x.abs());
            }
            let crest = &mut crests[nearest(places[1].y)][nearest(0.5 * places[1].x + 0.5)];
            *crest = crest.max(Vec2::new(point.ruffle.x, point.ripple.x.abs()));
        }
        let widest = half_widths.as_flattened().iter().copied().fold(0.0, f32::max);
        let highest_crest = crests.as_flattened().iter().copied().fold(Vec2::ZERO, Vec2::max);
        Some(Self { flat, coarse: shape.pliant(1)?, thickness, half_widths, crests, widest, highest_crest })
    }

    fn half_width(&self, maturity: f32, along: f32) -> f32 {
        let (row, onwards) = row_at(along);
        let [young, grown] = self.half_widths.each_ref().map(|rows| rows[row].lerp(rows[row + 1], onwards));
        young.lerp(grown, maturity)
    }

    /// The heights of the ruffles and the ripples at a place, before a form scales them.
    fn crest(&self, place: Vec2) -> Vec2 {
        let (column, sideways) = row_at(0.5 * place.x + 0.5);
        let (row, onwards) = row_at(place.y);
        let in_row = |row: usize| self.crests[row][column].lerp(self.crests[row][column + 1], sideways);
        in_row(row).lerp(in_row(row + 1), onwards)
    }

    /// Adds the ceilings that the `inner` blades set for one organ. It leaves out those that the organ is under already.
    fn add_ceilings(&self, organ: &Instance, form: &Form, inner: &[Settled], ceilings: &mut Vec<Ceiling>) {
        let size = self.flat.size(form);
        let length = size.y;
        let scale = organ.axes.y_axis.length();
        let shape_from_scene = organ.axes.inverse();
        let unbending = Unbending::new(form, size);
        let crest_factors = Vec2::new(form.ruffle_height(), form.wave.abs());
        let highest_crest = self.highest_crest.dot(crest_factors);
        for other in inner {
            let apart = (other.base.distance(organ.position) / scale - SAME_HEAD * length).max(0.0);
            if apart >= DEEPEST * length {
                continue;
            }
            for &points in &other.points {
                let flat = unbending.flatten((points - organ.position).transformed(&shape_from_scene));
                let too_deep = (-flat.z - DEEPEST * length).max(Vec4::ZERO);
                let beyond_ends = (flat.y - length).max(-flat.y);
                // The ceilings over a smooth blade that has these half-widths at the four points.
                let smooth_ceilings = |half_widths: Vec4| {
                    let beside = flat.x.abs() - size.x * half_widths;
                    let outside = (beside.max(beyond_ends) - BORDER * length).max(Vec4::ZERO);
                    flat.z - self.thickness * length + FADING * (apart + outside + 2.0 * too_deep)
                };
                // Most points would clear the blade even if it were everywhere at its widest and its highest.
                if !smooth_ceilings(Vec4::splat(self.widest)).cmplt(Vec4::splat(highest_crest)).any() {
                    continue;
                }
                let across = flat.x / size.x;
                let along = flat.y / length;
                let smooth = smooth_ceilings(along.map(|along| self.half_width(form.maturity, along)));
                for lane in (0..4).filter(|&lane| smooth[lane] < highest_crest) {
                    let place = Vec2::new(across[lane], along[lane]);
                    let height = smooth[lane] - self.crest(place).dot(crest_factors);
                    if height < 0.0 {
                        ceilings.push(Ceiling::new(place, height));
                    }
                }
            }
        }
    }
}

/// Gives a lift to each packed blade that would pass through a later one.
pub(super) fn settle(scene: &mut Scene) {
    let Scene { shapes, instances, forms, lifts, .. } = scene;
    let drawn = shapes.iter().zip(&*instances).filter(|(_, organs)| !organs.is_empty());
    let packed: Vec<_> = drawn.filter_map(|(shape, organs)| Some((PackedShape::of(shape)?, organs))).collect();
    let mut blades: Vec<(&PackedShape<'_>, &Instance)> =
        packed.iter().flat_map(|(shape, organs)| organs.iter().map(move |organ| (shape, organ))).collect();
    // Forms are numbered in the order of drawing.
    blades.sort_unstable_by_key(|(_, organ)| organ.form);
    blades.truncate(MOST_BLADES);

    let mut settled: Vec<Settled> = Vec::with_capacity(blades.len());
    let mut ceilings = Vec::new();
    for &(shape, organ) in blades.iter().rev() {
        let Some(entry) = forms.get_mut((organ.form as usize).wrapping_sub(1)) else { continue };
        let inner = &settled[settled.len().saturating_sub(MOST_NEIGHBOURS)..];
        ceilings.clear();
        shape.add_ceilings(organ, &entry.form, inner, &mut ceilings);
        let lift = Lift::under(&ceilings);
        let mut points = FourPoints::group(&shape.coarse.positions(&entry.form, lift.as_ref()));
        for four in &mut points {
            *four = four.transformed(&organ.axes) + organ.position;
        }
        settled.push(Settled { base: organ.position, points });
        if let Some(lift) = lift {
            lifts.push(lift);
            entry.lift = lifts.len() as u32;
        }
    }
}
