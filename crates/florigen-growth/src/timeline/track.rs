//! A smooth path for a camera that keeps one part in view.
//!
//! The part is sighted at even intervals. Its centres are blurred over time, with the path mirrored through its ends so
//! that a steady climb is left as it is. Each radius then grows by whatever the blur has moved its centre, and takes
//! the largest value within the blur's reach before it is blurred too: so the part is never cut off.

use std::ops::{Add, Mul, RangeInclusive};

use florigen_scene::{Bounds, LineStyle, Scene};
use glam::Vec3;

/// How far the blur reaches each way, as a share of the whole time, and at least in steps.
const BLUR_SHARE: f64 = 0.04;
const LEAST_BLUR_STEPS: f64 = 0.75;
/// A bud is framed at no less than this share of the largest size that it has around that time, so it is seen to grow.
const LEAST_SHARE_OF_SIZE: f32 = 0.45;
const AROUND_SHARE: f64 = 0.2;

/// The room that a part of a plant takes, for a camera to frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sphere {
    /// Its centre.
    pub centre: Vec3,
    /// Its radius.
    pub radius: f32,
}

impl Sphere {
    /// A sphere that holds the geometry whose `source` is wanted; `None` if there is none.
    pub fn around(scene: &Scene, is_wanted: impl Fn(u32) -> bool) -> Option<Sphere> {
        let width = f32::from(scene.line_style != LineStyle::Pixel);
        let segments = scene.segments.iter().filter(|segment| is_wanted(segment.source));
        let ends = segments.flat_map(|one| [(one.start, width * one.start_radius), (one.end, width * one.end_radius)]);
        let vertices = scene.mesh.vertices.iter().filter(|vertex| is_wanted(vertex.source));
        let meshes = scene.organ_meshes();
        let organs = scene.numbered_organs().filter(|(_, organ)| is_wanted(organ.source)).flat_map(|(shape, organ)| {
            let mesh = meshes.of(shape, organ, 1);
            mesh.vertices.iter().map(|vertex| organ.position + organ.axes * vertex.position).collect::<Vec<_>>()
        });
        let corners = vertices.map(|vertex| vertex.position).chain(organs);
        let balls: Vec<(Vec3, f32)> = ends.chain(corners.map(|corner| (corner, 0.0))).collect();
        let centre = balls.iter().map(|&(point, _)| point).collect::<Bounds>().centre();
        let radius = balls.iter().map(|(point, radius)| point.distance(centre) + radius.abs()).reduce(f32::max)?;
        (radius > 0.0).then_some(Sphere { centre, radius })
    }
}

/// Where a part is, and how large, at any time; see [`Timeline::track`](crate::Timeline::track).
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    times: RangeInclusive<f64>,
    /// They are spread evenly over those times.
    spheres: Vec<Sphere>,
}

impl Track {
    /// The track through evenly spaced sightings. Where a part draws nothing, its sighting has a radius of 0. If
    /// it never draws, it gets `usual_radius`.
    pub(super) fn through(sightings: &[Sphere], times: RangeInclusive<f64>, usual_radius: f32) -> Track {
        let span = (times.end() - times.start()).max(f64::MIN_POSITIVE);
        let samples = |share: f64| ((share * (sightings.len() - 1) as f64).ceil() as usize).min(sightings.len() - 1);
        let reach = samples(BLUR_SHARE.max(LEAST_BLUR_STEPS / span).min(0.25));

        let centres = blurred(&sightings.iter().map(|seen| seen.centre).collect::<Vec<_>>(), reach, true);
        let sizes: Vec<f32> = sightings.iter().map(|seen| seen.radius).collect();
        let least = least_radii(&sizes, samples(AROUND_SHARE), usual_radius);
        let needed = sightings.iter().zip(&centres).zip(least).map(|((seen, centre), least)| match seen.radius {
            0.0 => least,
            radius => (radius + centre.distance(seen.centre)).max(least),
        });
        let radii = blurred(&largest_within(&needed.collect::<Vec<_>>(), reach), reach, false);
        Track {
            times,
            spheres: centres.into_iter().zip(radii).map(|(centre, radius)| Sphere { centre, radius }).collect(),
        }
    }

    /// The sphere at a time. Before the track's first step and after its last, it stands still.
    pub fn at(&self, time: f64) -> Sphere {
        let last = self.spheres.len() - 1;
        let span = (self.times.end() - self.times.start()).max(f64::MIN_POSITIVE);
        let place = ((time - self.times.start()) / span).clamp(0.0, 1.0) * last as f64;
        let index = place as usize;
        let share = place.fract() as f32;
        let [a, b, c, d] = [index.saturating_sub(1), index, index + 1, index + 2].map(|index| {
            let Sphere { centre, radius } = self.spheres[index.min(last)];
            centre.extend(radius)
        });
        // Catmull and Rom's spline, whose speed does not jump at the samples.
        let cubic = (c - a) + share * ((2.0 * a - 5.0 * b + 4.0 * c - d) + share * (3.0 * (b - c) + d - a));
        let value = b + 0.5 * share * cubic;
        Sphere { centre: value.truncate(), radius: value.w.max(0.5 * b.w) }
    }
}

/// The least radius at which a part is framed at each sample.
///
/// Long before the part is born and long after it has gone, the nearest size that it had serves.
fn least_radii(sizes: &[f32], reach: usize, usual_radius: f32) -> Vec<f32> {
    let around = largest_within(sizes, reach);
    let Some(first) = sizes.iter().position(|&size| size > 0.0) else { return vec![usual_radius; sizes.len()] };
    let last = sizes.iter().rposition(|&size| size > 0.0).unwrap_or(first);
    let least = |index: usize| Some(around[index.clamp(first, last)]).filter(|&size| size > 0.0);
    (0..sizes.len()).map(|index| least(index).map_or(usual_radius, |size| LEAST_SHARE_OF_SIZE * size)).collect()
}

fn largest_within(values: &[f32], reach: usize) -> Vec<f32> {
    let around = |index: usize| &values[index.saturating_sub(reach)..values.len().min(index + reach + 1)];
    (0..values.len()).map(|index| around(index).iter().copied().fold(0.0, f32::max)).collect()
}

/// The weighted mean within `reach` of each value. Beyond its ends the list is mirrored through them if it `mirrors`,
/// and otherwise keeps its end values.
fn blurred<V: Copy + Default + Add<Output = V> + Mul<f32, Output = V>>(
    values: &[V],
    reach: usize,
    mirrors: bool,
) -> Vec<V> {
    let last = values.len() as isize - 1;
    let reach = reach as isize;
    let at = |index: isize| {
        let end = index.clamp(0, last);
        match mirrors {
            true => values[end as usize] * 2.0 + values[(2 * end - index) as usize] * -1.0,
            false => values[end as usize],
        }
    };
    let weight = |offset: isize| (1.0 - (offset as f32 / (reach + 1) as f32).powi(2)).powi(2);
    let total: f32 = (-reach..=reach).map(weight).sum();
    let mean = |index: isize| (-reach..=reach).map(move |offset| (index + offset, weight(offset) / total));
    (0..=last).map(|index| mean(index).fold(V::default(), |sum, (index, weight)| sum + at(index) * weight)).collect()
}
