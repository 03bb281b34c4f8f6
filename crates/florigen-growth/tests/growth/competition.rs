//! The senses in which `?E` modules compete, in both dialects.

use std::path::Path;

use florigen_growth::{MemoryFiles, Options, Timeline, load};
use proptest::prelude::*;

use crate::{parameters, seeded, word};

const ANSWERS: &str = "?E(x) -> R(x)";

fn firsts(word: &str) -> Vec<f64> {
    parameters(word, "R").iter().map(|values| values[0]).collect()
}

fn in_lsys(sense: &str, axiom: &str) -> Vec<f64> {
    firsts(&word(&format!("environment: {sense}\naxiom: {axiom}\n{ANSWERS}"), 1))
}

fn in_cpfg(program: &str, settings: &str, axiom: &str) -> Vec<f64> {
    let files = MemoryFiles::default()
        .with("m.l", format!("Lsystem: 1\nderivation length: 1\nAxiom: {axiom}\n?E(x) --> R(x)\nendlsystem"))
        .with("LSspecifications", "cpfg: -e own.e m.l")
        .with("own.e", format!("executable: {program} own.spec\nturtle position: %g %g %g"))
        .with("own.spec", settings);
    let model = load(&files, Path::new("m.l"), &Options::default()).into_model().unwrap();
    firsts(&Timeline::new(model).word(1).unwrap())
}

#[test]
fn the_more_vigorous_of_two_near_rivals_lives() {
    let axiom = "+(90)?E(1)f(1)?E(2)f(5)?E(1)";
    assert_eq!(in_lsys("rivals 2", axiom), [0.0, 1.0, 1.0]);
    assert_eq!(in_cpfg("honda81", "radius: 2", axiom), [0.0, 1.0, 1.0]);
}

#[test]
fn the_larger_of_two_crowns_that_overlap_dominates() {
    let axiom = "+(90)?E(1)f(2)?E(1.5)f(5)?E(1)";
    assert_eq!(in_lsys("dominance", axiom), [0.0, 1.0, 1.0]);
    assert_eq!(in_cpfg("ecosystem", "", axiom), [0.0, 1.0, 1.0]);
}

#[test]
fn each_cluster_above_passes_its_share_of_the_light() {
    let settings = "transmittance: 0.5\nsource direction: 0 1 0 1";
    let axiom = "?E(1)f(3)?E(1)f(3)?E(1)";
    assert_eq!(in_cpfg("chiba", settings, axiom), [0.25, 0.5, 1.0]);
    let under_the_sky = in_lsys("foliage 0.5", axiom);
    assert!(under_the_sky.is_sorted() && under_the_sky[0] < 1.0 && under_the_sky[2] > 0.99, "{under_the_sky:?}");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_index_finds_every_rival(buds in prop::collection::vec((0..20i32, 0..20i32, 1..50i32), 1..60)) {
        let axiom: String = buds.iter().map(|(x, y, vigour)| format!("[f({y})-(90)f({x})?E({vigour})]")).collect();
        let lives = |bud: usize| {
            let is_near = |other: usize| (buds[bud].0 - buds[other].0).pow(2) + (buds[bud].1 - buds[other].1).pow(2) <= 12;
            !(0..buds.len()).any(|other| other != bud && is_near(other) && buds[other].2 >= buds[bud].2)
        };
        let wanted: Vec<f64> = (0..buds.len()).map(|bud| f64::from(lives(bud))).collect();
        prop_assert_eq!(in_lsys("rivals 3.5", &axiom), wanted);
    }
}
