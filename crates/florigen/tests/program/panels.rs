//! Editing, playing, saving and recording through the viewer's panels.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Event, Key, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;

use crate::viewer::Viewer;
use crate::{Folder, TREE};

#[test]
fn the_timeline_steps_jumps_and_drags_both_ways_under_a_still_camera() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let camera = viewer.app().camera();
    assert_eq!((viewer.time(), viewer.segments()), (4.0, 16));
    for (key, time) in
        [(Key::ArrowLeft, 3.0), (Key::ArrowLeft, 2.0), (Key::Home, 0.0), (Key::ArrowRight, 1.0), (Key::End, 4.0)]
    {
        viewer.press(key);
        assert_eq!(viewer.time(), time, "{key:?}");
    }
    let strip = viewer.0.get_by_label("Timeline").rect();
    viewer.drag(PointerButton::Primary, strip.right_center() - vec2(9.0, 0.0), strip.lerp_inside(vec2(0.375, 0.5)));
    assert!((viewer.time() - 1.5).abs() < 0.05 && viewer.segments() == 4);
    viewer.click("Step on");
    viewer.settle();
    assert!(viewer.says("Step 2 of 4") && viewer.segments() == 4);
    assert_eq!(viewer.app().camera(), camera);
}

#[test]
fn playing_stops_at_the_end_unless_it_loops() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Speed");
    viewer.click("4×");
    viewer.0.key_press(Key::Space);
    viewer.until("a time between steps", |viewer| viewer.time().fract() != 0.0);
    viewer.until("the end", |viewer| viewer.time() == 4.0 && viewer.0.query_by_label("Play").is_some());
    viewer.click("Loop");
    viewer.click("Play");
    for late in [false, true, false] {
        viewer.until("another round", |viewer| (viewer.time() == 4.0) == late);
    }
}

#[test]
fn with_no_model_the_campion_grows_and_its_stages_can_be_jumped_between() {
    let mut viewer = Viewer::open(None);
    assert!(viewer.app().title().starts_with("rose-campion") && viewer.says("Pause"));
    viewer.until("the stages", |viewer| viewer.says("first Fruit"));
    viewer.click("Step 5: first Flower");
    viewer.settle();
    assert_eq!(viewer.time(), 5.0);
    viewer.click("Next stage");
    viewer.settle();
    assert_eq!(viewer.time(), 13.0);
}

#[test]
fn the_mouse_orbits_pans_and_zooms_and_f_frames() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let middle = viewer.0.get_by_label("Plant").rect().center();
    let start = viewer.app().camera().unwrap();
    viewer.drag(PointerButton::Secondary, middle, middle + vec2(80.0, 0.0));
    viewer.0.event(Event::Zoom(2.0));
    viewer.settle();
    let moved = viewer.app().camera().unwrap();
    assert!(moved.target.x < start.target.x && moved.half_height == start.half_height / 2.0);
    viewer.press(Key::F);
    assert!(viewer.app().camera().unwrap().target.abs_diff_eq(start.target, 1e-4));
    viewer.drag(PointerButton::Primary, middle, middle + vec2(80.0, 0.0));
    assert!(viewer.app().camera().unwrap().towards_eye().x < -0.3);
}

#[test]
fn typing_regrows_the_plant_and_a_broken_text_keeps_the_last_good_one() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.press(Key::ArrowLeft);
    let middle = viewer.0.get_by_label("Plant").rect().center();
    viewer.drag(PointerButton::Primary, middle, middle + vec2(40.0, 0.0));
    let camera = viewer.app().camera();
    viewer.retype(&TREE.replace("-> F", "-> FF"));
    assert_eq!((viewer.time(), viewer.segments(), viewer.app().camera()), (3.0, 15, camera));
    // A pause ends one step of undo.
    viewer.0.run_steps(40);
    viewer.retype(&TREE.replace("-> F", "-> [F"));
    assert!(viewer.says("Line 5: this branch is never closed") && viewer.says("last good plant"));
    assert_eq!(viewer.segments(), 15);
    viewer.command(Key::Z);
    assert!(viewer.app().text().contains("-> FF") && !viewer.says("never closed"));
    viewer.retype("axiom: A");
    assert!(viewer.says("The view is empty") && viewer.says("derivation length: 5"));
}

