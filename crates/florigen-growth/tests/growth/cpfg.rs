//! cpfg's dialect and companion files. The probes' answers are cpfg's own.

use std::path::Path;

use florigen_growth::{Disk, FileWrite, Loaded, MemoryFiles, Options, Timeline, load, locate};
use glam::Vec3;

use crate::{interpreted, loaded, parameters, with_settings};

#[test]
fn every_probe_gives_cpfgs_strings() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/probes");
    let probes: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "l")
        .collect();
    assert!(probes.len() > 50);
    for path in probes {
        let mut timeline = Timeline::new(load(&Disk, &path, &Options::default()).into_model().unwrap());
        let step = timeline.model().derivation_length();
        let answer = |kind: &str| std::fs::read_to_string(path.with_extension(kind)).map(|text| text.trim().to_owned());
        assert_eq!(timeline.word(step).unwrap(), answer("derived").unwrap(), "{}", path.display());
        answer("interpreted")
            .into_iter()
            .for_each(|answer| assert_eq!(interpreted(&mut timeline, step), answer, "{}", path.display()));
    }
}

const MODEL: &str =
    "#define LEN 2\n#define UNUSED 1\nLsystem: 1\nderivation length: 4\nAxiom: ;(1)+F(LEN)\nendlsystem\n";

fn map(colour: [u8; 3]) -> Vec<u8> {
    colour.repeat(256)
}

fn open(files: &MemoryFiles, name: &str, options: &Options) -> Loaded {
    load(files, &locate(files, Path::new(name)).unwrap(), options)
}

/// The tip of the one segment, and its colour.
fn drawing(loaded: Loaded) -> (Vec3, Vec3) {
    let scene = Timeline::new(loaded.into_model().unwrap()).scene(0.0).unwrap();
    (scene.segments[0].end.round(), scene.materials[scene.segments[0].materials[0] as usize].front.diffuse)
}

#[test]
fn companions_come_from_options_then_specifications_then_the_stem_then_the_only_one() {
    let mut files = MemoryFiles::default()
        .with("o/m.l", MODEL)
        .with("o/only.v", "angle increment: 90")
        .with("o/only.map", map([255, 0, 0]));
    files = files.with("o/panel.v", "panel name: View");
    assert_eq!(drawing(open(&files, "o", &Options::default())), (Vec3::NEG_X * 2.0, Vec3::X));
    files = files.with("o/M.V", "angle increment: 180").with("o/m.map", map([0, 255, 0]));
    assert_eq!(drawing(open(&files, "o/m.l", &Options::default())), (Vec3::NEG_Y * 2.0, Vec3::Y));
    files = files
        .with("o/specifications", "*\nmodel:\n\tcpfg -w 300 500 -m b.map m.l s.v\n")
        .with("o/s.v", "angle factor: -4")
        .with("o/b.map", map([0, 0, 255]));
    assert_eq!(drawing(open(&files, "o", &Options::default())), (Vec3::X * 2.0, Vec3::Z));
    let mut options = Options::default();
    options.companions.view = Some("o/only.v".into());
    options.companions.colour_maps = vec!["o/m.map".into()];
    assert_eq!(drawing(open(&files, "o", &options)), (Vec3::NEG_X * 2.0, Vec3::Y));
}

#[test]
fn missing_and_damaged_companions_are_warnings_and_are_watched() {
    let view = "surface: l gone.s 1\nfunction: bad.func\ncontour: 1 gone.con\ntexture: F: bad.png\nangle increment: ?\n#include \"gone.h\"";
    let files = MemoryFiles::default()
        .with("m.l", MODEL)
        .with("m.v", view)
        .with("bad.func", "points: 2\n0 0")
        .with("bad.png", "x")
        .with("m.map", "short");
    let result = open(&files, "m.l", &Options::default());
    assert_eq!(result.diagnostics.len(), 7, "{:#?}", result.diagnostics);
    assert!(
        result.model.is_some()
            && ["gone.s", "bad.func", "m.a"].iter().all(|name| result.watched.contains(&name.into()))
    );
}

#[test]
fn a_define_is_a_slider_with_its_panels_range_and_an_animation_sets_the_timeline() {
    let files = (MemoryFiles::default()
        .with("o/m.l", MODEL)
        .with("o/m.a", "first frame: 2\nlast frame: 9\nswap interval: 50"))
    .with("o/specifications", "*\n\tcpfg m.l m.v m.a\n\tpanel p.l | awkped m.l\n")
    .with("o/p.l", "panel name: P\ntype: SLIDER\nname: Length\nmin/max: 5 80\nvalue: 20\nmessage: d LEN %d 10\n");
    let result = open(&files, "o", &with_settings(&[("LEN", "7")]));
    let [length] = &result.parameters[..] else { panic!("{:?}", result.parameters) };
    assert_eq!((length.range.clone(), length.step, length.default, length.value), (0.5..=8.0, Some(0.1), 2.0, 7.0));
    let model = result.into_model().unwrap();
    assert_eq!((model.playback().steps.clone(), model.playback().steps_per_second), (2..=9, 2.0));
    assert_eq!(Timeline::new(model).word(0).unwrap(), ";(1)+F(7)");
}

