//! The editor, driven by keys, its menu and the pointer.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, vec2};
use egui_kittest::kittest::Queryable;

use crate::Folder;
use crate::viewer::Viewer;

/// Opens a text in the editor, with the cursor at its end.
pub fn editing(text: &str) -> (Viewer, Folder) {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.retype(text);
    (viewer, folder)
}

impl Viewer {
    pub fn keys(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(2);
    }

    pub fn type_letters(&mut self, text: &str) {
        for letter in text.chars() {
            match letter {
                '\n' => self.0.key_press(Key::Enter),
                _ => self.0.event(Event::Text(letter.to_string())),
            }
            self.0.step();
        }
        self.0.step();
    }

    /// The middle of a character of the first line.
    fn place_in_text(&mut self, column: usize) -> Pos2 {
        let font = egui::TextStyle::Monospace.resolve(&self.0.ctx.global_style());
        let width = self.0.ctx.fonts_mut(|fonts| fonts.glyph_width(&font, 'F'));
        self.0.get_by_label("Model text").rect().min + vec2(40.0 + width * (column as f32 + 0.5), 17.0)
    }

    pub fn press_at(&mut self, pos: Pos2, button: PointerButton) {
        self.0.event(Event::PointerMoved(pos));
        for pressed in [true, false] {
            self.0.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
        self.0.run_steps(3);
    }
}

#[test]
fn selected_lines_are_indented_outdented_and_commented() {
    let (mut viewer, _folder) = editing("axiom: A\nA -> F");
    viewer.keys(Modifiers::COMMAND, Key::A);
    viewer.keys(Modifiers::NONE, Key::Tab);
    assert_eq!(viewer.app().text(), "    axiom: A\n    A -> F");
    viewer.keys(Modifiers::SHIFT, Key::Tab);
    viewer.keys(Modifiers::COMMAND, Key::Slash);
    assert_eq!(viewer.app().text(), "/* axiom: A */\n/* A -> F */");
    let place = viewer.place_in_text(4);
    viewer.press_at(place, PointerButton::Secondary);
    viewer.0.get_by_label_contains("Toggle comment").click();
    viewer.0.run_steps(3);
    assert_eq!(viewer.app().text(), "axiom: A\nA -> F");
}

#[test]
fn a_new_line_keeps_its_indentation_and_undo_goes_a_word_at_a_time() {
    let (mut viewer, _folder) = editing("axiom: F\n  G");
    viewer.type_letters("\n+F -F");
    assert_eq!(viewer.app().text(), "axiom: F\n  G\n  +F -F");
    viewer.keys(Modifiers::COMMAND, Key::Z);
    assert_eq!(viewer.app().text(), "axiom: F\n  G\n  +F ");
    viewer.keys(Modifiers::COMMAND, Key::Y);
    assert!(viewer.app().text().ends_with("-F"));
}

#[test]
fn text_is_found_and_replaced() {
    let (mut viewer, _folder) = editing("axiom: A\nA -> F A A");
    viewer.keys(Modifiers::CTRL, Key::H);
    assert_eq!(viewer.app().text(), "axiom: A\nA -> F A A");
    viewer.type_letters("A\n");
    assert!(viewer.says("2 of 4"));
    viewer.type_into(Role::TextInput, "Replace with", "B");
    viewer.click("Replace");
    assert_eq!(viewer.app().text(), "axiom: A\nB -> F A A");
    viewer.click("Replace all");
    assert_eq!(viewer.app().text(), "axiom: B\nB -> F B B");
    viewer.keys(Modifiers::NONE, Key::Escape);
    viewer.keys(Modifiers::COMMAND, Key::Z);
    assert_eq!(viewer.app().text(), "axiom: A\nB -> F A A");
}

#[test]
fn tab_goes_between_the_two_fields_of_replace() {
    let (mut viewer, _folder) = editing("axiom: A B");
    viewer.keys(Modifiers::CTRL, Key::H);
    viewer.type_letters("A");
    viewer.keys(Modifiers::NONE, Key::Tab);
    viewer.type_letters("F\n");
    assert_eq!(viewer.app().text(), "axiom: F B");
    viewer.keys(Modifiers::SHIFT, Key::Tab);
    viewer.type_letters("B");
    viewer.keys(Modifiers::NONE, Key::Tab);
    viewer.type_letters("G\n");
    assert_eq!(viewer.app().text(), "axiom: F G");
}

#[test]
fn the_window_names_no_flag_of_the_command_line() {
    let (viewer, folder) = editing("derivation length: 2000000\naxiom: F");
    assert!(viewer.says("raise the limit (see Limits in the Help)") && !viewer.says("--"));
    folder.write("long.lsys", "derivation length: 2000000\naxiom: F");
    crate::assert_fails(folder.command("check long.lsys").output().unwrap(), 1, "raise the limit with --max-steps");
}

#[test]
fn names_are_completed_and_lead_to_their_definitions() {
    let (mut viewer, _folder) = editing("module Internode\n");
    viewer.type_letters("ax\nInt\n ~pe");
    assert!(viewer.says("ready shape"));
    viewer.keys(Modifiers::NONE, Key::Tab);
    assert_eq!(viewer.app().text(), "module Internode\naxiom: Internode ~petal");
    viewer.type_letters(" Internode");
    viewer.keys(Modifiers::NONE, Key::F12);
    viewer.type_letters("X");
    assert_eq!(viewer.app().text(), "module X\naxiom: Internode ~petal Internode");
}

#[test]
fn pointing_explains_commands_functions_and_names() {
    let (mut viewer, _folder) = editing("axiom: @O(sqrt(big))\nconst big = 9");
    for (column, wanted) in [(8, "Draws a sphere"), (11, "The square root"), (16, "goes to this constant")] {
        let place = viewer.place_in_text(column);
        viewer.0.event(Event::PointerMoved(place));
        viewer.0.run_steps(30);
        assert!(viewer.says(wanted), "{wanted}");
    }
}

#[test]
fn a_number_is_dragged_through_zero_as_one_step_of_undo() {
    let (mut viewer, _folder) = editing("axiom: F(0.50) /* kept */");
    let from = viewer.place_in_text(10);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::COMMAND,
    };
    let moves = [0.0, 0.0, 50.0, 20.0, -300.0].map(|by| Event::PointerMoved(from + vec2(by, 0.0)));
    let [rest, again, first, second, last] = moves;
    for event in [rest, again, button(from, true), first, second, last, button(from - vec2(300.0, 0.0), false)] {
        viewer.0.event_modifiers(event, Modifiers::COMMAND);
    }
    viewer.settle();
    assert_eq!(viewer.app().text(), "axiom: F(-0.10) /* kept */");
    viewer.0.get_by_label("Model text").focus();
    viewer.0.step();
    viewer.keys(Modifiers::COMMAND, Key::Z);
    assert_eq!(viewer.app().text(), "axiom: F(0.50) /* kept */");
}

