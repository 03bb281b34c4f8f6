//! Blades that are `yielding` stay small where a stem is in their way.
//!
//! Each point of a blade sets a limit to its size. A point that a stem touches is as far out as the blade may reach, and
//! the limit rises with the gap between them, so that the size changes smoothly as stems come and go. The blades of a
//! whorl, which are attached at one point, all take the least of their limits: a crowded flower is small, not lopsided.
//!
//! ```text
//!   at full size     \    |/         stunted          |
//!                     \   |                       \ / |
//!                      \ /|                        V  |
//! ```

use florigen_scene::{Instance, Scene, Segment};
use florigen_shapes::{FourPoints, Shape};
use glam::{Vec3, Vec4};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// This bounds the time for a scene. Blades after so many are left as they are.
const MOST_BLADES: usize = 20_000;
/// A whorl is compared with no more stems than this.
const MOST_STEMS: usize = 512;
/// The limit rises so steeply with the gap.
const FADING: f32 = 4.0;
/// A blade keeps this share of its size, however crowded it is.
const SMALLEST: f32 = 0.15;
/// The mesh whose vertices are a blade's points. A thin stem would slip between those of the coarsest.
const COARSENESS: usize = 1;
/// Fewer whorls than this are not worth handing to another thread.
const WHORLS_PER_TASK: usize = 64;

/// A shape that yields.
struct YieldingShape<'a> {
    /// Its position among the scene's shapes.
    number: usize,
    shape: &'a Shape,
    /// The gap that it keeps from a stem, as a share of its length.
    margin: f32,
    /// Its points, for organs that have no form of their own.
    points: Vec<FourPoints>,
}

/// One organ of a shape that yields.
struct Blade<'a> {
    shape: &'a YieldingShape<'a>,
    /// Its position among the instances of its shape.
    number: usize,
    organ: &'a Instance,
}

/// A blade at its full size, in the scene's coordinates.
struct FullBlade<'a> {
    organ: &'a Instance,
    margin: f32,
    /// The distance from its base to its farthest point.
    length: f32,
    /// Its points, and the distance of each from its base as a share of `length`.
    points: Vec<(FourPoints, Vec4)>,
    /// No stem outside the ball with this centre and radius can bring its limit under 1.
    centre: Vec3,
    radius: f32,
}

impl<'a> YieldingShape<'a> {
    fn of(number: usize, shape: &'a Shape) -> Option<Self> {
        let margin = shape.blade()?.yielding?;
        let positions: Vec<Vec3> =
            shape.coarser[COARSENESS - 1].vertices.iter().map(|vertex| vertex.position).collect();
        Some(Self { number, shape, margin, points: FourPoints::group(&positions) })
    }
}

impl<'a> FullBlade<'a> {
    /// `None` if it has no length, or is not finite.
    fn of(&Blade { shape, organ, .. }: &Blade<'a>, scene: &Scene) -> Option<Self> {
        let bent = scene
            .form_of(organ)
            .and_then(|(form, lift)| Some(FourPoints::group(&shape.shape.pliant(COARSENESS)?.positions(form, lift))));
        let place = |four: &FourPoints| {
            let placed = four.transformed(&organ.axes) + organ.position;
            (placed, (placed - organ.position).length())
        };
        let mut points: Vec<(FourPoints, Vec4)> = bent.as_ref().unwrap_or(&shape.points).iter().map(place).collect();
        let length = points.iter().fold(Vec4::ZERO, |farthest, (_, distances)| farthest.max(*distances)).max_element();
        let sum = |(four, _): &(FourPoints, Vec4)| Vec3::from([four.x, four.y, four.z].map(Vec4::element_sum));
        let centre = points.iter().map(sum).sum::<Vec3>() / (4 * points.len()) as f32;
        let mut radii = Vec4::ZERO;
        for (four, shares) in &mut points {
            *shares /= length;
            // A stem that is farther from a point than this leaves its limit over 1.
            let reaches = length * (shape.margin + (1.0 - *shares) / FADING);
            radii = radii.max((*four - centre).length() + reaches);
        }
        let radius = radii.max_element();
        let is_sound = length > 0.0 && (centre + radius).is_finite();
        is_sound.then_some(Self { organ, margin: shape.margin, length, points, centre, radius })
    }

    /// The share of its size that a stem leaves room for, or `room` if that is less.
    fn room_beside(&self, stem: &Segment, gap_at_base: f32, room: f32) -> f32 {
        // No limit is less than the stem's gap from the base, which rules most stems out at once.
        if gap_at_base / self.length - self.margin >= room || gap(stem, self.centre) >= self.radius {
            return room;
        }
        let limits = self.points.iter().map(|&(four, shares)| {
            let beyond_margin = gaps(stem, four) / self.length - self.margin;
            shares + FADING * beyond_margin.max(Vec4::ZERO)
        });
        limits.fold(Vec4::splat(room), Vec4::min).min_element()
    }
}

/// The scene's segments, indexed by their boxes.
struct Stems<'a>(RTree<GeomWithData<Rectangle<[f32; 3]>, &'a Segment>>);

