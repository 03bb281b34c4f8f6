//! The solver against the exact elastica and the classical results for beams.

use std::f64::consts::FRAC_PI_2;

use florigen_mechanics::{Ball, Equilibrium, Load, Rod, Solid, Structure, relax, solve};
use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A rod of length 1 and EI = 1, level along x or upright, with this weight spread along it.
fn rod(pieces: u32, weight: f64, is_upright: bool) -> Structure {
    let piece = |i: u32| Rod {
        parent: i.checked_sub(1),
        offset: DVec3::ZERO,
        attachment: if i == 0 && !is_upright { DQuat::from_rotation_z(-FRAC_PI_2) } else { DQuat::IDENTITY },
        length: 1.0 / f64::from(pieces),
        rigidity: DVec3::new(1.0, 0.8, 1.0),
        rest: DVec3::ZERO,
        weight: DVec3::NEG_Y * weight / f64::from(pieces),
    };
    Structure { rods: (0..pieces).map(piece).collect(), ..Structure::default() }
}

fn with_load(mut structure: Structure, offset: DVec3, force: DVec3) -> Structure {
    structure.loads.push(Load { rod: structure.rods.len() as u32 - 1, offset, force });
    structure
}

/// Adds a tree to a forest with its base at a place, and gives the number of its last rod.
fn plant(forest: &mut Structure, tree: &Structure, base: DVec3) -> u32 {
    let first = forest.rods.len() as u32;
    forest.rods.extend(tree.rods.iter().map(|rod| Rod { parent: rod.parent.map(|parent| first + parent), ..*rod }));
    forest.rods[first as usize].offset = base;
    forest.loads.extend(tree.loads.iter().map(|load| Load { rod: first + load.rod, ..*load }));
    forest.rods.len() as u32 - 1
}

fn rest(structure: &Structure) -> Equilibrium {
    let equilibrium = solve(structure, vec![DVec3::ZERO; structure.rods.len()], None, &|| false);
    assert!(equilibrium.is_at_rest, "not after {} iterations", equilibrium.iterations);
    equilibrium
}

fn tip(structure: &Structure) -> DVec3 {
    rest(structure).tips.last().unwrap().position
}

#[test]
fn the_cantilever_converges_on_the_exact_elastica() {
    // The rod's weight, the load on its tip, and the tip's x and drop.
    let table = [
        (0.01, 0.0, 1.0, 0.00125),
        (1.0, 0.0, 0.99125, 0.123471),
        (3.0, 0.0, 0.93151, 0.339648),
        (10.0, 0.0, 0.65635, 0.700200),
        (30.0, 0.0, 0.34276, 0.873092),
        (0.0, 1.0, 0.94357, 0.30172),
        (0.0, 2.0, 0.83936, 0.49346),
        (0.0, 10.0, 0.44500, 0.81061),
    ];
    for (weight, load, x, drop) in table {
        let error = |pieces| {
            tip(&with_load(rod(pieces, weight, false), DVec3::ZERO, DVec3::NEG_Y * load))
                .distance(DVec3::new(x, -drop, 0.0))
        };
        let [coarse, middling, fine] = [5, 10, 40].map(error);
        // The table has five decimals.
        assert!(
            coarse < 1e-5 || coarse > middling && middling > fine && fine < 0.001,
            "{weight} {load}: {coarse} {middling} {fine}"
        );
    }
}

#[test]
fn a_column_stands_below_its_critical_weight_and_falls_above_it() {
    assert!(tip(&rod(40, 7.5, true)).distance(DVec3::Y) < 1e-6);
    assert!(tip(&rod(40, 8.2, true)).with_y(0.0).length() > 0.2);
}

#[test]
fn a_torque_twists_by_tl_over_gj() {
    let couple =
        with_load(with_load(rod(10, 0.0, true), DVec3::X, DVec3::NEG_Z * 0.002), DVec3::NEG_X, DVec3::Z * 0.002);
    let twist = rest(&couple).tips[9].rotation.to_scaled_axis();
    assert!(twist.abs_diff_eq(DVec3::Y * 0.004 / 0.8, 1e-6), "{twist}");
}

#[test]
fn a_side_branch_bends_and_twists_its_parent() {
    let mut bracket = rod(40, 0.0, false);
    bracket.rods[20].attachment = DQuat::from_rotation_x(FRAC_PI_2);
    // Two arms of length a at right angles: P a³ (2/(3 EI) + 1/GJ).
    let expected = 0.01 * 0.125 * (2.0 / 3.0 + 1.0 / 0.8);
    assert!((tip(&with_load(bracket, DVec3::ZERO, DVec3::NEG_Y * 0.01)).y / -expected - 1.0).abs() < 0.002);
}

#[test]
fn very_soft_rods_hang_straight_down() {
    for (weight, is_upright) in [(1e4, false), (1e7, false), (1e5, true)] {
        assert!(tip(&rod(100, weight, is_upright)).y < -0.9, "{weight}");
    }
}

#[test]
fn the_papers_relaxation_reaches_the_same_shape() {
    let structure = rod(20, 10.0, false);
    let (_, tips) = relax(&structure, 0.3, 1000).unwrap();
    assert!(tips[19].position.distance(tip(&structure)) < 1e-5);
}

