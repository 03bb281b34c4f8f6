//! Saving a model under another name, its sliders and its seed, and the copy that outlives a crash.

use egui::{Key, Modifiers, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;
use florigen_growth::gallery;

use crate::viewer::Viewer;
use crate::{Folder, TREE};

const CPFG: &str = "Lsystem: 1\nderivation length: 0\nAxiom: +F\nendlsystem\n";

impl Viewer {
    fn opened(folder: &Folder, name: &str) -> Viewer {
        let mut viewer = Viewer::open(Some(folder.path(name)));
        viewer.settle();
        viewer
    }

    fn save_as(&mut self, folder: &Folder, name: &str) {
        self.choose(folder.path(name));
        self.menu(&["File", "Save as"]);
        self.settle();
    }

    /// Moves a slider to the end of its range.
    fn move_slider(&mut self, name: &str) {
        let start = self.0.get_by_role_and_label(Role::Slider, name).rect().left_center() + vec2(20.0, 0.0);
        self.drag(PointerButton::Primary, start, start + vec2(600.0, 0.0));
    }

    fn is_unsaved(&mut self) -> bool {
        self.app().title().contains('*')
    }

    /// Tells one specimen from another.
    fn form(&mut self) -> String {
        let scene = self.app().plant().unwrap().1;
        format!("{:?} {} {}", scene.bounds, scene.segments.len(), scene.organs().count())
    }
}

#[test]
fn a_copy_keeps_both_versions_of_an_include_that_another_program_changed() {
    let folder = Folder::new();
    folder.write("tree.lsys", "include \"organs.lsys\"\naxiom: +(90) F(long)");
    folder.write("organs.lsys", "const long = 1\n");
    let mut viewer = Viewer::of(&folder);
    viewer.click("organs.lsys");
    viewer.retype("const long = 5\n");
    folder.write("organs.lsys", "const long = 7\n");
    viewer.command(Key::S);
    viewer.choose(folder.path("mine.lsys"));
    viewer.click("Save a copy…");
    viewer.settle();
    assert!(viewer.says("mine-organs.lsys") && !viewer.is_unsaved());
    assert_eq!(["tree", "mine"].map(|name| folder.run(&format!("derive {name}.lsys"))), ["+(90)F(7)\n", "+(90)F(5)\n"]);
}

#[test]
fn a_copy_of_a_built_in_model_finds_the_plants_that_it_places() {
    let folder = Folder::new();
    let mut viewer = Viewer::open(Some(gallery::default_path().with_file_name("garden-of-l.lsys")));
    viewer.settle();
    viewer.save_as(&folder, "garden");
    assert_eq!(folder.run("stats garden.lsys --time 3"), folder.run("stats garden-of-l --time 3"));

    // A plant that is placed by its gallery name needs no file.
    let folder = Folder::new();
    viewer.menu(&["File", "New", "Tree"]);
    viewer.retype("plant a = \"koch\"\nplant b = \"bush.lsys\"\naxiom: ~a ~b");
    viewer.save_as(&folder, "two.lsys");
    assert_eq!(folder.names(""), ["bush.lsys", "tree.lsys", "two.lsys"]);
    folder.run("check two.lsys");
}

#[test]
fn a_model_with_no_folder_is_told_to_save_before_it_can_find_a_texture() {
    let folder = Folder::new();
    image::RgbaImage::new(2, 2).save(folder.path("leaf.png")).unwrap();
    let mut viewer = Viewer::of(&folder);
    viewer.menu(&["File", "New", "Tree"]);
    viewer.retype("material m = #fff texture \"leaf.png\"\naxiom: ;(m) ~leaf");
    assert!(viewer.says("cannot find leaf.png") && viewer.says("save the model first"));
    viewer.save_as(&folder, "mine");
    assert!(!viewer.says("cannot find"));
}

#[test]
fn a_mesh_that_is_opened_by_mistake_is_refused_and_the_model_stays() {
    let folder = Folder::new();
    folder.write("mesh.obj", "v 0.25 1.5 -0.125\n".repeat(50_000));
    let mut viewer = Viewer::of(&folder);
    viewer.choose(folder.path("mesh.obj"));
    viewer.command(Key::O);
    assert!(viewer.says("is not a model") && viewer.app().text() == TREE);
}

#[test]
fn a_copy_takes_along_a_folder_that_is_spelt_in_another_case() {
    let old = Folder::new();
    let new = Folder::new();
    std::fs::create_dir(old.path("Organs")).unwrap();
    old.write("Organs/Leaf.lsys", "const long = 2");
    old.write("tree.lsys", "include \"organs/leaf.lsys\"\naxiom: F(long)");
    let mut viewer = Viewer::of(&old);
    viewer.save_as(&new, "copy");
    assert!(viewer.says("with the files that it uses") && !viewer.says(", but"));
    assert_eq!(new.run("derive copy.lsys"), "F(2)\n");
}

#[test]
fn a_copy_elsewhere_still_finds_a_file_outside_the_folder_and_takes_its_events() {
    let old = Folder::new();
    let new = Folder::new();
    std::fs::create_dir(old.path("work")).unwrap();
    old.write(
        "work/m.lsys",
        "include \"../library.lsys\"\ninput water = 1\nderivation length: 1\naxiom: A\nA -> F(long*water)",
    );
    old.write("work/m.events", "florigen events 1\nstep 0 set water 3\n");
    old.write("library.lsys", "const long = 2");
    let mut viewer = Viewer::opened(&old, "work/m.lsys");
    viewer.menu(&["Events", "Replay"]);
    viewer.save_as(&new, "copy.lsys");
    assert_eq!(new.run("derive copy.lsys --events copy.events"), "F(6)\n");

    viewer.menu(&["Events", "Delete all"]);
    viewer.menu(&["Events", "Save events"]);
    assert!(old.text("work/m.events").contains("water") && !new.text("copy.events").contains("water"));
}

#[test]
fn a_cpfg_model_keeps_its_extension_and_its_companions_under_any_name() {
    for (view, specifications) in [("plant.v", None), ("Only.V", None), ("turned.v", Some("cpfg plant.l turned.v\n"))] {
        let old = Folder::new();
        let new = Folder::new();
        old.write("plant.l", CPFG);
        old.write(view, "angle increment: 90\n");
        specifications.inspect(|text| old.write("specifications", text));
        new.write("stranger.v", "angle increment: 0\n");
        for folder in [&old, &new] {
            let mut viewer = Viewer::opened(&old, "plant.l");
            viewer.save_as(folder, "bush v1.2");
            assert!(!viewer.says(", but"), "{view}");
            for (folder, name) in [(folder, "bush v1.2.l"), (&old, "plant.l")] {
                assert!((Viewer::opened(folder, name).width() - 1.0).abs() < 0.2, "{name} with {view}");
            }
        }
    }
}

#[test]
fn a_copy_of_a_cpfg_model_gets_its_own_edited_view_file() {
    let folder = Folder::new();
    folder.write("plant.l", CPFG);
    folder.write("shared.v", "angle increment: 0\n");
    let edit_and_copy = || {
        let mut viewer = Viewer::opened(&folder, "plant.l");
        viewer.click("shared.v");
        viewer.retype("angle increment: 90\n");
        viewer.save_as(&folder, "twin.l");
        viewer
    };
    // The original takes the only view file in its folder, and would find none among two.
    assert!(edit_and_copy().says("would no longer find") && !folder.path("twin.l").exists());
    folder.write("specifications", "cpfg plant.l shared.v\n");
    edit_and_copy();
    assert!(Viewer::opened(&folder, "twin.l").width() > 0.9 && Viewer::opened(&folder, "plant.l").width() < 0.5);
}

#[test]
fn a_save_that_cannot_write_one_file_writes_none() {
    let folder = Folder::new();
    folder.write("tree.lsys", "include \"organs.lsys\"\naxiom: F");
    folder.write("organs.lsys", "width: 1");
    let mut viewer = Viewer::of(&folder);
    viewer.retype("include \"organs.lsys\"\naxiom: FF");
    viewer.click("organs.lsys");
    viewer.retype("width: 2");
    for locked in ["tree.lsys", "organs.lsys"] {
        let writable = std::fs::metadata(folder.path(locked)).unwrap().permissions();
        let mut read_only = writable.clone();
        read_only.set_readonly(true);
        std::fs::set_permissions(folder.path(locked), read_only).unwrap();
        viewer.command(Key::S);
        assert!(viewer.says("read-only") && viewer.is_unsaved());
        assert!(folder.text("tree.lsys").ends_with(": F") && folder.text("organs.lsys") == "width: 1");
        std::fs::set_permissions(folder.path(locked), writable).unwrap();
    }
}

#[test]
fn a_typed_name_that_is_taken_once_it_has_its_extension_is_asked_about() {
    let folder = Folder::new();
    folder.write("other.lsys", "older");
    let mut viewer = Viewer::of(&folder);
    viewer.app().set_chooser(std::sync::Arc::new(|_, _| None));
    viewer.menu(&["File", "Save as"]);
    viewer.settle();
    viewer.type_into(Role::TextInput, "Save the model as", folder.path("other").to_str().unwrap());
    viewer.click("Choose");
    assert!(viewer.says("This file exists") && folder.text("other.lsys") == "older");
    viewer.click("Replace");
    assert_eq!(folder.text("other.lsys"), TREE);
}

#[test]
fn a_copy_that_is_to_keep_both_versions_is_offered_a_free_name() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.retype("axiom: FF");
    folder.write("tree.lsys", "axiom: F");
    viewer.app().set_chooser(std::sync::Arc::new(|_, suggested| Some(suggested.to_owned())));
    viewer.command(Key::S);
    viewer.click("Save a copy…");
    viewer.settle();
    assert_eq!([folder.text("tree.lsys"), folder.text("tree-2.lsys")], ["axiom: F", "axiom: FF"]);
}

