//! Whole models under their weight. The solver's own tests are in its crate.

use florigen_growth::{Action, Colouring, Forces, Options, Timeline};
use glam::Vec3;

use crate::events::{doing, nth};
use crate::{from_gallery, grown, loaded};

fn tip(timeline: &mut Timeline, time: f64) -> Vec3 {
    let scene = timeline.scene(time).unwrap();
    assert_eq!(timeline.take_output().warnings, []);
    scene.segments.last().unwrap().end
}

#[test]
fn the_cantilever_and_the_rod_in_productions_both_meet_the_exact_elastica() {
    let rows = [
        ("0.01", 1.0, 0.00125),
        ("1", 0.99125, 0.123471),
        ("3", 0.93151, 0.339648),
        ("10", 0.65635, 0.7002),
        ("30", 0.34276, 0.873092),
    ];
    for (load, x, drop) in rows {
        let solved = tip(&mut from_gallery("cantilever", &[("load", load)]), 0.0);
        assert!(solved.distance(Vec3::new(x, -drop, 0.0)) < 0.005, "{load}: {solved}");
        let mut rewritten = from_gallery("rod-in-productions", &[("load", load), ("sweeps", "20")]);
        let last = rewritten.model().derivation_length().into();
        assert!(tip(&mut rewritten, last).distance(solved) < 0.01, "{load}");
    }
}

#[test]
fn a_branch_that_thickened_under_a_fruit_springs_only_partly_back_when_that_is_pruned() {
    let drops = |growth: f32| {
        let mut branch = grown(&format!(
            "mechanics: stiffness 200000 density 0\naxiom: -(90) repeat(20)(I(0.1)) W\nI(w) -> I(w * {growth})
homomorphism\nI(w) -> !(w) F(0.05)\nW -> @W(0.3)"
        ));
        let loaded = tip(&mut branch, 1.0);
        let fruit = nth(&mut branch, 1, "W", 0);
        doing(&mut branch, [(1, Action::Prune(fruit))]);
        (-loaded.y, -tip(&mut branch, 1.0).y)
    };
    let (thin, sprung) = drops(1.0);
    let (thick, set) = drops(2f32.powf(0.25));
    assert!(thin > 0.09 && sprung.abs() < 1e-4);
    // With twice the rigidity, equation 24 keeps half of the bend; and the new wood, being unstrained, lifts nothing.
    assert!((set / thin - 0.5).abs() < 0.01 && (thick / thin - 1.0).abs() < 0.01, "{thin} {thick} {set}");
}

#[test]
fn a_plant_that_starts_with_no_rod_still_comes_to_rest_on_the_ground() {
    let mut runner = grown("mechanics: stiffness 2000 ground\naxiom: f(0.3) -(85) A\nA -> F(0.3) A");
    assert!((0.0..0.1).contains(&tip(&mut runner, 20.0).y));
}

#[test]
fn grapes_and_the_cycads_leaves_sink_into_each_other_by_less_than_a_twentieth_of_their_radius() {
    for (name, solid) in [("grapes", "berry"), ("cycad", "knob")] {
        let mut timeline = from_gallery(name, &[]);
        let scene = timeline.scene(timeline.model().derivation_length().into()).unwrap();
        let ball = |(shape, organ): (&florigen_scene::Shape, &florigen_scene::Instance)| {
            let bounds: florigen_scene::Bounds = shape.mesh.vertices.iter().map(|vertex| vertex.position).collect();
            (
                organ.position + organ.axes * bounds.centre(),
                bounds.size().x * organ.axes.x_axis.length() / 2.0,
                organ.source,
            )
        };
        let balls: Vec<_> = scene.organs().filter(|(shape, _)| shape.name == solid).map(ball).collect();
        let pairs = balls.iter().flat_map(|a| balls.iter().filter(move |b| a.2 < b.2).map(move |b| (a, b)));
        let deepest = pairs.map(|(a, b)| (a.1 + b.1 - a.0.distance(b.0)) / a.1.min(b.1)).fold(f32::MIN, f32::max);
        assert!((0.0..0.05).contains(&deepest), "{name}: {deepest}");
    }
}

#[test]
fn any_model_can_be_bent_and_its_stress_is_greatest_at_the_base() {
    let drop = |gravity, stiffness| {
        let mut options = Options::default();
        let forces = options.forces.insert(Forces::default());
        forces.gravity = gravity;
        forces.stiffness = stiffness;
        let mut rod = Timeline::new(loaded("m.lsys", "axiom: -(90) repeat(10)(F)", &options).into_model().unwrap());
        rod.set_colouring(Colouring::Stress);
        let scene = rod.scene(0.0).unwrap();
        let legend = Colouring::Stress.legend(rod.model());
        let colour = |segment: usize| scene.materials[scene.segments[segment].materials[0] as usize].front.diffuse;
        assert!(gravity == 0.0 || colour(0).distance(legend[0].1) < 0.05 && colour(9).distance(legend[2].1) < 0.1);
        -tip(&mut rod, 0.0).y
    };
    assert!(drop(0.0, 1.0).abs() < 1e-5 && drop(1.0, 1.0) > 2.0);
    assert!((drop(3.0, 3.0) - drop(1.0, 1.0)).abs() < 1e-3);
}

#[test]
fn soft_stalks_come_to_rest_on_each_other_and_on_the_ground() {
    for (name, settings) in [
        ("cherries", [("cherries", "5"), ("stiffness", "100000")]),
        ("ground-contact", [("stems", "3"), ("stiffness", "3000")]),
    ] {
        let mut timeline = from_gallery(name, &settings);
        timeline.modules(timeline.model().derivation_length()).unwrap();
        assert_eq!(timeline.take_output().warnings, [], "{name}");
    }
}
