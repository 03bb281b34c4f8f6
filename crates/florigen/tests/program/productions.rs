//! Productions as pictures, driven by the panel's labels.

use egui::{Key, PointerButton, Pos2, Role};
use egui_kittest::kittest::Queryable;

use crate::Folder;
use crate::editing::editing;
use crate::viewer::Viewer;

const START: &str = "derivation length: 3\naxiom: A\n";

/// Opens a model with these productions, and shows the last of them.
fn picture_of(productions: &str) -> (Viewer, Folder) {
    let (mut viewer, folder) = editing(&format!("{START}{productions}"));
    viewer.click("Production");
    (viewer, folder)
}

impl Viewer {
    fn click_all(&mut self, labels: &[&str]) {
        for label in labels {
            self.0.get_all_by_label(label).next().unwrap().click();
            self.0.run_steps(4);
        }
        self.settle();
    }

    fn productions(&mut self) -> String {
        self.app().text().split_once(START).unwrap().1.to_owned()
    }

    fn middle_of(&self, label: &str) -> Pos2 {
        self.0.get_by_label(label).rect().center()
    }
}

#[test]
fn a_raceme_is_built_without_typing() {
    let (mut viewer, _folder) = picture_of("A -> A");
    viewer.click_all(&["Base", "Segment", "Roll", "Left branch", "Module", "Add ~bud"]);
    assert_eq!(viewer.productions(), "A -> F /(137.5) [+(45) F ~bud] A");
    assert_eq!(viewer.app().plant().unwrap().1.organs().count(), 3);
    viewer.click_all(&["Remove branch"]);
    assert_eq!(viewer.productions(), "A -> F /(137.5) A");
    viewer.command(Key::Z);
    assert_eq!(viewer.productions(), "A -> F /(137.5) [+(45) F ~bud] A");
}

#[test]
fn a_cyme_is_built_without_typing() {
    let (mut viewer, _folder) = picture_of("A -> F A");
    viewer.click_all(&["Part A", "Remove", "Module", "Add ~bud"]);
    for branch in ["Left branch", "Right branch"] {
        viewer.click_all(&["Part F", branch, "Module", "Add A"]);
    }
    assert_eq!(viewer.productions(), "A -> F [-(45) F A] [+(45) F A] ~bud");
    assert_eq!(viewer.app().plant().unwrap().1.organs().count(), 1 + 2 + 4);
}

#[test]
fn a_drag_turns_and_stretches_as_one_step_of_undo() {
    let written = "A -> G(2) /* kept */ [+(30)  F(1)] A";
    let (mut viewer, _folder) = picture_of(written);
    let fork = viewer.middle_of("Tip of G(2)");
    let tip = viewer.middle_of("Tip of F(1)");
    // The branch is dragged until it is level, on the other side, and half as long again.
    viewer.drag(PointerButton::Primary, tip, fork + egui::vec2(1.5 * tip.distance(fork), 0.0));
    assert_eq!(viewer.productions(), "A -> G(2) /* kept */ [-(90)  F(1.5)] A");
    viewer.command(Key::Z);
    assert_eq!(viewer.productions(), written);

    let tip = viewer.middle_of("Tip of A");
    viewer.drag(PointerButton::Primary, tip, fork + egui::vec2(40.0, -40.0));
    assert_eq!(viewer.productions(), written.replace("] A", "] -(45) A"));
}

#[test]
fn context_is_shown_and_what_cannot_be_drawn_is_left_alone() {
    let written = "B < A > [C] : step > 1 -> !(0.1) +(step) F(step) @v : 2";
    let (mut viewer, _folder) = picture_of(written);
    for label in ["Context B", "Context C", "Predecessor A", "Part F(step)", "Only if step > 1", "Not drawn: !(0.1) @v"]
    {
        assert!(viewer.says(label), "{label}");
    }
    assert!(!viewer.says("Tip of"));
    viewer.click_all(&["Part F(step)", "Segment"]);
    assert_eq!(viewer.productions(), written.replace("F(step)", "F(step) F"));
}

#[test]
fn a_new_module_is_declared_and_gets_a_production_of_its_own() {
    let (mut viewer, _folder) = picture_of("A -> F A");
    viewer.click_all(&["Part F", "Module"]);
    viewer.type_into(Role::TextInput, "New module", "Leaf");
    viewer.press(Key::Enter);
    viewer.click_all(&["Give it a production", "Part Leaf", "Remove", "Module", "Add ~leaf"]);
    assert_eq!(viewer.productions(), "module Leaf\nA -> F Leaf A\nLeaf -> ~leaf");
    viewer.click_all(&["Go to…", "axiom: A", "Segment"]);
    assert!(viewer.app().text().contains("axiom: F A\n"));
}
