//! `shot:` and `wind:` lines, and the track of a module.

use std::path::Path;

use florigen_growth::{Aim, Halt, MemoryFiles, Options, Sphere, Subject, Timeline, load};
use glam::Vec3;

use crate::{grown, loaded, word};

/// The shoot rises by 1 in each step. At step 10 it makes a bud beside its tip, which swells, and is shed at step 20.
const SHOOT: &str = "module Bud, Flower\nderivation length: 30\naxiom: A
A : step == 10 -> F [-(90) f(2) Bud] A\nA -> F A\nBud -> Flower(0)\nFlower(n) : n < 8 -> Flower(n + 1)\nFlower(n) -> *
homomorphism\nBud -> @O(0.5)\nFlower(n) -> @O(1)";

fn aim(text: &str) -> Aim {
    text.parse().unwrap()
}

fn sphere(timeline: &mut Timeline, text: &str, time: f64) -> Sphere {
    timeline.sphere_around(&aim(text), time).unwrap()
}

#[test]
fn a_module_without_a_form_stands_for_the_rest_of_its_branch() {
    let mut timeline = grown("module Head, Ball\naxiom: !(0) F [Head Ball F(4)] F(9)\nhomomorphism\nBall -> @O(1)");
    let [head, ball] = ["Head", "Ball"].map(|text| sphere(&mut timeline, text, 0.0).radius);
    assert!((head - 2.25).abs() < 0.01 && (ball - 0.5).abs() < 0.01, "{head} {ball}");
}

#[test]
fn a_module_is_framed_with_what_it_carries() {
    let mut timeline = grown("module Stem\naxiom: !(0) F [-(90) Stem F(3)] Stem\nhomomorphism\nStem -> F");
    let [branch, tip] = ["Stem", "Stem:2"].map(|text| sphere(&mut timeline, text, 0.0));
    assert!(branch.centre.abs_diff_eq(Vec3::new(2.0, 1.0, 0.0), 1e-5) && (branch.radius - 2.0).abs() < 1e-5);
    assert!(tip.centre.abs_diff_eq(1.5 * Vec3::Y, 1e-5) && (tip.radius - 0.5).abs() < 1e-5);

    let target = timeline.targets(0).unwrap().pop().unwrap();
    for text in [target.to_string(), format!("{:016x}", target.key), Aim::from(&target).to_string()] {
        assert_eq!(sphere(&mut timeline, &text, 0.0), tip);
    }
}

#[test]
fn a_track_rides_the_apex_holds_the_flower_and_stays_where_it_fell() {
    let mut timeline = grown(SHOOT);
    let track = timeline.track(&aim("Flower"), 30, 0..=30).unwrap();
    assert!(track.at(4.0).centre.distance(Vec3::new(0.0, 4.0, 0.0)) < 0.05);
    for time in [15.0, 25.0, 99.0] {
        assert!(track.at(time).centre.distance(Vec3::new(2.0, 10.0, 0.0)) < 0.02, "{time}");
    }
    assert!((track.at(15.0).radius - 0.5).abs() < 0.02);
    for time in (100..190).map(|tenths| f64::from(tenths) / 10.0) {
        let seen = sphere(&mut timeline, "Flower", time);
        let framed = track.at(time);
        assert!(seen.centre.distance(framed.centre) + seen.radius <= 1.02 * framed.radius, "{time}");
    }
    // The bud appears 2 to the side at once, and the camera's speed must not jump by a tenth of that in a tenth of a step.
    let places: Vec<Vec3> = (0..300).map(|tenths| track.at(f64::from(tenths) / 10.0).centre).collect();
    assert!(places.windows(3).all(|three| (three[0] - 2.0 * three[1] + three[2]).length() < 0.05));
}

#[test]
fn a_track_ends_where_the_growth_fails() {
    let mut options = Options::default();
    options.limits.modules = 40;
    let model = loaded("m.lsys", "derivation length: 9\naxiom: A\nA -> F [+A] A", &options).into_model().unwrap();
    assert!(Timeline::new(model).track(&aim("F"), 9, 0..=9).unwrap().at(2.0).radius > 0.5);
}

#[test]
fn a_module_that_is_never_there_is_an_error_with_a_hint() {
    for (text, hint) in [("Flowr", "did you mean `Flower`"), ("Flower:2", "is 1"), ("0123456789abcdef", "choose")] {
        let Err(Halt::Fault(fault)) = grown(SHOOT).track(&aim(text), 30, 0..=30) else { panic!("{text}") };
        assert!(fault.hint.unwrap().contains(hint), "{text}");
    }
    assert!(["", ":", "Flower:0", "Flower:x"].iter().all(|text| text.parse::<Aim>().is_err()));
}

#[test]
fn shots_are_read_in_the_order_of_their_steps() {
    let text = "param late = 9\naxiom: F\nwind: late/6\nbackdrop: #ff0033
shot: step late target (1, 2, 3) distance 4\nshot: step 2 target F:1 azimuth -30\n  aperture 1 focus (0, 0, 1)";
    let model = grown(text).model().clone();
    let [early, late] = model.shots() else { panic!() };
    assert_eq!((early.step, early.azimuth, early.aperture), (2.0, Some(-30.0), Some(1.0)));
    assert_eq!((&early.target, &early.focus), (&Some(Subject::Module(aim("F"))), &Some(Subject::Point(Vec3::Z))));
    assert_eq!(
        (late.step, late.distance, &late.target),
        (9.0, Some(4.0), &Some(Subject::Point(Vec3::new(1.0, 2.0, 3.0))))
    );
    assert_eq!((model.staging().wind, model.staging().backdrop_colour), (1.5, Some(Vec3::new(1.0, 0.0, 0.2))));
}

#[test]
fn faulty_lines_say_what_is_wrong() {
    for (line, wanted) in [
        ("shot: azimuth 3", "no step"),
        ("shot: 3", "needs a word"),
        ("shot: step 1 distance 0", "not above 0"),
        ("shot: step 1 target F:0", "names no module"),
        ("camera: distance 3", "go together"),
        ("wind:", "needs a value"),
        ("backdrop: 3", "expected a colour"),
    ] {
        let fault = loaded("m.lsys", &format!("axiom: F\n{line}"), &Options::default()).into_model().err().expect(line);
        assert!(fault.message.contains(wanted) && fault.span.is_some(), "{line}: {fault}");
    }
}

#[test]
fn a_cpfg_model_has_its_shots_beside_it() {
    let model = "Lsystem: 1\nderivation length: 1\nAxiom: F\nendlsystem\n";
    let files = MemoryFiles::default().with("m.l", model).with("m.shots", "wind: 2\nshot: step 1 target F\n");
    let model = load(&files, Path::new("m.l"), &Options::default()).into_model().unwrap();
    assert_eq!((model.shots().len(), model.staging().wind), (1, 2.0));
}

#[test]
fn older_models_may_have_modules_named_wind_and_shot() {
    assert_eq!(word("module wind, shot\naxiom: wind A\nwind: 1 > 0\n  -> shot\nA -> F\n  shot: 1", 1), "shotFshot");
}
