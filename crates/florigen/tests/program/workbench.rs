//! Starting a model, moving its sliders, keeping it in view, and saving it with all that it needs.

use egui::{Key, PointerButton, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use florigen_growth::Options;

use crate::viewer::Viewer;
use crate::{Folder, TREE};

fn saved(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path(name)).unwrap()
}

fn move_slider(viewer: &mut Viewer, by: f32) {
    let start = viewer.0.get_by_role_and_label(Role::Slider, "spread").rect().left_center() + vec2(20.0, 0.0);
    viewer.drag(PointerButton::Primary, start, start + vec2(by, 0.0));
}

#[test]
fn a_moved_slider_stays_whole_is_undone_and_is_saved() {
    let folder = Folder::new();
    folder.write("tree.lsys", TREE.replace("30 in 0..90", "3 in 0..9"));
    let mut viewer = Viewer::of(&folder);
    let narrow = viewer.width();
    move_slider(&mut viewer, 141.3);
    assert!(viewer.app().title().contains('*'));
    viewer.command(Key::Z);
    assert!(viewer.width() == narrow && !viewer.app().title().contains('*'));
    viewer.command(Key::Y);
    viewer.command(Key::Q);
    viewer.click("Save changes");
    let value = saved(&folder, "tree.lsys").split(' ').nth(3).unwrap().parse::<u32>();
    assert!(value.is_ok_and(|value| value > 3) && viewer.app().has_quit());
}

#[test]
fn the_view_holds_the_whole_life_and_follows_an_edit() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    for height in [50.0, 0.2] {
        // It is tall in step 7 alone.
        viewer.retype(&format!(
            "derivation length: 30\naxiom: A(0)\nA(n) -> A(n + 1)\nhomomorphism\nA(n) -> F(n == 7 ? {height} : 0.1)"
        ));
        viewer.until("the framing", |viewer| viewer.app().is_framed());
        let top = viewer.app().camera().unwrap().project(glam::Vec3::Y * height).y;
        assert!((0.5..1.0).contains(&top), "{top}");
    }
}

#[test]
fn a_cpfg_object_is_saved_elsewhere_with_its_companions() {
    let old = Folder::new();
    let new = Folder::new();
    old.write("plant.l", "#include \"size.h\"\nLsystem: 1\nderivation length: 0\nAxiom: +F(SIZE)\nendlsystem\n");
    old.write("size.h", "#define SIZE 2\n");
    old.write("turned.v", "angle increment: 90\n");
    old.write("other.v", "angle increment: 0\n");
    old.write("specifications", "generate:\n\tcpfg plant.l turned.v\n");
    let mut viewer = Viewer::open(Some(old.path("plant.l")));
    viewer.settle();
    let width = viewer.width();
    for copy in [old.path("twin.l"), new.path("copy.l")] {
        viewer.choose(copy.clone());
        viewer.menu(&["File", "Save as"]);
        viewer.settle();
        let mut reopened = Viewer::open(Some(copy));
        reopened.settle();
        assert!(width > 1.9 && reopened.width() == width);
    }
    assert!(saved(&old, "specifications").starts_with("generate:\n\tcpfg plant.l turned.v\n"));
}

#[test]
fn saving_elsewhere_never_replaces_another_models_file() {
    let old = Folder::new();
    let new = Folder::new();
    old.write("tree.lsys", "include \"organs.lsys\"\naxiom: F");
    old.write("organs.lsys", "width: 1");
    new.write("organs.lsys", "width: 2");
    let mut viewer = Viewer::of(&old);
    viewer.choose(new.path("copy.lsys"));
    viewer.menu(&["File", "Save as"]);
    viewer.settle();
    assert!(viewer.says("a different one is there") && !new.path("copy.lsys").exists());
    assert_eq!(saved(&new, "organs.lsys"), "width: 2");
}

#[test]
fn a_new_model_starts_from_a_template_or_from_a_name() {
    let folder = Folder::new();
    let mut viewer = Viewer::open(Some(folder.path("new.lsys")));
    viewer.settle();
    assert!(viewer.segments() > 0 && !viewer.says("gone from the disk") && !folder.path("new.lsys").exists());
    viewer.command(Key::S);
    assert_eq!(saved(&folder, "new.lsys"), viewer.app().text());
    for template in ["Flowering plant", "Bare apex", "Tree", "Fractal curve", "Leafy shoot"] {
        viewer.menu(&["File", "New", template]);
        viewer.settle();
        assert!(
            viewer.app().title().starts_with("untitled") && viewer.segments() > 3 && !viewer.says("Line "),
            "{template}"
        );
    }
    viewer.choose(folder.path("mine.lsys"));
    viewer.command(Key::S);
    assert_eq!(saved(&folder, "mine.lsys"), viewer.app().text());
}

