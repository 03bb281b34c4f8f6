//! Editing a model's includes and companion files.

use egui::{Key, Modifiers, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;

use crate::Folder;
use crate::viewer::Viewer;

fn with_include(organs: &str) -> Folder {
    let folder = Folder::new();
    folder.write("tree.lsys", "include \"organs.lsys\"\naxiom: +(90) F(long) G(long)");
    folder.write("organs.lsys", organs);
    folder
}

#[test]
fn an_include_is_edited_live_and_saved_with_its_line_ends() {
    let folder = with_include("const long = 1\r\n");
    let mut viewer = Viewer::of(&folder);
    viewer.click("organs.lsys");
    viewer.retype("const long = 5\n");
    assert!(viewer.width() > 9.9 && viewer.app().title().contains('*') && viewer.says("organs.lsys *"));
    viewer.click("tree.lsys");
    viewer.command(Key::Q);
    assert_eq!(folder.text("organs.lsys"), "const long = 1\r\n");
    viewer.click("Save changes");
    assert_eq!(folder.text("organs.lsys"), "const long = 5\r\n");
}

#[test]
fn a_problem_or_a_definition_in_an_include_opens_it() {
    let folder = with_include("const long = 1 +\n");
    let mut viewer = Viewer::of(&folder);
    assert_eq!(viewer.app().shown_text(), "const long = 1 +\n");
    viewer.click("tree.lsys");
    viewer.0.get_by_label_contains("organs.lsys, line 1").click();
    viewer.0.run_steps(4);
    viewer.retype("const long = 1\n");
    viewer.click("tree.lsys");
    viewer.retype("include \"organs.lsys\"\naxiom: F(");
    viewer.type_letters("lon\n");
    assert_eq!(viewer.app().text(), "include \"organs.lsys\"\naxiom: F(long");
    viewer.keys(Modifiers::NONE, Key::F12);
    viewer.0.run_steps(3);
    viewer.type_letters("x");
    assert_eq!(viewer.app().shown_text(), "const x = 1\n");
}

#[test]
fn an_include_that_another_program_changed_is_not_replaced_unasked() {
    let folder = with_include("const long = 1\n");
    let mut viewer = Viewer::of(&folder);
    viewer.click("organs.lsys");
    viewer.retype("const long = 5\n");
    folder.write("organs.lsys", "const long = 7\n");
    viewer.command(Key::S);
    assert!(viewer.says("Another program has changed organs.lsys"));
    assert_eq!(folder.text("organs.lsys"), "const long = 7\n");
}

#[test]
fn a_copy_elsewhere_takes_the_edits_of_an_include_and_leaves_the_original() {
    let old = with_include("const long = 1\n");
    let new = Folder::new();
    let mut viewer = Viewer::of(&old);
    viewer.click("organs.lsys");
    viewer.retype("const long = 5\n");
    viewer.choose(new.path("copy.lsys"));
    viewer.menu(&["File", "Save as"]);
    viewer.settle();
    assert_eq!([old.text("organs.lsys"), new.text("organs.lsys")], ["const long = 1\n", "const long = 5\n"]);
    assert!(viewer.width() > 9.9 && !viewer.app().title().contains('*'));
}

#[test]
fn unsaved_edits_of_an_include_outlive_the_viewer() {
    let folder = with_include("const long = 1\n");
    let open = || {
        let mut viewer = Viewer::of(&folder);
        viewer.app().remember_in(folder.path("state"));
        viewer.settle();
        viewer
    };
    let mut viewer = open();
    viewer.click("organs.lsys");
    viewer.retype("const long = 5\n");
    drop(viewer);
    let mut viewer = open();
    viewer.click("Recover");
    viewer.settle();
    assert!(viewer.width() > 9.9 && viewer.says("organs.lsys *"));
}

#[test]
fn a_slider_of_an_include_is_saved_there_but_never_under_another_model() {
    const DECLARED: &str = "param long = 1 in 1..5\n";
    let old = with_include(DECLARED);
    let new = Folder::new();
    let with_slider_moved = || {
        let mut viewer = Viewer::of(&old);
        let start = viewer.0.get_by_role_and_label(Role::Slider, "long").rect().left_center() + vec2(20.0, 0.0);
        viewer.drag(PointerButton::Primary, start, start + vec2(600.0, 0.0));
        viewer
    };
    for copy in [old.path("twin.lsys"), new.path("copy.lsys")] {
        let mut viewer = with_slider_moved();
        viewer.choose(copy);
        viewer.menu(&["File", "Save as"]);
        viewer.settle();
        assert_eq!(old.text("organs.lsys"), DECLARED);
    }
    with_slider_moved().command(Key::S);
    let saved = [old.text("organs.lsys"), old.text("twin-organs.lsys"), new.text("organs.lsys")];
    assert_eq!(saved, ["param long = 5 in 1..5\n"; 3]);
}

#[test]
fn a_cpfg_function_is_shaped_by_hand_and_the_plant_follows() {
    let folder = Folder::new();
    let function = "fver 1 1\nname: SIZE\nsamples: 0\nflip: off\npoints: 4\n0 1\n0.3 1\n0.7 1\n1 2\n";
    folder.write("plant.l", "Lsystem: 1\nderivation length: 0\nAxiom: +(90)F(func(1, 0))\nendlsystem\n");
    folder.write("plant.v", "function: size.func\n");
    folder.write("size.func", function);
    let mut viewer = Viewer::open(Some(folder.path("plant.l")));
    viewer.settle();
    let narrow = viewer.width();
    viewer.click("size.func");
    let point = |viewer: &Viewer, number: usize| viewer.0.get_by_label(&format!("Point {number}")).rect().center();
    let first = point(&viewer, 1);
    let last = point(&viewer, 4);
    // The point is dragged as high as the last one. An end cannot move sideways.
    viewer.drag(PointerButton::Primary, first, first + vec2(25.0, last.y - first.y));
    assert_eq!(viewer.app().shown_text(), function.replace("0 1\n", "0 2\n"));
    assert!((viewer.width() - narrow - 1.0).abs() < 0.01);
    let middle = point(&viewer, 2).lerp(point(&viewer, 3), 0.5);
    viewer.press_at(middle, PointerButton::Primary);
    viewer.command(Key::S);
    assert!(folder.text("size.func").ends_with("points: 5\n0 2\n0.3 1\n0.5 1\n0.7 1\n1 2\n"));
}
