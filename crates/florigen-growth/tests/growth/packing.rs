//! Blades that lie on each other in a bud or a head.

use glam::Vec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use crate::blades::organs;
use crate::{drawn, from_gallery};

type Triangle = [Vec3; 3];

pub fn pierces(from: Vec3, to: Vec3, [a, b, c]: Triangle) -> bool {
    let volume =
        |p: Vec3, q: Vec3, r: Vec3, s: Vec3| (q - p).as_dvec3().cross((r - p).as_dvec3()).dot((s - p).as_dvec3());
    let sides = [[a, b], [b, c], [c, a]].map(|[p, q]| volume(from, to, p, q));
    volume(a, b, c, from) * volume(a, b, c, to) < 0.0 && sides.iter().all(|side| side * sides[0] > 0.0)
}

fn cross(one: Triangle, other: Triangle) -> bool {
    let through = |[a, b, c]: Triangle, other| pierces(a, b, other) || pierces(b, c, other) || pierces(c, a, other);
    through(one, other) || through(other, one)
}

/// The share of the blades' triangles that pass through one of another blade.
fn crossing_share(blades: &[Vec<Triangle>]) -> f32 {
    let boxed = |blade: usize, triangle @ [a, b, c]: Triangle| {
        GeomWithData::new(
            Rectangle::from_corners(a.min(b).min(c).to_array(), a.max(b).max(c).to_array()),
            (blade, triangle),
        )
    };
    let all =
        blades.iter().enumerate().flat_map(|(blade, triangles)| triangles.iter().map(move |&one| boxed(blade, one)));
    let tree = RTree::bulk_load(all.collect());
    let crossing = tree.iter().filter(|one| {
        let mut near = tree.locate_in_envelope_intersecting(one.envelope());
        near.any(|other| other.data.0 != one.data.0 && cross(one.data.1, other.data.1))
    });
    crossing.count() as f32 / tree.size() as f32
}

/// With `--nocapture` this prints the table in docs/performance.md.
#[test]
fn packing_leaves_a_tenth_of_the_crossings_in_the_rose_and_the_cabbage() {
    for (name, shape, times) in [("rose", "petal", [14, 18, 22, 26, 30]), ("cabbage", "leaf", [12, 19, 26, 33, 40])] {
        let [on, off] = [&[][..], &[("layers", "0")]].map(|settings| {
            let mut timeline = from_gallery(name, settings);
            times.map(|time| {
                let scene = timeline.scene(time.into()).unwrap();
                let named = scene.numbered_organs().map(|(number, _)| scene.shapes[number].name == shape);
                let blades = organs(&scene).into_iter().zip(named).filter(|(_, is_named)| *is_named);
                100.0 * crossing_share(&blades.map(|(blade, _)| blade).collect::<Vec<_>>())
            })
        });
        println!("{name} at {times:?}: {on:.1?}% packed, {off:.1?}% not");
        assert!(on.iter().sum::<f32>() <= 0.1 * off.iter().sum::<f32>(), "{name}");
    }
}

#[test]
fn the_earlier_blade_goes_outside_and_is_released_once_it_is_clear() {
    let pair = |packed: f32, gap: f32| {
        let blade = format!("blade b = (0, 0.1) (0.5, 0.3) (1, 0) packed {packed}");
        organs(&drawn(&format!("{blade}\naxiom: [&({gap}) ~b(1, cup = 0)] ~b(1, cup = 0)")))
    };
    // `&` pitches a blade towards its underside, so a negative gap puts the first through the second.
    let pressed = pair(0.02, -10.0);
    let free = pair(0.0, -10.0);
    let tip = |blade: &[Triangle]| blade.iter().flatten().copied().max_by(|a, b| a.y.total_cmp(&b.y)).unwrap();
    assert!(tip(&free[0]).z > 0.15 && tip(&pressed[0]).z < -0.01, "{}", tip(&pressed[0]));
    assert!(tip(&pressed[1]).z.abs() < 1e-6);
    assert!(tip(&pair(0.02, 70.0)[0]).distance(tip(&pair(1e-6, 70.0)[0])) < 0.01);
}

#[test]
fn a_rose_opens_without_a_jump() {
    let mut timeline = from_gallery("rose", &[]);
    let mut corners = |time: f64| organs(&timeline.scene(time).unwrap()).concat().concat();
    for time in [15.3, 18.5, 21.2, 24.7, 27.4] {
        let before = corners(time);
        let after = corners(time + 0.01);
        let farthest = before.iter().zip(&after).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max);
        assert!(before.len() == after.len() && farthest < 0.03, "{time}: {farthest}");
    }
}
