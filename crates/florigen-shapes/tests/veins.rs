//! What must hold of any blade's veins, and what tells the four patterns apart.

use std::f32::consts::PI;

use florigen_shapes::{Bark, Network, Pattern, Relief, Venation};
use glam::Vec2;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const PATTERNS: [Pattern; 4] = [Pattern::Pinnate, Pattern::Palmate, Pattern::Parallel, Pattern::Fan];

/// A blade that is widest at a share of its length.
fn blade(half_width: f32, widest: f32) -> Venation {
    let point = |along: f32| Vec2::new(half_width * (PI * along.powf(0.5f32.log(widest))).sin().max(0.0), along);
    Venation::within((0..=48).map(|step| point(step as f32 / 48.0)).collect())
}

fn with_pattern(mut blade: Venation, pattern: Pattern, areoles: f32) -> Venation {
    blade.pattern = Some(pattern);
    blade.areoles = Some(areoles);
    blade
}

/// The share of the veins' length that runs within 30° of the midrib's direction.
fn lengthwise(network: &Network) -> f32 {
    let pieces = || network.nodes.iter().map(|node| node.place - network.nodes[node.parent].place);
    let along: f32 = pieces().filter(|piece| piece.y.abs() > 0.866 * piece.length()).map(Vec2::length).sum();
    along / pieces().map(Vec2::length).sum::<f32>()
}

#[test]
fn the_outline_chooses_a_pattern_unless_one_is_named() {
    let chosen = [blade(0.25, 0.4), blade(0.55, 0.4), blade(0.07, 0.4), blade(0.3, 0.75)].map(|one| one.pattern());
    assert_eq!(chosen, PATTERNS);
    assert_eq!(with_pattern(blade(0.07, 0.4), Pattern::Fan, 0.1).pattern(), Pattern::Fan);
}

#[test]
fn each_pattern_has_its_own_plan() {
    let grown = |pattern| {
        let mut blade = with_pattern(blade(0.2, 0.5), pattern, 0.3);
        blade.ribs = Some(7);
        blade.grow()
    };
    let [pinnate, palmate, parallel, fan] = PATTERNS.map(grown);
    let from_base = |network: &Network| network.nodes[1..].iter().filter(|node| node.parent == 0).count();
    assert!(from_base(&pinnate) <= 3 && from_base(&palmate) >= 7 && from_base(&parallel) >= 7);
    assert!(lengthwise(&parallel) > 0.7 && lengthwise(&pinnate) < 0.6);
    let passing = |along: f32| {
        fan.nodes.iter().filter(|node| node.place.y >= along && fan.nodes[node.parent].place.y < along).count()
    };
    assert!(passing(0.6) > passing(0.05), "a fan forks");
}

#[test]
fn loops_close_only_when_asked_for() {
    let loops = |share| {
        let mut blade = blade(0.3, 0.4);
        blade.loops = Some(share);
        blade.grow().loops.len()
    };
    assert_eq!(loops(0.0), 0);
    assert!(loops(0.3) > 0 && loops(1.0) > 2 * loops(0.3));
}

#[test]
fn bark_tiles_without_a_seam_and_cracks_run_along_the_stem_but_pores_across_it() {
    for bark in Bark::ALL {
        let image = &bark.relief().0;
        let mark = |x: u32, y: u32| Relief::decode(*image.get_pixel(x % Bark::SIDE, y % Bark::SIDE)).0;
        let across = |x: u32| (0..Bark::SIDE).map(|y| (mark(x + 1, y) - mark(x, y)).abs()).sum::<f32>();
        let along = |y: u32| (0..Bark::SIDE).map(|x| (mark(x, y + 1) - mark(x, y)).abs()).sum::<f32>();
        let [across, along]: [Vec<f32>; 2] =
            [(0..Bark::SIDE).map(across).collect(), (0..Bark::SIDE).map(along).collect()];
        for changes in [&across, &along] {
            let (seam, inside) = changes.split_last().unwrap();
            assert!(inside.iter().any(|change| change >= seam), "{bark:?}");
        }
        let runs_along = across.iter().sum::<f32>() > along.iter().sum::<f32>();
        assert_eq!(runs_along, bark == Bark::Fissured);
    }
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

    #[test]
    fn veins_drain_the_whole_blade_and_thicken_towards_its_base(
        half_width in 0.08f32..0.6, widest in 0.3f32..0.7, pattern in 0usize..4, areoles in 0.03f32..0.08,
    ) {
        let blade = with_pattern(blade(half_width, widest), PATTERNS[pattern], areoles);
        let Network { nodes, .. } = blade.grow();
        for (index, node) in nodes.iter().enumerate().skip(1) {
            prop_assert!(node.parent < index && node.width > 0.0 && node.width <= nodes[node.parent].width);
        }
        prop_assert!(nodes.iter().filter(|node| blade.holds(node.place)).count() * 10 > 9 * nodes.len());
        let places = (-12..=12).flat_map(|x| (0..20).map(move |y| Vec2::new(x as f32, y as f32) / 20.0));
        for place in places.filter(|&place| blade.holds(place)) {
            prop_assert!(nodes.iter().any(|node| node.place.distance(place) < 1.5 * areoles), "{place}");
        }
    }

    #[test]
    fn any_outline_gives_a_picture(points in prop::collection::vec((0f32..3.0, -1f32..1.0), 0..6), pattern in 0usize..4) {
        let margin = points.into_iter().map(Vec2::from).collect();
        let relief = with_pattern(Venation::within(margin), PATTERNS[pattern], 0.1).relief();
        prop_assert!(relief.0.width().min(relief.0.height()) >= 8);
    }
}
