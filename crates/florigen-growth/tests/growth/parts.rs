//! Large plants are drawn in parts on every core. A walk in order is the reference.

use florigen_growth::internal::frame_parts;
use florigen_growth::{Colouring, Halt, MemoryFiles, Options, Scene, Timeline, load};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{grown, loaded, seeded};

/// A production with an effect makes the whole word be read in order, even if it never applies.
fn in_order(text: &str) -> String {
    format!("{text}\nZ : 1 {{printf(\"\");}} -> F")
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn assert_same(ours: &Scene, theirs: &Scene, text: &str) {
    let rest = |scene: &Scene| (scene.bounds, scene.turtle_bounds, scene.drawn_segments, scene.non_finite);
    assert!(ours.segments == theirs.segments && ours.instances == theirs.instances, "{text}");
    assert!(ours.mesh == theirs.mesh && ours.labels == theirs.labels && ours.materials == theirs.materials, "{text}");
    assert!(
        ours.tree.nodes() == theirs.tree.nodes() && ours.tubes == theirs.tubes && ours.sheets == theirs.sheets,
        "{text}"
    );
    assert_eq!(rest(ours), rest(theirs), "{text}");
}

fn commands(most: usize) -> impl Strategy<Value = String> {
    let commands = [
        "F(x)",
        "F",
        "f(0.2)",
        "+(20+9*x)",
        "&(ran(50))",
        "/(137)",
        "!(0.1*x)",
        ";(0, 1, x/7)",
        "@;(1)",
        "_(0.1)",
        "$",
        "@Di(0.9)",
        "@!(4)",
        "@O(x)",
        "~leaf",
        "@bc",
        "@L(\"%g\", x)",
        "@Gs",
        "F@Gc(2)",
        "{.+f(x).+f.}",
        "{(3).F.+F.F.}",
        "[@M(x, 1, 2) F]",
        "[+F(x)]",
    ];
    prop::collection::vec(select(commands.to_vec()), 0..most).prop_map(|commands| commands.join(" "))
}

/// A tree of some 25,000 commands at step 7, whose branches grow, change their form and are shed.
fn tree([stem, side, young, old, tip]: &[String; 5], header: &str) -> String {
    format!(
        "{header}\nmaterial a = #806040\nmaterial b = #40c040\ntropism: (0, -1, 0) elasticity 0\naxiom: A(1)
A(x) -> I(x) [&(40) {side} A(0.8*x)] /(90) [B(0) ^(30) A(0.7*x)] {stem} A(0.9*x)\nI(x) -> I(x + 1)
B(n) : n == 2 && ran(1) < 0.2 -> %\nB(n) -> B(n + 1)
homomorphism\nI(x) : x < 2 -> {young} F(x)\nI(x) -> F(x) {old}\nA(x) -> [{tip}] repeat(4)( [+] )"
    )
}

proptest! {
    #![proptest_config(seeded(14))]

    #[test]
    fn parts_make_the_same_scene_on_any_number_of_threads(
        pieces in prop::array::uniform5(commands(5)),
        header in select(vec!["", "", "mechanics: stiffness 1e12"]),
        colouring in select(vec![Colouring::Materials, Colouring::Materials, Colouring::Order, Colouring::Stress]),
        threads in 1..5usize,
    ) {
        let text = tree(&pieces, header);
        let [mut divided, mut whole] = [&text, &in_order(&text)].map(|text| grown(text));
        [&mut divided, &mut whole].into_iter().for_each(|timeline| timeline.set_colouring(colouring));
        for time in [7.0, 6.4] {
            assert_same(&on_threads(threads, || divided.scene(time).unwrap()), &whole.scene(time).unwrap(), &text);
        }
        prop_assert!(frame_parts(&divided, 6) > Some(1) && frame_parts(&whole, 6) == Some(1), "{}", text);
        prop_assert_eq!(divided.prepare_frames(6), Ok(true));
        divided.scene(0.5).unwrap();
        assert_same(&divided.scene(6.7).unwrap(), &whole.scene(6.7).unwrap(), &text);
    }
}

#[test]
fn what_outlasts_a_branch_is_carried_across_the_whole_word() {
    let growth = "A -> F [+(30) A] [&(30) X A] /(70) A\nhomomorphism";
    let models = [
        format!("axiom: {{ . A }}\n{growth}\nX -> ."),
        format!("axiom: O A C\n{growth}\nO -> {{\nC -> }}\nX -> ."),
        format!("axiom: [@PS(1)] A @PD(1)\n{growth}\nX -> repeat(16, i)( @PC(1, floor(i/4), i % 4) f(0.1) +(9) )"),
    ];
    for text in models {
        for time in [8.0, 7.5] {
            let [ours, theirs] = [&text, &in_order(&text)].map(|text| grown(text).scene(time).unwrap());
            assert!(!theirs.mesh.triangles.is_empty(), "{text}");
            assert_same(&ours, &theirs, &text);
        }
    }
}

#[test]
fn a_divided_plant_senses_what_it_does_in_order() {
    for query in ["", "?P(0, 0, 0)"] {
        let text = format!(
            "environment: light\nenvironment: crowding 1.5\naxiom: A ?E(0, 0)
A -> F [+(35) A ?E(0, 0) {query}] /(80) [&(30) A ?E(0, 0)] A\nhomomorphism\nA -> [&(50) ~leaf]"
        );
        let [ours, theirs] = [&text, &in_order(&text)].map(|text| grown(text).columns(8).unwrap());
        assert!(theirs.values("?E", 0).any(|light| light > 0.0 && light < 0.9));
        assert!(ours.parameters() == theirs.parameters(), "{text}");
    }
}

#[test]
fn a_placed_plant_hangs_from_its_own_twig_in_every_part() {
    let text =
        "plant sprig = \"sprig.lsys\"\naxiom: A\nA -> F [+(30) A] [&(30) A] /(70) A\nhomomorphism\nA -> F ~sprig";
    let files = MemoryFiles::default().with("m.lsys", text).with("sprig.lsys", "axiom: F");
    let mut timeline = Timeline::new(load(&files, "m.lsys".as_ref(), &Options::default()).into_model().unwrap());
    for time in [8.0, 7.5] {
        let tree = &timeline.scene(time).unwrap().tree;
        assert!(tree.nodes()[1..].iter().all(|node| tree.node(node.parent).end.distance(node.start) < 1e-4));
    }
    assert!(frame_parts(&timeline, 7) > Some(1));
}

#[test]
fn a_divided_plant_warns_and_keeps_to_its_limits_like_any_other() {
    let text = "var a[2]\naxiom: A\nA -> I [+A] [-A] A\nhomomorphism\nI -> F(1 + a[5])";
    let mut timeline = grown(text);
    // Each step triples the apices, and each apex leaves one internode.
    assert_eq!(timeline.scene(9.0).unwrap().drawn_segments, (3usize.pow(9) - 1) / 2);
    assert_eq!(timeline.take_output().warnings.len(), 1);

    let mut options = Options::default();
    options.limits.memory_bytes = 1 << 20;
    let model = loaded("m.lsys", &text.replace("F(1 + a[5])", "FFFFF"), &options).into_model().unwrap();
    let Err(Halt::Fault(fault)) = Timeline::new(model).scene(9.0) else { panic!("49,205 segments fit in 1 MB") };
    assert_eq!(fault.message, "step 9 passes the limit of 1 MB of memory");
}

#[test]
fn frames_are_made_ready_only_in_silence_and_within_the_budget() {
    let text = "axiom: A\nA -> F [+A] [-A] A\nhomomorphism";
    for mut timeline in [grown(text), grown(&in_order(text))] {
        assert_eq!([2, 8].map(|step| timeline.prepare_frames(step)), [Ok(false), Ok(true)]);
        timeline.set_budget(1 << 16);
        assert_eq!(timeline.prepare_frames(8), Ok(false));
    }
    let mut printing = grown(&format!("{text}\nA : 1 {{printf(\".\");}} -> F"));
    assert_eq!((printing.prepare_frames(8), printing.take_output().console.len()), (Ok(false), 0));
    printing.scene(8.5).unwrap();
    assert_eq!(printing.take_output().console.len(), 3usize.pow(8) + 3usize.pow(9));
}
