//! Any time between two steps is a real plant, which meets those steps at its ends.

use florigen_growth::{Options, Timeline, gallery};
use glam::Vec3;
use proptest::prelude::*;

use crate::geometry::Shape;
use crate::{from_gallery, grown, loaded, seeded};

/// How far the plant at `margin` from either end of a step lies from that end, as shares of its size and area.
pub fn gap_at_ends(timeline: &mut Timeline, step: u32, margin: f64) -> (f32, f32) {
    let step = f64::from(step);
    let [old, near_old, near_new, new] =
        [step, step + margin, step + 1.0 - margin, step + 1.0].map(|time| timeline.scene(time).unwrap());
    let size = old.bounds.union(new.bounds).union(old.turtle_bounds).union(new.turtle_bounds).size().length().max(1.0);
    let [old, near_old, near_new, new] = [old, near_old, near_new, new].map(|scene| Shape::of(&scene));
    let area = old.area().max(new.area()).max(0.01);
    let gap = |a: &Shape, b: &Shape| (a.distance(b, 0.02 * area) / size, (a.area() - b.area()).abs() / area);
    let first = gap(&old, &near_old);
    let last = gap(&new, &near_new);
    (first.0.max(last.0), first.1.max(last.1))
}

#[test]
fn every_gallery_model_meets_its_steps_and_moves_between_them() {
    for entry in gallery::entries() {
        let mut timeline = from_gallery(entry.name, &[]);
        let length = timeline.model().derivation_length();
        let mut has_moved = false;
        for step in [length / 4, length / 2, length.max(1) - 1] {
            let (distance, area) = gap_at_ends(&mut timeline, step, 0.002);
            assert!(
                distance < 0.01 && area < 0.03,
                "{} at step {step}: {distance} of its size, {area} of its area",
                entry.name
            );
            let [old, middle, new] = [0.0, 0.5, 1.0].map(|t| timeline.scene(f64::from(step) + t).unwrap());
            let content = |scene: &florigen_growth::Scene| {
                let colours: Vec3 =
                    scene.segments.iter().map(|s| scene.materials[s.materials[0] as usize].front.diffuse).sum();
                (Shape::of(scene).area(), scene.bounds, colours)
            };
            // By more than rounding.
            let (area, bounds, colours) = content(&old);
            let later = content(&new);
            if (area - later.0).abs() > 1e-4 * area
                || bounds.size().distance(later.1.size()) > 1e-3
                || colours.distance(later.2) > 0.01
            {
                assert!(
                    content(&middle) != content(&old) && content(&middle) != content(&new),
                    "{} at step {step}",
                    entry.name
                );
                has_moved = true;
            }
        }
        assert!(has_moved || length == 0, "{} never changes", entry.name);
    }
}

const COMMANDS: [&str; 29] = [
    "F",
    "F",
    "F(2)",
    "G",
    "f",
    "+",
    "-(20)",
    "&(35)",
    "/(137)",
    "|",
    "!(0.3)",
    "!(0.1)",
    ";(2)",
    "A",
    "A",
    "B",
    "B",
    "C",
    "@O(0.6)",
    "@c(1)",
    "@v",
    "_(0.2)",
    "@D(0.7)",
    "@M(1,2,0)",
    "@R(1,1,0)",
    "%",
    "~l",
    "/(170)",
    "[@O(0.5)]",
];

fn successor() -> impl Strategy<Value = String> {
    let command = prop::sample::select(&COMMANDS[..]).prop_map(str::to_owned);
    let part = command.prop_recursive(2, 8, 3, |inner| {
        let run = prop::collection::vec(inner, 1..4).prop_map(|parts| parts.join(" "));
        prop_oneof![
            4 => run.clone().prop_map(|run| format!("[{run}]")),
            1 => run.clone().prop_map(|run| format!("{{. f +(50) f [{run}] +(70) f}}")),
            1 => run.prop_map(|run| format!("[@Gs f {run} f @Gc(6) +(20) f @Ge(6)]")),
        ]
    });
    prop::collection::vec(part, 0..5).prop_map(|parts| parts.join(" "))
}

