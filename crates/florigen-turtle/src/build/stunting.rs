//! Blades that are `yielding` stay small where a stem is in their way.
//!
//! Each point of a blade sets a limit to its size. A point that a stem touches is as far out as the blade may reach, and
//! the limit rises with the gap between them, so that the size changes smoothly as stems come and go. The blades of a
//! whorl, which are attached at one point, all take the least of their limits: a crowded flower is small, not lopsided.
//!
//! ```text
//!   its own size     \    |/         stunted          |
//!                     \   |                       \ / |
//!                      \ /|                        V  |
//! ```

use florigen_scene::{Instance, Scene, Segment, nearest_share};
use glam::Vec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

/// This bounds the time for a scene. Blades after so many are left as they are.
const MOST_BLADES: usize = 20_000;
/// A blade is compared with no more stems than this.
const MOST_STEMS: usize = 64;
/// The limit rises so steeply with the gap.
const FADING: f32 = 4.0;
/// A blade keeps this share of its size, however crowded it is.
const SMALLEST: f32 = 0.15;

/// A point as a key in a map. Adding 0 makes −0 the same as 0.
fn point_key(point: Vec3) -> [u32; 3] {
    (point + 0.0).to_array().map(f32::to_bits)
}

struct Stems<'a>(RTree<GeomWithData<Rectangle<[f32; 3]>, &'a Segment>>);

impl<'a> Stems<'a> {
    fn of(segments: &'a [Segment]) -> Self {
        let boxed = |stem: &'a Segment| {
            let radius = stem.start_radius.max(stem.end_radius);
            let (low, high) = (stem.start.min(stem.end) - radius, stem.start.max(stem.end) + radius);
            (high - low).is_finite().then(|| GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), stem))
        };
        Self(RTree::bulk_load(segments.iter().filter_map(boxed).collect()))
    }

    /// The share of its size that there is room for, or `room` if that is less. `points` lie on the blade, and `margin`
    /// is a share of its length.
    fn room_for(&self, blade: &Instance, points: &[Vec3], margin: f32, mut room: f32) -> f32 {
        let base = blade.position;
        let length = points.iter().map(|point| point.distance(base)).fold(0.0, f32::max);
        let shares: Vec<f32> = points.iter().map(|point| point.distance(base) / length).collect();
        // No stem that is farther from a point than this can bring its limit under 1.
        let reaches = shares.iter().map(|share| length * (margin + (1.0 - share) / FADING));
        let centre = points.iter().sum::<Vec3>() / points.len() as f32;
        let radius =
            points.iter().zip(reaches).map(|(point, reach)| point.distance(centre) + reach).fold(0.0, f32::max);
        if length == 0.0 || !(centre + radius).is_finite() {
            return room;
        }
        let around = AABB::from_corners((centre - radius).into(), (centre + radius).into());
        let near = self.0.locate_in_envelope_intersecting(around).map(|boxed| boxed.data);
        let in_the_way = near.filter(|stem| !carries(stem, blade) && distance_from(stem, centre) < radius);
        for stem in in_the_way.take(MOST_STEMS) {
            // No limit is less than the stem's gap from the base, which rules most stems out at once.
            if distance_from(stem, base) / length - margin >= room {
                continue;
            }
            for (&point, share) in points.iter().zip(&shares) {
                let gap = distance_from(stem, point) / length - margin;
                room = room.min(share + FADING * gap.max(0.0));
            }
        }
        room.max(SMALLEST)
    }
}

/// A blade's own stalk is not in its way.
fn carries(stem: &Segment, blade: &Instance) -> bool {
    stem.source == blade.source || stem.start == blade.position || stem.end == blade.position
}

/// Negative within the stem.
fn distance_from(stem: &Segment, point: Vec3) -> f32 {
    let axis = stem.end - stem.start;
    let along = nearest_share(stem.start, stem.end, point);
    point.distance(stem.start + along * axis) - (stem.start_radius + along * (stem.end_radius - stem.start_radius))
}

pub(super) fn stunt(scene: &mut Scene) {
    let margins: Vec<Option<f32>> = scene.shapes.iter().map(|shape| shape.blade()?.yielding).collect();
    if margins.iter().zip(&scene.instances).all(|(margin, placed)| margin.is_none() || placed.is_empty()) {
        return;
    }
    let (stems, meshes) = (Stems::of(&scene.segments), scene.organ_meshes());
    let blades = scene.numbered_organs().filter_map(|(shape, blade)| Some((shape, blade, margins[shape]?)));
    let mut room_of_whorl: FxHashMap<[u32; 3], f32> = FxHashMap::default();
    for (shape, blade, margin) in blades.take(MOST_BLADES) {
        // A thin stem would slip between the points of the coarsest mesh.
        let mesh = meshes.of(shape, blade, 1);
        let points: Vec<Vec3> =
            mesh.vertices.iter().map(|vertex| blade.position + blade.axes * vertex.position).collect();
        let room = room_of_whorl.entry(point_key(blade.position)).or_insert(1.0);
        *room = stems.room_for(blade, &points, margin, *room);
    }
    let yielding = scene.instances.iter_mut().zip(&margins).filter(|(_, margin)| margin.is_some());
    for blade in yielding.flat_map(|(placed, _)| placed) {
        blade.axes *= room_of_whorl.get(&point_key(blade.position)).copied().unwrap_or(1.0);
    }
}