#[test]
fn sliders_set_parameters_and_the_seed_can_be_rolled() {
    let folder = Folder::new();
    folder.write("tree.lsys", TREE.replace("axiom: F", "axiom: /(ran(40)) F"));
    let mut viewer = Viewer::of(&folder);
    let slider = viewer.0.get_by_role_and_label(Role::Slider, "spread").rect();
    let narrow = viewer.width();
    viewer.drag(
        PointerButton::Primary,
        slider.left_center() + vec2(20.0, 0.0),
        slider.left_center() + vec2(130.0, 0.0),
    );
    assert!(viewer.width() > narrow && viewer.app().title().contains('*'));
    let wide = viewer.width();
    viewer.click("Keep");
    viewer.settle();
    assert!(
        !viewer.app().text().contains("spread = 30") && !viewer.app().text().contains(".0") && viewer.width() == wide
    );
    viewer.click("Re-roll");
    viewer.settle();
    assert_ne!(viewer.width(), wide);
}

#[test]
fn a_change_on_disk_reloads_but_never_replaces_unsaved_text() {
    let folder = Folder::new();
    folder.write("tree.lsys", "include \"start.lsys\"\nderivation length: 1\nA -> F");
    folder.write("start.lsys", "axiom: A");
    let mut viewer = Viewer::of(&folder);
    folder.write_by_rename("start.lsys", "axiom: AAA");
    viewer.until("the included file's change", |viewer| viewer.segments() == 3);
    folder.write_by_rename("tree.lsys", "axiom: FFFFF");
    viewer.until("the model's change", |viewer| viewer.segments() == 5);

    viewer.retype("axiom: FF");
    folder.write_by_rename("tree.lsys", "axiom: F");
    viewer.until("the conflict", |viewer| viewer.says("changed on disk"));
    assert_eq!(viewer.app().text(), "axiom: FF");
    viewer.command(Key::S);
    assert_eq!(folder.text("tree.lsys"), "axiom: F");
    viewer.click("Replace its version");
    assert_eq!(folder.text("tree.lsys"), "axiom: FF");
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn opening_another_model_or_closing_asks_about_unsaved_text() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("object")).unwrap();
    folder.write("object/m.l", "Start: {printf(\"from the model\");}\r\nAxiom: FFF\r\n");
    let mut viewer = Viewer::of(&folder);
    viewer.retype("axiom: F");
    viewer.app().request_quit();
    viewer.0.run_steps(3);
    viewer.click("Cancel");
    assert!(!viewer.app().has_quit() && viewer.app().text() == "axiom: F");

    viewer.0.input_mut().dropped_files.push(Arc::new(Dropped(folder.path("object"))));
    viewer.0.run_steps(3);
    viewer.click("Save changes");
    viewer.settle();
    assert_eq!((folder.text("tree.lsys"), viewer.segments()), ("axiom: F".to_owned(), 3));
    viewer.click("Console •");
    assert!(viewer.says("from the model"));

    viewer.retype("Axiom: F\nendlsystem\n");
    viewer.command(Key::S);
    assert_eq!(folder.text("object/m.l"), "Axiom: F\r\nendlsystem\r\n");
    viewer.app().request_quit();
    assert!(viewer.app().has_quit());
}

#[test]
fn a_gallery_model_can_start_ones_own() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Gallery");
    viewer.click("rose-campion");
    viewer.choose(folder.path("mine"));
    viewer.command(Key::S);
    assert!(folder.text("mine.lsys").contains("Lychnis") && viewer.app().title().starts_with("mine.lsys -"));

    // Where the system has no file dialog, the viewer asks for a path itself.
    viewer.app().set_chooser(Arc::new(|_, _| None));
    viewer.command(Key::O);
    viewer.type_into(Role::TextInput, "Open a model", folder.path("tree.lsys").to_str().unwrap());
    viewer.click("Choose");
    viewer.settle();
    assert_eq!(viewer.segments(), 16);
}

#[test]
fn a_heavy_model_shows_progress_and_yields_to_a_new_edit() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let endless = "derivation length: 90000\nstart each: { i = 0; while (i < 9e6) { i += 1; } }\naxiom: F";
    viewer.type_into(Role::MultilineTextInput, "Model text", endless);
    viewer.until("progress", |viewer| viewer.says("Growing: step"));
    viewer.retype("axiom: FF");
    assert_eq!(viewer.segments(), 2);

    viewer.retype("derivation length: 9\nstart each: { while (step == 3) { } }\naxiom: F\nF -> FF");
    assert!(viewer.says("Growth stops at step 2") && viewer.segments() == 4);
}

