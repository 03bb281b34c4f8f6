//! Following a part, setting shots and the wind, and the recording mode, through the viewer's panels.

use egui::{Key, Modifiers, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;
use florigen_render::Camera;

use crate::viewer::Viewer;
use crate::{Folder, TREE};

/// The last segment of the tree, which is born in its last step.
const TWIG: usize = 15;

impl Viewer {
    fn camera(&mut self) -> Camera {
        self.app().camera().unwrap()
    }

    fn turn(&mut self) {
        let corner = self.0.get_by_label("Plant").rect().left_bottom() + vec2(20.0, -20.0);
        self.drag(PointerButton::Primary, corner, corner + vec2(60.0, 0.0));
    }

    pub fn set_number(&mut self, label: &str, text: &str) {
        self.type_into(Role::SpinButton, label, text);
        self.0.key_press(Key::Enter);
        self.0.run_steps(3);
    }

    fn record_as(&mut self, name: &std::path::Path) {
        self.type_into(Role::TextInput, "File name", &name.display().to_string());
        [("width", "64"), ("height", "48"), ("in", "0.4"), ("then hold", "0")]
            .iter()
            .for_each(|(label, text)| self.set_number(label, text));
        self.settle();
        self.click("Start recording");
        self.settle();
    }
}

#[test]
fn f_frames_the_selection_and_the_view_follows_it_back_to_its_apex() {
    let mut viewer = Viewer::of(&Folder::new());
    let twig = viewer.app().plant().unwrap().1.segments[TWIG];
    viewer.touch(TWIG, Modifiers::NONE);
    viewer.press(Key::F);
    let framed = viewer.camera();
    assert!(framed.target.distance(twig.start.midpoint(twig.end)) < 1e-3 && framed.half_height < 1.0);

    viewer.click("Follow");
    viewer.press(Key::Home);
    assert!(viewer.camera().target.distance(glam::Vec3::Y) < 0.1, "{:?}", viewer.camera());
    viewer.turn();
    viewer.press(Key::End);
    assert!(
        viewer.camera().target.distance(framed.target) < 0.1 && viewer.camera().towards_eye() != framed.towards_eye()
    );
}

#[test]
fn shots_go_into_the_text_and_the_command_line_makes_the_same_film() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.command(Key::R);
    viewer.press(Key::K);
    let whole = viewer.camera();
    viewer.press(Key::Home);
    viewer.touch(0, Modifiers::NONE);
    viewer.click("Follow");
    viewer.settle();
    viewer.turn();
    let close = viewer.camera();
    viewer.press(Key::K);
    let lines: Vec<String> = viewer.app().text().strip_prefix(TREE).unwrap().lines().map(str::to_owned).collect();
    assert!(lines.len() == 2 && lines[0].starts_with("shot: step 0 ") && lines[0].contains("target F:"), "{lines:?}");

    for (label, wanted) in [("Shot at step 4", whole), ("Shot at step 0", close)] {
        viewer.click(label);
        viewer.settle();
        let camera = viewer.camera();
        assert!(
            camera.target.distance(wanted.target) < 0.02
                && (camera.half_height / wanted.half_height - 1.0).abs() < 0.01
        );
        assert!(camera.towards_eye().distance(wanted.towards_eye()) < 0.002);
    }
    viewer.command(Key::S);
    viewer.record_as(&folder.path("ours.apng"));
    folder.run("record tree.lsys -o theirs.apng --size 64x48 --seconds 0.4 --fps 25");
    assert!(folder.read("ours.apng") == folder.read("theirs.apng"));

    let key = viewer.0.get_by_label("Shot at step 0").rect().center();
    let strip = viewer.0.get_by_label("Timeline").rect();
    viewer.drag(PointerButton::Primary, key, egui::pos2(strip.center().x, key.y));
    assert!(viewer.app().text().contains(&lines[0].replace("step 0", "step 2")));
    viewer.0.get_all_by_label("Delete").next().unwrap().click();
    viewer.settle();
    assert_eq!(viewer.app().text(), format!("{TREE}{}\n", lines[1]));
}