fn grammar(is_cpfg: bool) -> impl Strategy<Value = String> {
    let predecessor = prop::sample::select(&["A", "B", "F", "C", "A < B", "B > F", "A B", "G"][..]);
    let productions = prop::collection::vec((predecessor, successor()), 1..5);
    (successor(), productions, successor(), successor()).prop_map(move |(axiom, productions, b, c)| {
        let productions: String = productions.iter().map(|(left, right)| format!("{left} --> {right}\n")).collect();
        let header = if is_cpfg {
            "Lsystem: 1\n"
        } else {
            "width: 0.2\ntropism: (0, -1, 0)\nblade l = (0, 0) (0.5, 0.3) (1, 0)\n"
        };
        format!("{header}axiom: F A {axiom} B\n{productions}homomorphism\nmaximum depth: 1\nB --> {b}\nC --> {c}\n")
    })
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn random_grammars_meet_their_steps((is_cpfg, text) in any::<bool>().prop_flat_map(|cpfg| (Just(cpfg), grammar(cpfg))), step in 0..3u32) {
        meets_its_steps(&text, is_cpfg, step)?;
    }

    #[test]
    fn random_grammars_with_travellers_meet_their_steps(text in grammar(false), step in 0..3u32) {
        let travelling = text.replace("axiom: F A", "C < F --> F C\nG > C --> C G\nC --> *\naxiom: C F G C F A");
        // Without polygons: a twisted one has no single surface, and may change its triangles as a corner leaves.
        meets_its_steps(&travelling.replace(['{', '}'], ""), false, step)?;
    }
}

fn meets_its_steps(text: &str, is_cpfg: bool, step: u32) -> Result<(), TestCaseError> {
    let view = "line style: cylinder\ninitial line width: 0.2 shaded\ntropism: T: 0 1 0 E: 0.1\n";
    let files = florigen_growth::MemoryFiles::default().with("m.l", text).with("m.v", view).with("m.lsys", text);
    let path = std::path::Path::new(if is_cpfg { "m.l" } else { "m.lsys" });
    let mut timeline = Timeline::new(florigen_growth::load(&files, path, &Options::default()).into_model().unwrap());
    let (distance, area) = gap_at_ends(&mut timeline, step, 0.002);
    prop_assert!(distance < 0.05 && area < 0.1, "{distance} of its size, {area} of its area");
    // A jump, unlike quick growth, does not shrink with the margin.
    let (distance, area) = gap_at_ends(&mut timeline, step, 0.000_01);
    prop_assert!(distance < 0.005 && area < 0.02, "{distance} of its size, {area} of its area");
    Ok(())
}

#[test]
fn internodes_lengthen_and_angles_open_evenly() {
    let scene = grown("axiom: F(1) +(20) F(1)\nF(l) -> F(3*l)\n+(a) -> +(a + 40)").scene(0.25).unwrap();
    let turned = Vec3::new(-30f32.to_radians().sin(), 30f32.to_radians().cos(), 0.0);
    assert!(scene.segments[1].end.abs_diff_eq(1.5 * (Vec3::Y + turned), 1e-5), "{:?}", scene.segments);
}

#[test]
fn colours_blend() {
    let scene = grown("material a = #ff0000\nmaterial b = #0000ff\naxiom: ;(a) F\n;(c) -> ;(b)").scene(0.25).unwrap();
    assert_eq!(scene.materials[scene.segments[0].materials[0] as usize].front.diffuse, Vec3::new(0.75, 0.0, 0.25));
}

#[test]
fn conditions_see_only_whole_steps() {
    let mut timeline = grown("axiom: A(0)\nA(n) -> A(n+1)\nhomomorphism\nA(n) : n == 1 -> F(2)\nA(n) : n == 2 -> F(4)");
    assert_eq!(timeline.scene(1.5).unwrap().segments[0].end, Vec3::Y * 3.0);
}

#[test]
fn a_cpfg_model_moves_between_steps_unchanged() {
    let model = loaded("m.l", "Lsystem: 1\nAxiom: F\nF --> FF\nendlsystem", &Options::default()).into_model().unwrap();
    assert!((Timeline::new(model).scene(2.5).unwrap().bounds.max.y - 2f32.powf(2.5)).abs() < 0.02);
}
