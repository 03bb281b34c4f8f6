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

/// A module as the others see it: a ball.
#[derive(Clone, Copy)]
struct Ball {
    centre: Vec3,
    radius: f32,
}

/// A query's second parameter. It is 0 if there is none, or if the sense may read only one, which `reach` says.
fn second_parameter(query: &Query<'_>, reach: usize) -> f32 {
    query.parameters.get(1).filter(|_| reach > 1).copied().unwrap_or(0.0)
}

fn place(query: &Query<'_>, is_flat: bool) -> Vec3 {
    if is_flat { query.position.with_y(0.0) } else { query.position }
}

/// Answers `?E(vigour, group)` with 1 if no other of its group within `radius` is as vigorous, and else with 0.
pub(super) fn rivals(queries: &mut [Query<'_>], radius: f32, is_flat: bool, reach: usize) {
    let places: Vec<[f32; 3]> = queries.iter().map(|query| place(query, is_flat).to_array()).collect();
    let vigours: Vec<f32> = queries.iter().map(|query| query.parameters[0]).collect();
    let groups: Vec<i32> = queries.iter().map(|query| second_parameter(query, reach) as i32).collect();
    let index = RTree::bulk_load((0..).zip(&places).map(|(number, &place)| GeomWithData::new(place, number)).collect());
    for (number, query) in queries.iter_mut().enumerate() {
        let beats =
            |other: usize| other != number && groups[other] == groups[number] && vigours[other] >= vigours[number];
        let is_beaten = index.locate_within_distance(places[number], radius * radius).any(|other| beats(other.data));
        query.parameters[0] = f32::from(!is_beaten);
    }
}

/// Answers `?E(radius, group)` with 0 if it touches one of its group that is as large, and else with 1. If it goes
/// `by_vigour`, it answers `?E(radius, vigour)`, which loses to a more vigorous one that has not lost already.
pub(super) fn dominance(queries: &mut [Query<'_>], is_flat: bool, by_vigour: bool, reach: usize) {
    let ball = |query: &Query<'_>| Ball { centre: place(query, is_flat), radius: query.parameters[0] };
    let balls: Vec<Ball> = queries.iter().map(ball).collect();
    let groups_or_vigours: Vec<f32> = queries.iter().map(|query| second_parameter(query, reach)).collect();
    let bounds = |ball: &Ball| {
        let radius = ball.radius.abs().min(LARGEST);
        AABB::from_corners((ball.centre - radius).to_array(), (ball.centre + radius).to_array())
    };
    let boxed = |(number, ball): (usize, &Ball)| GeomWithData::new(Rectangle::from_aabb(bounds(ball)), number);
    let index = RTree::bulk_load(balls.iter().enumerate().map(boxed).collect());
    let mut is_dominated = vec![false; balls.len()];
    for (number, ball) in balls.iter().enumerate() {
        let dominates = |other: usize| {
            let rival = &balls[other];
            let is_stronger = if by_vigour {
                let strength = |module: usize| (groups_or_vigours[module], balls[module].radius);
                !is_dominated[other] && strength(other) > strength(number)
            } else {
                let group = |module: usize| groups_or_vigours[module] as i32;
                group(other) == group(number) && rival.radius >= ball.radius
            };
            other != number && is_stronger && rival.centre.distance(ball.centre) <= rival.radius + ball.radius
        };
        is_dominated[number] = index.locate_in_envelope_intersecting(bounds(ball)).any(|other| dominates(other.data));
        queries[number].parameters[0] = f32::from(!is_dominated[number]);
    }
}

/// Answers `?E(radius)` with the share of the light that reaches it. `?E(radius, x, y, z)` also learns where that
/// light comes from.
pub(super) fn foliage(queries: &mut [Query<'_>], foliage: &Foliage, reach: usize) {
    let ball = |query: &Query<'_>| {
        let radius = if query.parameters[0] > 0.0 { query.parameters[0] } else { foliage.usual_radius };
        Ball { centre: query.position, radius: radius.clamp(1e-12, LARGEST) }
    };
    let balls: Vec<Ball> = queries.iter().map(ball).collect();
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
    let square = |ball: &Ball, radius: f32| {
        AABB::from_corners((seen(ball) - radius).to_array(), (seen(ball) + radius).to_array())
    };
    let boxed = |ball: &Ball| GeomWithData::new(Rectangle::from_aabb(square(ball, ball.radius)), *ball);
    let index = RTree::bulk_load(balls.iter().map(boxed).collect());
    let light = |ball: &Ball| {
        let beam_bounds = square(ball, (ball.radius * foliage.beam.unwrap_or(1.0)).min(LARGEST));
        let mut light = 1.0;
        for other in index.locate_in_envelope_intersecting(beam_bounds).map(|other| &other.data) {
            if light < DARK {
                return 0.0;
            }
            if (other.centre - ball.centre).dot(towards) <= 0.0 {
                continue;
            }
            let apart = seen(other).distance(seen(ball));
            light *= match foliage.beam {
                None => 1.0 - (1.0 - foliage.transmittance) * covered(ball.radius, other.radius, apart),
                Some(beam) => {
                    // The beam crosses this share of the other ball's diameter.
                    let chord = (1.0 - (apart / (other.radius + beam * ball.radius)).powi(2)).max(0.0).sqrt();
                    foliage.transmittance.powf(chord)
                }
            };
        }
        light
    };
    balls.iter().map(light).collect()
}

/// The share of a disc that another covers, given both radii and the distance between their centres.
fn covered(radius: f32, cover_radius: f32, apart: f32) -> f32 {
    if apart <= (radius - cover_radius).abs() {
        return (cover_radius / radius).min(1.0).powi(2);
    }
    // The overlap is a lens, made of one circular segment from each disc.
    let segment = |radius: f32, rival: f32| {
        let angle =
            ((apart * apart + radius * radius - rival * rival) / (2.0 * apart * radius)).clamp(-1.0, 1.0).acos();
        radius * radius * (angle - 0.5 * (2.0 * angle).sin())
    };
    (segment(radius, cover_radius) + segment(cover_radius, radius)) / (PI * radius * radius)
}
