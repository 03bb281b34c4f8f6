//! Map L-systems: their topology, and the shapes that they come to rest in.

use std::collections::{HashMap, HashSet};

use florigen_growth::Scene;
use glam::{Vec2, Vec3, Vec3Swizzles};
use proptest::prelude::*;

use crate::geometry::triangle_area;
use crate::layers::built_in;
use crate::{grown, seeded, words};

/// Every cell divides in every step, across the way that it divided before.
pub const LATTICE: &str = "map lsystem\naxiom: C { A B A B }\nA -> B [-A] [+A] B\nB -> A";

/// Each cell's area, and its corners in order.
fn cells(scene: &Scene) -> Vec<(f32, Vec<Vec3>)> {
    let fans = scene.mesh.vertices.chunk_by(|a, b| a.source == b.source);
    let cell = |fan: &[florigen_scene::Vertex]| {
        let corners: Vec<Vec3> = fan[1..].iter().map(|vertex| vertex.position).collect();
        let twice = sides(&corners).map(|ends| ends.map(|end| (end - corners[0]).xy())).map(|[a, b]| a.perp_dot(b));
        (twice.sum::<f32>() / 2.0, corners)
    };
    fans.map(cell).collect()
}

fn sides(corners: &[Vec3]) -> impl Iterator<Item = [Vec3; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

/// Checks that the map is a disc of cells that are right side out, and counts them.
#[track_caller]
fn check_closed(scene: &Scene) -> usize {
    let bits = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
    let walls: Vec<_> = scene.segments.iter().map(|wall| [wall.start, wall.end].map(bits)).collect();
    let points: HashSet<_> = walls.iter().flatten().collect();
    let cells = cells(scene);
    assert_eq!(points.len() + cells.len(), walls.len() + 1, "V − E + F = 1");
    let mut uses: HashMap<_, _> = walls.iter().flat_map(|&[a, b]| [([a, b], 0), ([b, a], 0)]).collect();
    for (area, corners) in &cells {
        assert!(*area > 0.0, "a cell has area {area}");
        sides(corners).for_each(|side| *uses.get_mut(&side.map(bits)).expect("every side is a wall") += 1);
    }
    assert!(walls.iter().all(|&[a, b]| uses[&[a, b]].max(uses[&[b, a]]) == 1), "a wall has at most one cell a side");
    cells.len()
}

fn has_crossing(scene: &Scene) -> bool {
    let mut walls: Vec<[Vec2; 2]> = scene.segments.iter().map(|wall| [wall.start.xy(), wall.end.xy()]).collect();
    walls.iter_mut().for_each(|ends| ends.sort_by(|a, b| a.x.total_cmp(&b.x)));
    walls.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    let parts = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
    walls.iter().enumerate().any(|(i, &wall)| {
        let mut near = walls[i + 1..].iter().take_while(|other| other[0].x <= wall[1].x);
        near.any(|&other| parts(wall, other) && parts(other, wall))
    })
}

#[test]
fn a_lattice_doubles_to_2048_cells_and_stays_planar() {
    let mut timeline = grown(LATTICE);
    for step in 0..=11 {
        let scene = timeline.scene(step.into()).unwrap();
        assert_eq!([check_closed(&scene), timeline.modules(step).unwrap()], [1 << step; 2]);
        assert!(!has_crossing(&scene), "step {step}");
    }
}

#[test]
fn the_gallerys_maps_are_planar_at_every_step() {
    for name in ["moss-leaf", "fern-gametophyte"] {
        let mut timeline = built_in(name, &[]);
        for step in 0..=timeline.model().derivation_length() {
            let scene = timeline.scene(step.into()).unwrap();
            check_closed(&scene);
            assert!(!has_crossing(&scene), "{name} at step {step}");
            let filled: f32 = scene.mesh.faces().map(triangle_area).sum();
            let enclosed: f32 = cells(&scene).iter().map(|(area, _)| area).sum();
            assert!((filled / enclosed - 1.0).abs() < 1e-5, "{name} spills its colour at step {step}");
        }
    }
}

#[test]
fn a_wall_runs_from_its_start_marker_to_its_end_and_names_the_cells_on_either_side() {
    let text = "map lsystem\naxiom: M { A B |C D }\nA -> a [+ L W(7) R] b\nC -> c [-|W] d";
    assert_eq!(words(text, 1), ["M{AB|CD}", "L{|cDaW(7)}R{bB|d|W(7)}"]);
}

#[test]
fn markers_that_point_outwards_differ_in_name_or_both_start_a_directed_wall_do_not_join() {
    for marker in ["[+|W]", "[-|V]", "[-W]"] {
        let text = format!("map lsystem\naxiom: M {{ A B |C D }}\nA -> a [+W] b\nC -> c {marker} d\nc -> c [+|W]");
        assert_eq!(words(&text, 1)[1], "M{abB|d|cD}");
    }
}

#[test]
fn a_four_walled_cell_rests_as_the_rectangle_that_minimises_its_energy() {
    // w²/8 + h²/2 − 3 ln wh is least at w² = 12 and h² = 3.
    let scene = crate::drawn("map lsystem\naxiom: C { A B A B }\nhomomorphism\nA -> F(8)\nB -> F(2)\nC -> @c(3)");
    for (wall, squared) in scene.segments.iter().zip([12.0, 3.0, 12.0, 3.0]) {
        assert!((wall.start.distance_squared(wall.end) - squared).abs() < 1e-3, "{wall:?}");
    }
    assert!((cells(&scene)[0].0 - 6.0).abs() < 1e-3);
}

#[test]
fn a_new_wall_spreads_from_its_middle() {
    let mut timeline = grown("map lsystem\naxiom: M { A B |C D }\nA -> a [+W] b\nC -> c [-|W] d");
    let scene = timeline.scene(0.25).unwrap();
    let [first, .., new] = scene.segments[..] else { panic!("no walls") };
    let gap = first.end.distance(new.start);
    assert!((new.start.distance(new.end) / gap - 0.25 / 0.375).abs() < 1e-4);
}

/// The widest that a map is between two shares of its height, and its least height near its middle. Both are shares of
/// the whole map's size.
fn proportions(name: &str, band: [f32; 2]) -> (f32, f32) {
    let mut timeline = built_in(name, &[]);
    let scene = timeline.scene(timeline.model().derivation_length().into()).unwrap();
    let points = || scene.segments.iter().map(|wall| (wall.start - scene.bounds.min) / scene.bounds.size());
    let across: Vec<f32> = points().filter(|p| (band[0]..=band[1]).contains(&p.y)).map(|p| p.x).collect();
    let width = across.iter().fold(0.0, |a: f32, &b| a.max(b)) - across.iter().fold(1.0, |a: f32, &b| a.min(b));
    let height = |x: f32| points().filter(|p| (p.x - x).abs() < 0.02).map(|p| p.y).fold(0.0, f32::max);
    (width, [0.44, 0.47, 0.5, 0.53, 0.56].map(height).into_iter().fold(1.0, f32::min))
}

#[test]
fn the_moss_leaf_is_pointed_and_the_gametophyte_is_notched_and_narrow_at_its_base() {
    assert!(proportions("moss-leaf", [0.92, 1.0]).0 < 0.35);
    let (base, notch) = proportions("fern-gametophyte", [0.0, 0.08]);
    assert!(base < 0.45 && notch < 0.93, "{base} {notch}");
}

fn successor() -> impl Strategy<Value = String> {
    let wall = || prop::sample::select(&["A", "B", "|A", "|B"][..]);
    let marker = prop::sample::select(&["", "[+A]", "[-|A]", "[+A] [-|A]", "[+|A] [-A]", "[+B] [-|B]", "[+|B]"][..]);
    (wall(), prop::collection::vec((marker, wall()), 0..3)).prop_map(|(first, rest)| {
        rest.iter().fold(first.to_owned(), |word, (marker, wall)| format!("{word} {marker} {wall}"))
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_productions_keep_the_map_closed_and_no_cell_inverted(a in successor(), b in successor()) {
        let mut timeline = grown(&format!("map lsystem\naxiom: C {{ A B |A |B }}\nA -> {a}\nB -> {b}"));
        for step in 0..=4 {
            prop_assert_eq!(check_closed(&timeline.scene(step.into()).unwrap()), timeline.modules(step).unwrap());
        }
    }
}