#[test]
fn the_view_menu_recolours_and_shows_whole_steps() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.menu(&["View", "Colour by", "Branch order"]);
    viewer.settle();
    assert!(viewer.says("order 0"));
    viewer.menu(&["View", "Whole steps only"]);
    let strip = viewer.0.get_by_label("Timeline").rect();
    viewer.drag(PointerButton::Primary, strip.center(), strip.lerp_inside(vec2(0.4, 0.5)));
    assert_eq!(viewer.time(), 1.0);
}

#[test]
fn the_file_menu_exports_each_format_at_the_time_on_show() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let export = |viewer: &mut Viewer, format: &str, name: &str| {
        viewer.choose(folder.path(name).with_extension(""));
        viewer.menu(&["File", &format!("Export as {format}")]);
        viewer.until("the export", |viewer| viewer.says(name) && folder.path(name).exists());
        folder.read(name)
    };
    viewer.press(Key::ArrowLeft);
    for (format, name) in [("glTF", "plant.glb"), ("OBJ", "plant.obj")] {
        let from_viewer = export(&mut viewer, format, name);
        folder.run(&format!("export tree.lsys --time 3 -o {name}"));
        assert!(from_viewer == folder.read(name), "{name}");
    }
    viewer.choose(folder.path("growing"));
    viewer.menu(&["File", "Export growth as glTF"]);
    viewer.until("the export", |viewer| viewer.says("growing.glb") && folder.path("growing.glb").exists());
    assert!(String::from_utf8_lossy(&folder.read("growing.glb")).contains(r#""name":"growth""#));
    let front = export(&mut viewer, "SVG", "front.svg");
    let middle = viewer.0.get_by_label("Plant").rect().center();
    viewer.drag(PointerButton::Primary, middle, middle + vec2(80.0, 0.0));
    assert!(front != export(&mut viewer, "SVG", "turned.svg"));
}

#[test]
fn chosen_counts_are_saved_as_csv() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Counts");
    viewer.until("the counts", |viewer| viewer.0.query_by_label("F").is_some());
    viewer.0.run_steps(3);
    viewer.click("F");
    viewer.choose(folder.path("counts.csv"));
    viewer.click("Save CSV…");
    viewer.settle();
    assert_eq!(folder.text("counts.csv"), "step,A\n0,1\n1,2\n2,4\n3,8\n4,16\n");
}

#[test]
fn the_recording_mode_records_and_can_be_stopped() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Record…");
    viewer.click("Still");
    viewer.click("Start recording");
    viewer.settle();
    assert_eq!(image::image_dimensions(folder.path("tree.png")).unwrap(), (1280, 720));

    viewer.click("APNG");
    viewer.click("Start recording");
    viewer.until("progress", |viewer| viewer.says("Recording"));
    viewer.click("Stop");
    viewer.settle();
    assert!(viewer.says("Cancelled"));
    assert_eq!(folder.names(""), ["tree.lsys", "tree.png"]);
}

#[test]
fn a_window_of_no_size_does_no_harm() {
    let mut viewer = Viewer::of(&Folder::new());
    let camera = viewer.app().camera();
    for size in [vec2(0.0, 0.0), vec2(3.0, 700.0), vec2(900.0, 2.0)] {
        viewer.0.set_size(size);
        viewer.0.run_steps(3);
    }
    viewer.0.set_size(vec2(1100.0, 640.0));
    viewer.settle();
    assert!(
        viewer.app().camera().is_some_and(|now| now.towards_eye() == camera.unwrap().towards_eye())
            && !viewer.says("cannot be drawn")
    );
}

#[test]
fn any_model_bends_at_a_click_and_springs_back_at_the_next() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let straight = viewer.width();
    viewer.click("Bend under weight");
    viewer.settle();
    assert!(viewer.width() > 1.02 * straight && viewer.says("Gravity") && viewer.says("Stiffness"));
    viewer.click("Bend under weight");
    viewer.settle();
    assert_eq!(viewer.width(), straight);
}