#[test]
fn the_editor_is_wide_again_after_a_small_window_and_the_plot_lies_under_the_timeline() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let width = viewer.0.get_by_label("Model text").rect().width();
    for size in [vec2(700.0, 500.0), vec2(1100.0, 640.0)] {
        viewer.0.set_size(size);
        viewer.0.run_steps(3);
    }
    assert_eq!(viewer.0.get_by_label("Model text").rect().width(), width);
    viewer.click("Counts");
    let plot = viewer.0.get_by_label("Plot of counts").rect();
    let timeline = viewer.0.get_by_label("Timeline").rect();
    let times = [timeline.center().y, plot.center().y].map(|y| {
        let place = egui::pos2(timeline.left() + 0.3 * timeline.width(), y);
        viewer.drag(PointerButton::Primary, place - vec2(30.0, 0.0), place);
        viewer.time()
    });
    assert!((times[0] - times[1]).abs() < 0.01 && times[0] > 1.0, "{times:?}");
}

const FLOWERING: &str = "module Flower\nderivation length: 9\naxiom: F(0.01) Flower\nstage open = Flower : age >= 3\nhomomorphism\n\
    Flower : age < 7 -> ~bud\nFlower -> ~fruit(2)";

#[test]
fn stages_are_marked_counted_and_printed() {
    let folder = Folder::new();
    folder.write("tree.lsys", FLOWERING);
    let stats: serde_json::Value = serde_json::from_str(&folder.run("stats tree.lsys --json")).unwrap();
    assert_eq!(stats["stages"], serde_json::json!([{"name": "open", "step": 3}, {"name": "first fruit", "step": 7}]));
    assert!(folder.run("stats tree.lsys --csv --time 3").ends_with("2,0,1\n3,1,1\n"));

    let mut viewer = Viewer::of(&folder);
    viewer.until("the stages", |viewer| viewer.says("Step 7: first fruit"));
    viewer.click("Step 3: open");
    viewer.settle();
    assert_eq!(viewer.time(), 3.0);
    viewer.click("Counts");
    let is_ticked = |name| viewer.0.get_by_role_and_label(Role::CheckBox, name).accesskit_node().toggled();
    assert_eq!([is_ticked("open"), is_ticked("Flower")], [true, false].map(|ticked| Some(ticked.into())));
}

#[test]
fn the_inspector_folds_ageing_and_leads_to_what_draws_a_part() {
    let folder = Folder::new();
    folder
        .write("tree.lsys", "derivation length: 9\naxiom: A\nA -> K(0)\nK(a) -> K(a + 1)\nhomomorphism\nK(a) -> @O(a)");
    let mut viewer = Viewer::of(&folder);
    viewer.until("the framing", |viewer| viewer.app().is_framed());
    let middle = viewer.0.get_by_label("Plant").rect().center() + vec2(7.0, 5.0);
    viewer.press_at(middle, PointerButton::Primary);
    viewer.until("the inspection", |viewer| viewer.says("steps 2 to 9"));
    assert!(viewer.says("K(1) … K(8)") && !viewer.says("step 5"));
    viewer.click("line 6");
    viewer.type_letters("F");
    assert!(viewer.app().text().ends_with("homomorphism\nF"));
}

#[test]
fn a_model_that_never_reaches_its_stop_is_shown_up_to_the_limit_on_steps() {
    let folder = Folder::new();
    let productions = "A(n) : n < 0 {stop(0);} --> A(n)\nA(n) --> A(n+1)";
    folder.write(
        "endless.l",
        format!("Lsystem: 1\nderivation length: 1000000\nAxiom: FA(0)\n{productions}\nendlsystem\n"),
    );
    let mut options = Options::default();
    options.limits.steps = 50;
    let mut viewer = Viewer::with_options(Some(folder.path("endless.l")), options);
    viewer.settle();
    assert!(viewer.says("limit of 50 steps"));
    assert_eq!(viewer.time(), 50.0);
}