impl<'a> Stems<'a> {
    fn of(segments: &'a [Segment]) -> Self {
        let boxed = |stem: &'a Segment| {
            let radius = stem.start_radius.max(stem.end_radius);
            let low = stem.start.min(stem.end) - radius;
            let high = stem.start.max(stem.end) + radius;
            (high - low).is_finite().then(|| GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), stem))
        };
        Self(RTree::bulk_load(segments.iter().filter_map(boxed).collect()))
    }

    /// The share of their size that there is room for, for the blades of one whorl.
    fn room_for(&self, whorl: &[FullBlade<'_>]) -> f32 {
        let Some(FullBlade { organ: first, .. }) = whorl.first() else { return 1.0 };
        let reach = whorl.iter().map(|blade| blade.length * (1.0 + blade.margin)).fold(0.0, f32::max);
        let around = AABB::from_corners((first.position - reach).into(), (first.position + reach).into());
        let near = self.0.locate_in_envelope_intersecting(around).map(|boxed| boxed.data);
        let with_gaps = near.filter(|stem| is_obstacle(stem, first)).map(|stem| (stem, gap(stem, first.position)));
        let mut in_reach: Vec<(&Segment, f32)> = with_gaps.filter(|&(_, gap)| gap < reach).take(MOST_STEMS).collect();
        // The nearest stems leave the least room, which then rules out most of the others.
        in_reach.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        let mut room = 1.0;
        for (stem, gap_at_base) in in_reach {
            // All that a blade's own module draws counts as its stalk.
            for blade in whorl.iter().filter(|blade| blade.organ.source != stem.source) {
                room = blade.room_beside(stem, gap_at_base, room);
            }
        }
        room.max(SMALLEST)
    }
}

/// A key that the blades of one whorl share. The turtle may move without drawing, so a node can carry several whorls.
fn whorl_of(Blade { organ, .. }: &Blade<'_>) -> (u32, [u32; 3]) {
    // Adding 0 makes −0 the same as 0.
    (organ.node, (organ.position + 0.0).to_array().map(f32::to_bits))
}

/// A blade does not yield to the stem that carries it. Nor does it to one with an end at its very base, which it would
/// touch however small it became.
fn is_obstacle(stem: &Segment, blade: &Instance) -> bool {
    stem.node != blade.node && stem.start != blade.position && stem.end != blade.position
}

/// The distances from a stem's surface to four points. They are negative within the stem.
#[inline]
fn gaps(stem: &Segment, points: FourPoints) -> Vec4 {
    let axis = stem.end - stem.start;
    let along = (points - stem.start).dot(axis) / axis.length_squared().max(f32::MIN_POSITIVE);
    let along = along.clamp(Vec4::ZERO, Vec4::ONE);
    let nearest = FourPoints::multiples(axis, along) + stem.start;
    (points - nearest).length() - (stem.start_radius + along * (stem.end_radius - stem.start_radius))
}

/// As [`gaps`], for one point.
#[inline]
fn gap(stem: &Segment, point: Vec3) -> f32 {
    gaps(stem, FourPoints::multiples(point, Vec4::ONE)).x
}

/// Shrinks each whorl of yielding blades until no stem passes through it.
pub(super) fn stunt(scene: &mut Scene) {
    for (shape, number, room) in stunted_blades(scene) {
        scene.instances[shape][number].axes *= room;
    }
}

/// For each blade that must shrink: its shape, its position among that shape's instances, and the share that it keeps.
fn stunted_blades(scene: &Scene) -> Vec<(usize, usize, f32)> {
    let drawn = scene.shapes.iter().enumerate().filter(|&(number, _)| !scene.instances[number].is_empty());
    let shapes: Vec<YieldingShape<'_>> = drawn.filter_map(|(number, shape)| YieldingShape::of(number, shape)).collect();
    if shapes.is_empty() {
        return Vec::new();
    }
    let all = shapes.iter().flat_map(|shape| {
        scene.instances[shape.number].iter().enumerate().map(move |(number, organ)| Blade { shape, number, organ })
    });
    let mut blades: Vec<Blade<'_>> = all.take(MOST_BLADES).collect();
    blades.sort_by_key(whorl_of);
    let whorls: Vec<&[Blade<'_>]> = blades.chunk_by(|one, other| whorl_of(one) == whorl_of(other)).collect();

    let stems = Stems::of(&scene.segments);
    let room_for = |whorl: &&[Blade<'_>]| {
        let full: Vec<FullBlade<'_>> = whorl.iter().filter_map(|blade| FullBlade::of(blade, scene)).collect();
        stems.room_for(&full)
    };
    let rooms: Vec<f32> = whorls.par_iter().with_min_len(WHORLS_PER_TASK).map(room_for).collect();
    let crowded = whorls.into_iter().zip(rooms).filter(|&(_, room)| room < 1.0);
    crowded.flat_map(|(whorl, room)| whorl.iter().map(move |blade| (blade.shape.number, blade.number, room))).collect()
}
