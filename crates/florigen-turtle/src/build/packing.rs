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
use florigen_shapes::{Blade, Ceiling, FlatBlade, Form, Lift};
use glam::{FloatExt, Vec2, Vec3};

/// This bounds the time for a scene. Blades after so many are left as they are.
const MOST_BLADES: usize = 3000;
/// A blade is compared with so many of those that follow it.
const MOST_NEIGHBOURS: usize = 24;
/// The rest are in lengths of the blade. Those that are attached farther apart than this belong to different heads.
const SAME_HEAD: f32 = 0.5;
/// What lies farther under a blade than this is not a layer that it has passed through.
const DEEPEST: f32 = 0.4;
/// A ceiling that is higher than this is not reached.
const HIGHEST: f32 = 0.05;
/// Points count in full this far beyond the outline, since they stand for the surface between them.
const BORDER: f32 = 0.03;
/// Beyond any of these limits, a ceiling rises so steeply.
const FADING: f32 = 1.3;
/// A blade's outline and its crests are tabulated in so many rows.
const ROWS: usize = 12;

struct Settled {
    base: Vec3,
    points: Vec<Vec3>,
}

/// A packed shape. Places on it are in half-widths across, and in lengths along.
struct Packed {
    flat: FlatBlade,
    thickness: f32,
    /// How far out it reaches in each row, young and grown.
    half_widths: [[f32; ROWS + 1]; 2],
    /// The highest ruffle and ripple near each node of a grid over it.
    crests: [[Vec2; ROWS + 1]; ROWS + 1],
}

/// The row before a share of the way, and the share of the way on to the next.
fn row_at(share: f32) -> (usize, f32) {
    let scaled = (share * ROWS as f32).clamp(0.0, ROWS as f32 - 1e-3);
    (scaled as usize, scaled.fract())
}

impl Packed {
    fn of(blade: &Blade) -> Option<Self> {
        let (thickness, flat) = (blade.packed?, blade.flat(-1));
        let (mut half_widths, mut crests) = ([[0.0f32; ROWS + 1]; 2], [[Vec2::ZERO; ROWS + 1]; ROWS + 1]);
        let nearest = |share: f32| ((share * ROWS as f32).round() as usize).min(ROWS);
        for point in blade.flat(0).points {
            let places = [0, 1].map(|age| point.places[age] / flat.sizes[age]);
            for (half_widths, place) in half_widths.iter_mut().zip(places) {
                half_widths[nearest(place.y)] = half_widths[nearest(place.y)].max(place.x.abs());
            }
            let crest = &mut crests[nearest(places[1].y)][nearest(0.5 * places[1].x + 0.5)];
            *crest = crest.max(Vec2::new(point.ruffle.x, point.ripple.x.abs()));
        }
        Some(Self { flat, thickness, half_widths, crests })
    }

    fn half_width(&self, form: &Form, along: f32) -> f32 {
        let (row, on) = row_at(along);
        let [young, grown] = self.half_widths.each_ref().map(|rows| rows[row].lerp(rows[row + 1], on));
        young.lerp(grown, form.maturity)
    }

    fn crest(&self, form: &Form, place: Vec2) -> f32 {
        let ((column, out), (row, on)) = (row_at(0.5 * place.x + 0.5), row_at(place.y));
        let [near, far] = [row, row + 1].map(|row| self.crests[row][column].lerp(self.crests[row][column + 1], out));
        near.lerp(far, on).dot(Vec2::new(form.ruffle_height(), form.wave.abs()))
    }

    /// The lift that puts one organ under the `inner` ones, unless it is there already.
    fn clearing(&self, instance: &Instance, form: &Form, inner: &[Settled]) -> Option<Lift> {
        let (size, scale) = (self.flat.size(form), instance.axes.y_axis.length());
        let (unbend, to_own) = (form.unbend(size), instance.axes.inverse());
        let mut ceilings = Vec::new();
        for other in inner {
            let apart = (other.base.distance(instance.position) / scale - SAME_HEAD * size.y).max(0.0);
            for &point in other.points.iter().take_while(|_| apart < DEEPEST * size.y) {
                let (place, height) = unbend(to_own * (point - instance.position));
                let shares = place / size;
                let beside = place.x.abs() - size.x * self.half_width(form, shares.y);
                let outside = (beside.max(place.y - size.y).max(-place.y) - BORDER * size.y).max(0.0);
                let too_deep = (-height - DEEPEST * size.y).max(0.0);
                let free = height - self.thickness * size.y + FADING * (apart + outside + 2.0 * too_deep);
                let ceiling = free - self.crest(form, shares);
                if ceiling < HIGHEST * size.y {
                    ceilings.push(Ceiling::new(shares, ceiling));
                }
            }
        }
        Lift::under(&ceilings)
    }
}

pub(super) fn settle(scene: &mut Scene) {
    let is_drawn = |shape: usize| !scene.instances[shape].is_empty();
    let packed = |shape: usize| scene.shapes[shape].blade().filter(|_| is_drawn(shape)).and_then(Packed::of);
    let shapes: Vec<Option<Packed>> = (0..scene.shapes.len()).map(packed).collect();
    let placed = shapes.iter().zip(&scene.instances).filter_map(|(shape, placed)| Some((shape.as_ref()?, placed)));
    let mut blades: Vec<_> = placed.flat_map(|(shape, placed)| placed.iter().map(move |one| (shape, one))).collect();
    // Forms are numbered in the order of drawing.
    blades.sort_unstable_by_key(|(_, instance)| instance.form);
    blades.truncate(MOST_BLADES);

    let mut settled: Vec<Settled> = Vec::with_capacity(blades.len());
    for &(shape, instance) in blades.iter().rev() {
        let Some(own) = scene.forms.get_mut((instance.form as usize).wrapping_sub(1)) else { continue };
        let lift = shape.clearing(instance, &own.form, &settled[settled.len().saturating_sub(MOST_NEIGHBOURS)..]);
        let vertices = shape.flat.vertices(&own.form, lift.as_ref());
        let points = vertices.map(|vertex| instance.position + instance.axes * vertex.position).collect();
        settled.push(Settled { base: instance.position, points });
        if let Some(lift) = lift {
            scene.lifts.push(lift);
            own.lift = scene.lifts.len() as u32;
        }
    }
}
