//! What a plant feels of its organs is apart from how they are drawn.

use std::sync::{Arc, Mutex};

use florigen_growth::{Environment, Options, Query, Scene, Timeline};

use crate::{drawn, grown, loaded};

const SHAPES: &str = "blade b = (0, 0) (0.4, 0.3) (1, 0) cup 40 arch 30 wave 0.1
solid s = (0, 0) (0.5, 0.3) (1, 0) ribs 5";

#[test]
fn a_shape_is_drawn_the_same_whatever_the_plant_feels() {
    let plant = format!("{SHAPES}\naxiom: F ?E(0) ~b ~s ~leaf ~petal ~bud");
    let plain = drawn(&plant);
    for world in ["mechanics: gravity 0", "environment: light", "environment: crowding 1"] {
        let feeling = drawn(&format!("{world}\n{plant}"));
        assert_eq!(feeling.organs().count(), 5);
        for ((shape, _), (plain_shape, _)) in feeling.organs().zip(plain.organs()) {
            assert!(shape.has_form_of(plain_shape), "{} with {world}", shape.name);
        }
        assert!(feeling.bounds.size().abs_diff_eq(plain.bounds.size(), 1e-4), "{world}");
    }
}

/// Keeps the scene that it was last shown.
#[derive(Clone, Default)]
struct Witness(Arc<Mutex<Scene>>);

impl Environment for Witness {
    fn respond(&self, _: u32, plant: &Scene, _: &mut [Query<'_>]) {
        *self.0.lock().unwrap() = plant.clone();
    }
}

#[test]
fn an_environment_is_shown_stand_ins_of_about_the_organs_size() {
    let witness = Witness::default();
    let mut options = Options::default();
    options.extensions.add_environment("witness", witness.clone());
    let text = format!("environment: \"witness\"\n{SHAPES}\naxiom: F ?E(0) ~b ~s\n?E(x) -> ?E(x)");
    let mut timeline = Timeline::new(loaded("m.lsys", &text, &options).into_model().unwrap());
    let shown = timeline.scene(1.0).unwrap();
    let felt = witness.0.lock().unwrap();
    assert_eq!(felt.organs().count(), 2);
    for ((stand_in, _), (shape, _)) in felt.organs().zip(shown.organs()) {
        assert!(stand_in.name == shape.name && stand_in.is_solid == shape.is_solid);
        assert!(stand_in.mesh != shape.mesh, "{}", shape.name);
        assert!(stand_in.mesh.bounds().size().abs_diff_eq(shape.mesh.bounds().size(), 0.06), "{}", shape.name);
    }
}

#[test]
fn an_edit_keeps_the_steps_unless_it_changes_a_stand_in() {
    let text = format!("mechanics: stiffness 1e5\n{SHAPES}\nderivation length: 2\naxiom: -(80) A\nA -> F [~b] [~s] A");
    // Only a corolla has waves.
    for (from, to, is_kept) in [("ribs 5", "ribs 5 waves 4", true), ("ribs 5", "ribs 6", false), ("30", "60", false)] {
        let mut before = grown(&text);
        before.scene(2.0).unwrap();
        assert_eq!(grown(&text.replace(from, to)).take_over(before), is_kept, "{to}");
    }
}