#[test]
fn saving_says_that_it_leaves_out_the_bending() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.click("Bend under weight");
    viewer.command(Key::S);
    assert!(viewer.says("but without \"Bend under weight\""));
}

#[test]
fn a_re_rolled_plant_is_undone_and_is_saved() {
    const CHANCE: &str = "derivation length: 1\naxiom: +(ran(90)) F(1 + ran(1))\n";
    let cpfg = |seed: &str, productions: &str| {
        format!("#define S 3\nLsystem: 1\n{seed}derivation length: 9\nAxiom: A\n{productions}endlsystem\n")
    };
    let choices = "A --> +FAA : 1\nA --> -F[A]FA : 1\nA --> F+FA : 1\n";
    let models = [
        ("m.lsys", CHANCE.to_owned()),
        ("m.lsys", format!("const a = 1\nseed: (a + 1)*(a + 2) /* mine */\n{CHANCE}")),
        ("m.lsys", format!("include \"seed.lsys\"\n{CHANCE}")),
        ("m.lsys", "const s = 2\nplant a = \"one.lsys\"\nplant b = \"one.lsys\" seed 7\nplant c = \"one.lsys\" seed s\naxiom: ~a f ~b f ~c".into()),
        ("m.lsys", "Premise: A\nRule 1: A=~(40)FA\nGenerations: 5\n".to_owned()),
        ("m.l", cpfg("Seed: 3\n", choices)),
        ("m.l", cpfg("Seed: S\n", choices)),
        ("m.l", cpfg("", "A --> +(nran(0, 30))F(1 + ran(1))A\n")),
    ];
    for (name, text) in models {
        let folder = Folder::new();
        folder.write(name, &text);
        folder.write("seed.lsys", "seed: 4");
        folder.write("one.lsys", CHANCE);
        let mut viewer = Viewer::opened(&folder, name);
        let first = viewer.form();
        viewer.click("Re-roll");
        viewer.settle();
        let chosen = viewer.form();
        assert!(chosen != first && viewer.is_unsaved(), "{text}");
        viewer.command(Key::Z);
        assert!(viewer.form() == first && !viewer.is_unsaved(), "{text}");
        viewer.command(Key::Y);
        viewer.command(Key::S);
        assert!(viewer.form() == chosen && !viewer.is_unsaved(), "{text}");
        assert_eq!(Viewer::opened(&folder, name).form(), chosen, "{text}");
        // Where cpfg's own line is enough, cpfg grows the chosen plant too.
        assert_eq!(folder.path("m.shots").exists(), text.contains("nran"), "{text}");
    }
}

