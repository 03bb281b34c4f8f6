//! What queries learn of the world.

use florigen_growth::{Environment, Options, Query, Scene, Timeline};
use glam::Vec3;

use crate::{from_gallery, grown, loaded, parameters, word};

/// The answers that the `?E(a, b)` modules of an axiom get.
fn answers(lines: &str, axiom: &str) -> Vec<Vec<f64>> {
    parameters(&word(&format!("{lines}\naxiom: {axiom}\n?E(a, b) -> R(a, b)"), 1), "R")
}

#[test]
fn clearance_is_the_distance_to_obstacles_and_to_the_walls_of_enclosures() {
    let clearance = |shape: &str| -> Vec<f64> {
        let all = answers(&format!("environment: clearance\n{shape}"), "?E(0, 0) f(4) ?E(0, 0)");
        all.iter().map(|answer| answer[0]).collect()
    };
    assert_eq!(clearance("obstacle: (0, 5, 0) radius 2"), [3.0, -1.0]);
    assert_eq!(clearance("obstacle: (3, 4, -1) (5, 6, 1)"), [5.0, 3.0]);
    assert_eq!(clearance("enclosure: (0, -2, 0) (0, 3, 0) radius 9"), [2.0, -1.0]);
}

#[test]
fn crowding_counts_neighbours_and_a_roof_takes_the_light() {
    let roof = "[f(1) +(90) f(5) &(90) f(5) {. &(90) f(10) &(90) f(10) &(90) f(10)}]";
    let all = answers(
        "environment: crowding 1\nenvironment: light",
        &format!("?E(0, 0) f(0.2) ?E(0, 0) {roof} f(3) ?E(0, 0)"),
    );
    assert_eq!(all.iter().map(|answer| answer[0]).collect::<Vec<_>>(), [1.0, 1.0, 0.0]);
    // Beer's law for one layer of leaves, on the 70% of the light that does not come from the horizon.
    assert!((all[0][1] - (0.3 + 0.7 * (-0.5f64).exp())).abs() < 0.03 && all[2][1] > 0.95, "{all:?}");
}

#[test]
fn a_program_can_lend_functions_and_an_environment() {
    struct Height;
    impl Environment for Height {
        fn respond(&self, _: u32, _: &Scene, queries: &mut [Query<'_>]) {
            queries.iter_mut().for_each(|query| query.parameters[0] = query.position.y);
        }
    }
    let mut options = Options::default();
    options.extensions.add_environment("height", Height);
    options.extensions.add_function("sum", |numbers| numbers.iter().sum());
    let text = "environment: \"height\"\naxiom: F(3) ?E(0)\n?E(y) -> R(sum(y, 10, 100))";
    assert_eq!(Timeline::new(loaded("m.lsys", text, &options).into_model().unwrap()).word(1).unwrap(), "F(3)R(113)");
    assert!(loaded("m.lsys", text, &Options::default()).into_model().is_err());
}

#[test]
fn no_segment_of_the_shrub_ends_inside_its_sphere() {
    let mut shrub = from_gallery("sphere-obstacle", &[]);
    let mut nearest = f32::INFINITY;
    let ball = shrub.model().staging().scenery.as_ref().unwrap().bounds;
    let clearance = |point: Vec3| point.distance(ball.centre()) - ball.size().y / 2.0;
    for half in 0..=2 * shrub.model().derivation_length() {
        let scene = shrub.scene(f64::from(half) / 2.0).unwrap();
        nearest = scene.segments.iter().map(|segment| clearance(segment.end)).fold(nearest, f32::min);
    }
    assert!((0.0..0.5).contains(&nearest), "{nearest}");
}

#[test]
fn a_tree_grows_less_in_its_neighbours_shade() {
    let size =
        |distance| from_gallery("shade", &[("distance", distance)]).word(18).unwrap().matches("Internode").count();
    assert!(size("2") < size("12") * 3 / 4);
}

/// The light at the first `?E`, and the text at which each warning points.
fn light_and_warnings(axiom: &str) -> (f64, Vec<String>) {
    let text = format!("environment: light\nderivation length: 1\naxiom: {axiom}\n?E(sky) -> R(sky)");
    let mut timeline = grown(&text);
    let light = parameters(&timeline.word(1).unwrap(), "R")[0][0];
    let warnings = timeline.take_output().warnings;
    (light, warnings.iter().map(|warning| text[warning.span.unwrap().range()].to_owned()).collect())
}

#[test]
fn light_warns_when_something_far_makes_its_grid_miss_a_leaf() {
    let square = "[@M(-1,1,-1) {. @M(1,1,-1) . @M(1,1,1) . @M(-1,1,1) .}]";
    // From one unit below, the square covers 55.4% of the sky, and it stops 40% of that light.
    let (light, warnings) = light_and_warnings(&format!("?E(0) {square}"));
    assert!((light - (1.0 - 0.4 * 0.554)).abs() < 0.02 && warnings.is_empty(), "{light}");

    for leaf in [square, "[f(1) &(90) f(-2) ~round_leaf(4)]", "[f(0.1) &(90) @c(0.2)]"] {
        for far in ["[@M(100, 0, 0) @O(0.01)]", "[@M(0, 0, 1000) ?E(0)]", "!(0.01) F(-100)"] {
            let (light, warnings) = light_and_warnings(&format!("?E(0) {leaf} {far}"));
            assert!(light > 0.95 && warnings == ["light"], "{leaf} {far}: {light} {warnings:?}");
        }
    }
}

#[test]
fn a_coarse_grid_that_misses_no_shade_gets_no_warning() {
    for axiom in ["!(0.1) F(20) ?E(0) ~bud(0.3) @O(0.2)", "[&(90) @c(2)] f(1) ?E(0) @M(100, 0, 0) @O(0.01)"] {
        assert_eq!(light_and_warnings(axiom).1, [""; 0], "{axiom}");
    }
}