#[test]
fn the_preview_has_the_films_shape_and_plays_between_its_marks() {
    let mut viewer = Viewer::of(&Folder::new());
    viewer.command(Key::R);
    viewer.click("Upright");
    viewer.settle();
    assert!((viewer.0.get_by_label("Plant").rect().aspect_ratio() - 9.0 / 16.0).abs() < 0.01);
    for key in [Key::ArrowLeft, Key::O, Key::ArrowLeft, Key::ArrowLeft, Key::I] {
        viewer.press(key);
    }
    viewer.click("There and back");
    viewer.0.key_press(Key::Space);
    viewer.until("the out mark", |viewer| viewer.time() == 3.0);
    viewer.until("the way back", |viewer| viewer.time() < 2.0);
    viewer.until("the end", |viewer| viewer.says("Play"));
    viewer.settle();
    assert!((1.0..1.1).contains(&viewer.time()));
}

#[test]
fn zooming_by_hand_ends_following_the_growth_in_plain_sight() {
    let mut viewer = Viewer::of(&Folder::new());
    viewer.command(Key::R);
    viewer.click("Follow the growth");
    viewer.press(Key::Home);
    let following = viewer.camera();
    viewer.press(Key::End);
    assert!(viewer.camera().half_height > 1.5 * following.half_height);

    let middle = viewer.0.get_by_label("Plant").rect().center();
    viewer.drag(PointerButton::Secondary, middle, middle + vec2(40.0, 0.0));
    let chosen = viewer.camera();
    viewer.press(Key::Home);
    assert_eq!(viewer.camera(), chosen);
    let is_on = |label| {
        egui_kittest::kittest::NodeT::accesskit_node(&viewer.0.get_by_label(label)).toggled()
            == Some(egui::accesskit::Toggled::True)
    };
    assert!(is_on("My view") && !is_on("Follow the growth"));
}

#[test]
fn the_view_becomes_the_models_own() {
    let folder = Folder::new();
    folder.write("tree.lsys", format!("camera: zoom (1 + 0.2) /* close */\n{TREE}"));
    let mut viewer = Viewer::of(&folder);
    viewer.turn();
    let chosen = viewer.camera();
    viewer.menu(&["View", "Make this the model's view"]);
    viewer.command(Key::S);
    assert!(folder.text("tree.lsys").ends_with(&format!(" /* close */\n{TREE}")));
    let again = Viewer::of(&folder).camera();
    assert!(again.target.distance(chosen.target) < 0.02 && (again.half_height / chosen.half_height - 1.0).abs() < 0.01);
    assert!(again.towards_eye().distance(chosen.towards_eye()) < 0.002);
}

#[test]
fn the_wind_slider_writes_its_line_beside_a_cpfg_model_and_the_plant_sways() {
    let folder = Folder::new();
    folder.write("m.l", "Lsystem: 1\nderivation length: 1\nAxiom: FFF[+F]F\nendlsystem\n");
    let mut viewer = Viewer::open(Some(folder.path("m.l")));
    viewer.settle();
    let tip = |viewer: &mut Viewer| viewer.app().plant().unwrap().1.segments[4].end;
    let calm = tip(&mut viewer);
    viewer.set_number("Wind", "2");
    viewer.until("a lean", |viewer| tip(viewer) != calm);
    let leaning = tip(&mut viewer);
    viewer.until("sway", |viewer| tip(viewer) != leaning);
    viewer.until("the filmstrip", |viewer| viewer.app().has_thumbnails());
    viewer.0.key_press_modifiers(Modifiers::COMMAND, Key::S);
    viewer.0.run_steps(3);
    assert_eq!(folder.text("m.shots"), "wind: 2\n");

    viewer.set_number("Wind", "0");
    viewer.settle();
    assert_eq!(tip(&mut viewer), calm);
}