#[test]
fn a_slider_is_kept_when_its_line_changes_on_disk() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.move_slider("spread");
    let wide = viewer.width();
    // Another line is taken up at once.
    folder.write_by_rename("tree.lsys", &format!("/* mine */\n{TREE}"));
    viewer.until("the comment", |viewer| viewer.app().text().contains("mine"));
    assert!(!viewer.says("changed on disk"));

    folder.write_by_rename("tree.lsys", &TREE.replace("= 30", "= 10"));
    viewer.until("the question", |viewer| viewer.says("changed on disk"));
    viewer.settle();
    assert_eq!(viewer.width(), wide);
    viewer.click("Load from disk");
    viewer.settle();
    assert!(viewer.width() < wide && !viewer.is_unsaved());
}

#[test]
fn a_slider_goes_with_the_text_that_is_pasted_over_and_returns_with_it() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.move_slider("spread");
    let wide = viewer.width();
    viewer.retype("param spread = 30 in 0..90\nwidth: 0.01\naxiom: +(spread) F");
    assert!((viewer.width() - 0.5).abs() < 0.02, "{}", viewer.width());
    viewer.command(Key::Z);
    assert_eq!((viewer.app().text().to_owned(), viewer.width()), (TREE.to_owned(), wide));

    // An edit elsewhere leaves it alone.
    viewer.0.key_press_modifiers(Modifiers::COMMAND, Key::End);
    viewer.type_letters("/* x */");
    viewer.settle();
    assert_eq!(viewer.width(), wide);
}