#[test]
fn a_tip_rests_on_the_ground_and_on_obstacles() {
    for solid in [Solid::Ground(-0.1), Solid::Box(DVec3::new(0.8, -1.0, -1.0), DVec3::new(2.0, -0.1, 1.0))] {
        let mut structure = rod(20, 3.0, false);
        structure.balls.push(Ball { rod: 19, offset: DVec3::ZERO, radius: 0.02, is_organ: false });
        structure.solids.push(solid);
        assert!((-0.081..-0.08).contains(&tip(&structure).y), "{}", tip(&structure));
    }
}

#[test]
fn two_hanging_fruits_push_each_other_apart() {
    let mut pair = Structure::default();
    for lean in [3.1, -3.1] {
        let mut stalk = with_load(rod(10, 0.0, true), DVec3::ZERO, DVec3::NEG_Y * 5.0);
        stalk.rods[0].attachment = DQuat::from_rotation_z(lean);
        let last = plant(&mut pair, &stalk, DVec3::ZERO);
        pair.balls.push(Ball { rod: last, offset: DVec3::ZERO, radius: 0.2, is_organ: true });
    }
    let tips = rest(&pair).tips;
    assert!((0.39..0.4).contains(&tips[9].position.distance(tips[19].position)));
}

#[test]
fn a_cone_knows_its_distances() {
    let cone = Solid::Cone([(DVec3::ZERO, 3.0), (DVec3::Y * 4.0, 0.0)]);
    for (point, distance) in
        [(DVec3::new(0.0, 0.5, 0.0), -0.5), (DVec3::new(0.0, 4.0, 5.0), 4.0), (DVec3::new(1.0, -2.0, 0.0), 2.0)]
    {
        assert!((cone.distance(point) - distance).abs() < 1e-12);
        assert_eq!(Solid::Outside(vec![cone.clone()]).distance(point), -cone.distance(point));
    }
}

#[test]
fn a_fruit_does_not_sink_through_one_on_another_stalk() {
    let free = with_load(rod(20, 0.0, false), DVec3::ZERO, DVec3::NEG_Y * 10.0);
    let mut prop = rod(1, 0.0, true);
    prop.rods[0].rigidity *= 1e6;
    let mut pair = Structure::default();
    // Alone, the fruit would end at (0.445, -0.811), on the far side of the prop's and clear of it.
    let fruit = plant(&mut pair, &free, DVec3::ZERO);
    let propped = plant(&mut pair, &prop, DVec3::new(0.9, -1.45, 0.0));
    for (rod, radius) in [(fruit, 0.03), (propped, 0.3)] {
        pair.balls.push(Ball { rod, offset: DVec3::ZERO, radius, is_organ: true });
    }
    let tips = solve(&pair, vec![DVec3::ZERO; pair.rods.len()], Some(1e3), &|| false).tips;
    let apart = tips[fruit as usize].position - tips[propped as usize].position;
    assert!(apart.y > 0.0 && (0.325..0.33).contains(&apart.length()), "{apart}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn merged_loads_bend_a_rod_as_separate_ones_do(
        loads in prop::collection::vec((7..10u32, prop::array::uniform3(-0.2..0.2), -0.1..0.3), 1..12),
    ) {
        let mut separate = rod(10, 0.0, false);
        let mut merged = separate.clone();
        for (rod, offset, weight) in loads {
            let load = Load { rod, offset: offset.into(), force: DVec3::NEG_Y * weight };
            separate.loads.push(load);
            merged.add_load(load);
        }
        prop_assert!(tip(&merged).distance(tip(&separate)) < 1e-5);
    }

    /// Every pair is measured here, so a contact that the search or the islands miss shows as an overlap.
    #[test]
    fn no_two_fruits_of_a_thicket_overlap(
        stalks in prop::collection::vec((-0.5..0.5, 0.0..std::f64::consts::TAU, 0.2..3.0), 2..12),
    ) {
        const RADIUS: f64 = 0.15;
        let mut thicket = Structure::default();
        for (number, &(height, azimuth, weight)) in stalks.iter().enumerate() {
            let mut stalk = with_load(rod(6, 0.0, false), DVec3::ZERO, DVec3::NEG_Y * weight);
            let around = DQuat::from_rotation_y(azimuth);
            stalk.rods[0].attachment = around * stalk.rods[0].attachment;
            // The stalks reach inwards from a ring.
            let last = plant(&mut thicket, &stalk, around * DVec3::new(-1.1 - 0.01 * number as f64, height, 0.0));
            thicket.balls.push(Ball { rod: last, offset: DVec3::ZERO, radius: RADIUS, is_organ: true });
        }
        let tips = rest(&thicket).tips;
        let centres: Vec<DVec3> = thicket.balls.iter().map(|ball| tips[ball.rod as usize].position).collect();
        for (number, centre) in centres.iter().enumerate() {
            for other in &centres[..number] {
                prop_assert!(centre.distance(*other) > 1.97 * RADIUS, "{centre} {other}");
            }
        }
    }
}
