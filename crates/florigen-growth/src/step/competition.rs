//! Senses in which `?E` modules compete: for room, and for light. Each reads its input from the parameters that it
//! then answers, as the programs honda81, ecosystem and chiba do for cpfg.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::Query;
use crate::model::Foliage;

/// A ray that has less light left than this is dark.
const DARK: f32 = 1e-5;
/// No ball is larger, so that an index of them stays finite.
const LARGEST: f32 = 1e15;

/// A module, as its rivals see it.
#[derive(Clone, Copy)]
struct Ball {
    centre: Vec3,
    /// Its first two parameters; the second is 0 if it has none.
    first: f32,
    second: f32,
}

/// `reach` is how many parameters the sense may read.
fn balls(queries: &[Query<'_>], is_flat: bool, reach: usize) -> Vec<Ball> {
    let ball = |query: &Query<'_>| Ball {
        centre: if is_flat { query.position.with_y(0.0) } else { query.position },
        first: query.parameters[0],
        second: query.parameters.get(1).filter(|_| reach > 1).copied().unwrap_or(0.0),
    };
    queries.iter().map(ball).collect()
}

/// `?E(vigour, group)`
pub(super) fn rivals(queries: &mut [Query<'_>], radius: f32, is_flat: bool, reach: usize) {
    let balls = balls(queries, is_flat, reach);
    let index = RTree::bulk_load(
        (0..).zip(&balls).map(|(number, ball)| GeomWithData::new(ball.centre.to_array(), number)).collect(),
    );
    for (number, (query, own)) in queries.iter_mut().zip(&balls).enumerate() {
        let mut near =
            index.locate_within_distance(own.centre.to_array(), radius * radius).filter(|other| other.data != number);
        let beats = |other: &Ball| other.second as i32 == own.second as i32 && other.first >= own.first;
        query.parameters[0] = f32::from(!near.any(|other| beats(&balls[other.data])));
    }
}

/// `?E(radius, group)`, or `?E(radius, vigour)`.
pub(super) fn dominance(queries: &mut [Query<'_>], is_flat: bool, by_vigour: bool, reach: usize) {
    let balls = balls(queries, is_flat, reach);
    let corners = |ball: &Ball| [-1.0, 1.0].map(|side| (ball.centre + side * ball.first.abs().min(LARGEST)).to_array());
    let boxed = |(number, ball): (usize, &Ball)| {
        GeomWithData::new(Rectangle::from_corners(corners(ball)[0], corners(ball)[1]), number)
    };
    let (index, mut is_dominated) =
        (RTree::bulk_load(balls.iter().enumerate().map(boxed).collect()), vec![false; balls.len()]);
    for (number, own) in balls.iter().enumerate() {
        let dominates = |other: usize| {
            let Ball { centre, first: radius, second } = balls[other];
            let is_stronger = match by_vigour {
                true => !is_dominated[other] && (second, radius) > (own.second, own.first),
                false => second as i32 == own.second as i32 && radius >= own.first,
            };
            other != number && is_stronger && centre.distance(own.centre) <= radius + own.first
        };
        let [low, high] = corners(own);
        is_dominated[number] =
            index.locate_in_envelope_intersecting(AABB::from_corners(low, high)).any(|other| dominates(other.data));
        queries[number].parameters[0] = f32::from(!is_dominated[number]);
    }
}

/// `?E(radius)`, or `?E(radius, x, y, z)`, which also learns where the light comes from.
pub(super) fn foliage(queries: &mut [Query<'_>], foliage: &Foliage, reach: usize) {
    let mut balls = balls(queries, false, 1);
    balls.iter_mut().for_each(|ball| {
        ball.first = if ball.first > 0.0 { ball.first } else { foliage.usual_radius }.clamp(1e-12, LARGEST)
    });
    let total: f32 = foliage.sources.iter().map(|(_, strength)| strength).sum();
    let lit: Vec<Vec<f32>> =
        foliage.sources.par_iter().map(|(towards, _)| lit_from(*towards, &balls, foliage)).collect();
    for (number, query) in queries.iter_mut().enumerate() {
        let delivered = || {
            foliage
                .sources
                .iter()
                .zip(&lit)
                .map(|((towards, strength), lit)| (*towards, strength / total * lit[number]))
        };
        query.parameters[0] = delivered().map(|(_, light)| light).sum();
        if let Some(direction) = query.parameters.get_mut(1..4).filter(|_| reach >= 4) {
            delivered()
                .map(|(towards, light)| towards * light)
                .sum::<Vec3>()
                .normalize_or_zero()
                .write_to_slice(direction);
        }
    }
}

/// The share of one source's light that reaches each ball. Seen from there, balls are discs in a plane.
fn lit_from(towards: Vec3, balls: &[Ball], foliage: &Foliage) -> Vec<f32> {
    let (across, up) = towards.any_orthonormal_pair();
    let seen = |ball: &Ball| Vec2::new(ball.centre.dot(across), ball.centre.dot(up));
    let corners = |ball: &Ball, radius: f32| [(seen(ball) - radius).to_array(), (seen(ball) + radius).to_array()];
    let boxed = |ball: &Ball| {
        GeomWithData::new(Rectangle::from_corners(corners(ball, ball.first)[0], corners(ball, ball.first)[1]), *ball)
    };
    let index = RTree::bulk_load(balls.iter().map(boxed).collect());
    let light = |own: &Ball| {
        let [low, high] = corners(own, (own.first * foliage.beam.unwrap_or(1.0)).min(LARGEST));
        let mut light = 1.0;
        for other in index.locate_in_envelope_intersecting(AABB::from_corners(low, high)).map(|other| &other.data) {
            if light < DARK {
                return 0.0;
            }
            let apart = seen(other).distance(seen(own));
            light *= match foliage.beam {
                _ if (other.centre - own.centre).dot(towards) <= 0.0 => 1.0,
                None => 1.0 - (1.0 - foliage.transmittance) * covered(own.first, other.first, apart),
                Some(beam) => foliage
                    .transmittance
                    .powf((1.0 - (apart / (other.first + beam * own.first)).powi(2)).max(0.0).sqrt()),
            };
        }
        light
    };
    balls.iter().map(light).collect()
}

/// The share of a disc that another covers, whose centre is `apart` from its own.
fn covered(own: f32, other: f32, apart: f32) -> f32 {
    if apart <= (own - other).abs() {
        return (other / own).min(1.0).powi(2);
    }
    let segment = |radius: f32, rival: f32| {
        let angle =
            ((apart * apart + radius * radius - rival * rival) / (2.0 * apart * radius)).clamp(-1.0, 1.0).acos();
        radius * radius * (angle - 0.5 * (2.0 * angle).sin())
    };
    (segment(own, other) + segment(other, own)) / (PI * own * own)
}