#[test]
fn a_colour_is_picked() {
    let (mut viewer, _folder) = editing("material m = #336622 gloss 0.5\naxiom: F");
    let place = viewer.place_in_text(16);
    viewer.press_at(place, PointerButton::Primary);
    viewer.drag(PointerButton::Primary, place + vec2(100.0, 120.0), place + vec2(150.0, 90.0));
    let text = viewer.app().text().to_owned();
    assert!(
        !text.contains("336622") && text.starts_with("material m = #") && &text[20..] == " gloss 0.5\naxiom: F",
        "{text}"
    );
}

#[test]
fn a_blade_is_shaped_by_hand_and_its_text_keeps_its_layout() {
    let text = "axiom: ~own\nblade own = (0, 0)  (0.50, 0.2) /* widest */\n    (1,0) arch 10";
    let (mut viewer, _folder) = editing(text);
    let narrow = viewer.width();
    let point = |viewer: &Viewer, number: usize| viewer.0.get_by_label(&format!("Point {number}")).rect().center();
    let widest = point(&viewer, 2);
    viewer.drag(PointerButton::Primary, widest, widest - vec2(0.0, 30.0));
    let (start, end) = text.split_once("0.2").unwrap();
    let width: f32 =
        viewer.app().text().strip_prefix(start).and_then(|rest| rest.strip_suffix(end)).unwrap().parse().unwrap();
    assert!(width > 0.25 && viewer.width() > narrow);
    viewer.command(Key::Z);
    assert_eq!(viewer.app().text(), text);

    viewer.press_at(widest, PointerButton::Secondary);
    assert_eq!(viewer.app().text(), text.replace("  (0.50, 0.2)", ""));
    let middle = point(&viewer, 1).lerp(point(&viewer, 2), 0.5);
    viewer.press_at(middle, PointerButton::Primary);
    assert!(viewer.app().text().contains("(0, 0) (0.5, 0) /* widest */"), "{}", viewer.app().text());
}

#[test]
fn a_blades_sliders_write_its_fields() {
    let (mut viewer, _folder) = editing("axiom: ~own\nblade own = (0, 0) (0.5, 0.2) (1, 0) arch 10 cup 2*5 /* kept */");
    for name in ["arch", "fold"] {
        let rail = viewer.0.get_by_role_and_label(Role::Slider, name).rect();
        viewer.drag(PointerButton::Primary, rail.left_center() + vec2(30.0, 0.0), rail.left_center() - vec2(30.0, 0.0));
    }
    assert!(viewer.app().text().ends_with("(1, 0) arch -150 cup 2*5 fold -90 /* kept */"), "{}", viewer.app().text());
    assert!(viewer.says("set by a formula"));
}

#[test]
fn each_kind_of_shape_can_be_started_and_a_ready_one_reshaped() {
    for kind in ["blade", "solid", "curve", "contour", "patch", "Reshape ~petal"] {
        let (mut viewer, _folder) = editing("axiom: F ~petal\n");
        viewer.click("Shape");
        viewer.click(kind);
        let before = viewer.app().text().to_owned();
        let point = viewer.0.get_all_by_label("Point 2").next().unwrap().rect().center();
        viewer.drag(PointerButton::Primary, point, point - vec2(0.0, 12.0));
        let after = viewer.app().text().to_owned();
        assert!(after != before && florigen_growth::Model::from_text(&after).is_ok(), "{after}");
    }
}

#[test]
fn a_curves_point_cannot_be_dragged_past_its_neighbour() {
    let (mut viewer, _folder) = editing("axiom: F(size(3))\ncurve size = (0, 0) (4, 0.8) (10, 1)");
    let middle = viewer.0.get_by_label("Point 2").rect().center();
    viewer.drag(PointerButton::Primary, middle, middle + vec2(600.0, 0.0));
    assert!(viewer.app().text().ends_with("(9.9, 0.8) (10, 1)"), "{}", viewer.app().text());
    viewer.retype("const top = 1\naxiom: F(size(3))\ncurve size = (0, 0) (10, top)");
    assert!(viewer.says("plain numbers"));
}

#[test]
fn the_manual_has_the_tutorial_and_can_be_searched() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Help");
    viewer.click("Tutorial");
    assert!(viewer.says("1. An apex") && viewer.says("The Production tab, with"));
    viewer.type_into(Role::TextInput, "Search", "torque ROLLS");
    viewer.0.step();
    assert!(viewer.says("Language: Settings") && !viewer.says("An apex") && !viewer.says("backdrop: paper"));
}