fn remembering(folder: &Folder) -> Viewer {
    let mut viewer = Viewer::of(folder);
    viewer.app().remember_in(folder.path("state"));
    viewer.settle();
    viewer
}

#[test]
fn sliders_outlive_the_viewer_while_the_text_has_an_error() {
    let folder = Folder::new();
    let mut viewer = remembering(&folder);
    viewer.retype(&format!("{TREE}B -> ["));
    viewer.move_slider("spread");
    drop(viewer);
    let mut viewer = remembering(&folder);
    viewer.click("Recover");
    assert_eq!(viewer.app().text(), format!("{}B -> [", TREE.replace("= 30", "= 90")));
}

#[test]
fn a_crash_copy_that_cannot_be_written_is_reported_and_tried_again() {
    let folder = Folder::new();
    // A file stands where its folder should be.
    folder.write("state", "");
    let mut viewer = remembering(&folder);
    viewer.retype("axiom: FF");
    viewer.until("the warning", |viewer| viewer.says("would not outlive a crash"));
    std::fs::remove_file(folder.path("state")).unwrap();
    viewer.until("its end", |viewer| !viewer.says("would not outlive a crash"));
    assert!(folder.text("state/unsaved/0/draft.json").contains("axiom: FF"));
}

#[test]
fn quitting_asks_before_it_abandons_a_recording() {
    let folder = Folder::new();
    let start_and_quit = || {
        let mut viewer = Viewer::of(&folder);
        viewer.click("Record…");
        // The frames are small, but there are enough of them to outlast the next key.
        for (label, number) in [("width", "64"), ("height", "48"), ("in", "8")] {
            viewer.set_number(label, number);
        }
        viewer.click("Start recording");
        viewer.0.key_press_modifiers(Modifiers::COMMAND, Key::Q);
        viewer.0.run_steps(3);
        assert!(viewer.says("tree.gif is not finished") && !viewer.app().has_quit());
        viewer
    };
    let mut viewer = start_and_quit();
    viewer.click("Quit now");
    assert!(viewer.app().has_quit());
    drop(viewer);
    assert_eq!(folder.names(""), ["tree.lsys"]);

    let mut viewer = start_and_quit();
    viewer.click("Quit when it is done");
    viewer.until("the end", |viewer| viewer.app().has_quit());
    assert_eq!(image::image_dimensions(folder.path("tree.gif")).unwrap(), (64, 48));
}