fn word(text: &str, step: u32) -> String {
    Timeline::new(loaded("m.l", text, &Options::default()).into_model().unwrap()).word(step).unwrap()
}

#[test]
fn cpfgs_bugs_are_left_out() {
    assert_eq!(
        word("derivation length: (1+1)*2\nAxiom: A(5%0, (2+3)||0, 10+(1<2 ? 2+1 : 7), Z) warnings", 0),
        "A(0,1,13,4)warnings"
    );
    assert_eq!(word("#define X Y\nAxiom: 'X A[B]\nA > [B= --> a", 1), "'Ya[B]");
}

#[test]
fn faults_that_cpfg_forgives_are_forgiven() {
    assert_eq!(word("Define: {array a[2] = {1,2};}\nAxiom: A(3/0, a[7], nothing) ] [", 0), "A(3,2,0)][");
    assert_eq!(word("Axiom: AB\ndecomposition\nAB --> c", 1), "c");
    assert_eq!(word("EndEach: {if (Q == 2) {stop(0);}}\nAxiom: A\nA --> FA", 5), "FFA");
}

#[test]
fn a_model_can_only_ask_to_write_and_never_runs_a_program() {
    let text = "Start: {in = fopen(\"d.txt\", \"r\"); fscanf(in, \"%lf %lf\", &x, &y); out = fopen(\"o.txt\", \"w\"); fprintf(out, \"%g\", x+y);}
Axiom: @S(\"rm x\") ?E(1)";
    let result =
        load(&MemoryFiles::default().with("m.l", text).with("d.txt", "1.5 2\n"), Path::new("m.l"), &Options::default());
    for wanted in ["never does", "no `.e` file"] {
        assert!(result.diagnostics.iter().any(|warning| warning.message.contains(wanted)));
    }
    let mut timeline = Timeline::new(result.into_model().unwrap());
    timeline.scene(0.0).unwrap();
    assert_eq!(timeline.take_output().writes[1], FileWrite::Text { name: "o.txt".into(), text: "3.5".into() });
}

/// POSIX `drand48`, from its first state.
fn drand48() -> impl Iterator<Item = f64> {
    let next = |state: &u64| Some(state.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) % (1 << 48));
    std::iter::successors(Some(0x330E), next).skip(1).map(|state| state as f64 / 2f64.powi(48))
}

/// Each step keeps one random number, and the homomorphism gives `A` this successor.
fn asking_an_environment(form: &str, view: &str) -> Timeline {
    let text = format!(
        "Lsystem: 1\nderivation length: 4\nAxiom: A?E(1)\nA --> AR(ran(1))\nhomomorphism\nA --> {form}\nendlsystem"
    );
    let files = MemoryFiles::default()
        .with("m.l", text)
        .with("m.v", view)
        .with("LSspecifications", "cpfg: -e m.e m.l m.v")
        .with("m.e", "executable: honda81");
    Timeline::new(open(&files, "m.l", &Options::default()).into_model().unwrap())
}

/// Whether each step up to this one has its number from after so many draws by the homomorphism.
fn has_drawn_after(timeline: &mut Timeline, step: u32, draws: usize) -> bool {
    let kept = parameters(&timeline.word(step).unwrap(), "R");
    let wanted = drand48().skip(draws).step_by(draws + 1);
    kept.len() == step as usize && kept.iter().rev().zip(wanted).all(|(kept, wanted)| (kept[0] - wanted).abs() < 1e-6)
}

#[test]
fn the_homomorphism_draws_from_the_stream_each_time_that_an_environment_is_asked() {
    // Neither a branch nor a colour changes where the query is.
    for (form, draws) in [("F", 0), ("F(ran(1))", 1), ("[f(ran(1))];(ran(9))F", 2)] {
        for view in ["", "environment display: before"] {
            let mut timeline = asking_an_environment(form, view);
            timeline.set_budget(0);
            for step in [4, 1, 3, 0, 2, 4] {
                timeline.scene(f64::from(step) + 0.5).unwrap();
                assert!(has_drawn_after(&mut timeline, step, draws), "{form} with `{view}` at step {step}");
            }
            let mut edited = asking_an_environment(&format!("{form}[#(ran(1))]"), view);
            edited.take_over(timeline);
            assert!(has_drawn_after(&mut edited, 4, draws + 1), "{form} with `{view}`");
        }
    }
}

#[test]
fn a_seed_in_the_shots_file_acts_as_one_from_outside() {
    let model = "Lsystem: 1\nSeed: 3\nderivation length: 0\nAxiom: A(ran(1))\nendlsystem";
    let files = MemoryFiles::default().with("m.l", model).with("m.shots", "seed: 7");
    let loaded = open(&files, "m.l", &Options::default());
    assert!(loaded.diagnostics.iter().any(|said| said.message.contains("this seed has no effect")));
    let word = Timeline::new(loaded.into_model().unwrap()).word(0).unwrap();
    // The first number of `drand48` after `srand48(7)`.
    let state = ((7u64 << 16) + 0x330E).wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) % (1 << 48);
    assert!((parameters(&word, "A")[0][0] - state as f64 / 2f64.powi(48)).abs() < 1e-6);
}
