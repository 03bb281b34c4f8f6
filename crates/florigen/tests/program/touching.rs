//! Picking, pruning and feeding through the viewer's panels, and what the viewer remembers.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, vec2};
use egui_kittest::kittest::Queryable;
use florigen_render::Highlight;

use crate::viewer::Viewer;
use crate::{Folder, TREE, assert_fails};

impl Viewer {
    /// Where the middle of a segment appears.
    fn place_of(&mut self, segment: usize) -> Pos2 {
        let rect = self.0.get_by_label("Plant").rect();
        let camera = self.app().camera().unwrap();
        let segment = self.app().plant().unwrap().1.segments[segment];
        let seen = camera.project(segment.start.midpoint(segment.end));
        rect.center() + vec2(seen.x, -seen.y) * rect.height() / 2.0
    }

    pub fn touch(&mut self, segment: usize, modifiers: Modifiers) {
        let pos = self.place_of(segment);
        self.0.event(Event::PointerMoved(pos));
        // The wait is long enough not to make a double click.
        self.0.run_steps(14);
        for pressed in [true, false] {
            self.0.event_modifiers(
                Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers },
                modifiers,
            );
        }
        self.0.step();
        self.settle();
    }

    fn tinted(&mut self, kind: Highlight) -> usize {
        let highlights = self.app().highlights();
        let is_tinted =
            |source: &u32| highlights.iter().any(|(sources, highlight)| *highlight == kind && sources.contains(source));
        self.app().plant().unwrap().1.segments.iter().filter(|segment| is_tinted(&segment.source)).count()
    }
}

// The tree's segments are two of trunk, then two boughs of seven each.
const LEFT_BOUGH: usize = 2;
const RIGHT_BOUGH: usize = 9;

#[test]
fn a_selection_is_inspected_leads_to_its_production_and_is_pruned_undone_and_redone() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.touch(LEFT_BOUGH, Modifiers::NONE);
    assert_eq!(
        [Highlight::Hovered, Highlight::Selected, Highlight::Carried].map(|kind| viewer.tinted(kind)),
        [1, 1, 7]
    );
    assert!(viewer.says("2 steps old"));
    viewer.0.get_all_by_label("line 5").next().unwrap().click();
    viewer.until("what the production made", |viewer| viewer.tinted(Highlight::Made) == 15);

    viewer.touch(RIGHT_BOUGH + 1, Modifiers::SHIFT);
    viewer.touch(LEFT_BOUGH + 1, Modifiers::SHIFT);
    assert_eq!(viewer.tinted(Highlight::Selected), 3);
    viewer.press(Key::Delete);
    assert_eq!((viewer.segments(), viewer.app().events().as_slice().len()), (16 - 7 - 3, 2));
    viewer.command(Key::Z);
    assert_eq!(viewer.segments(), 16);
    viewer.command(Key::Y);
    viewer.click("History •");
    viewer.0.get_all_by_label("Delete").next().unwrap().click();
    viewer.settle();
    assert_eq!(viewer.segments(), 16 - 3);
    viewer.click("Word");
    viewer.until("the word", |viewer| viewer.says("FF[+(30)F[+(30)F"));
}

#[test]
fn a_pruned_bough_is_seen_to_fall() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.touch(LEFT_BOUGH, Modifiers::NONE);
    let base = |viewer: &mut Viewer| viewer.app().plant().unwrap().1.segments[LEFT_BOUGH].start.y;
    let attached = base(&mut viewer);
    viewer.0.key_press(Key::Delete);
    viewer.until("the falling bough", |viewer| viewer.segments() == 16 && base(viewer) < attached - 0.1);
    viewer.settle();
    assert_eq!(viewer.segments(), 16 - 7);
}

#[test]
fn a_drag_bends_a_bough_as_one_event_and_leaves_the_camera() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    let camera = viewer.app().camera();
    let from = viewer.place_of(RIGHT_BOUGH);
    viewer.click("Bend");
    viewer.drag(PointerButton::Primary, from, from + vec2(30.0, 25.0));
    assert_eq!((viewer.app().camera(), viewer.app().events().as_slice().len()), (camera, 1));
    assert!(viewer.place_of(RIGHT_BOUGH).x > from.x + 5.0);
    viewer.command(Key::Z);
    assert_eq!(viewer.place_of(RIGHT_BOUGH), from);
}

#[test]
fn an_input_becomes_an_event_that_is_saved_replayed_and_never_put_over_a_damaged_file() {
    let folder = Folder::new();
    folder.write("tree.lsys", "input water = 1 in 0..5\nderivation length: 4\naxiom: A\nA -> F(water) A");
    folder.write("tree.events", "florigen events 1\nstep 2 prune F 12");
    assert_fails(folder.command("derive tree.lsys --events tree.events").output().unwrap(), 1, "tree.events, line 2");
    let mut viewer = Viewer::of(&folder);
    viewer.press(Key::ArrowLeft);
    viewer.0.get_by_role_and_label(Role::Slider, "water").focus();
    viewer.0.step();
    viewer.press(Key::ArrowRight);
    assert_eq!(viewer.app().events().to_string(), "florigen events 1\nstep 3 set water 2\n");

    viewer.choose(folder.path("tree.events"));
    viewer.menu(&["Events", "Save events as"]);
    viewer.until("the refusal", |viewer| viewer.says("it is not replaced"));
    assert_eq!(folder.text("tree.events"), "florigen events 1\nstep 2 prune F 12");

    std::fs::remove_file(folder.path("tree.events")).unwrap();
    viewer.command(Key::Q);
    viewer.click("Save changes");
    assert!(viewer.app().has_quit());
    assert_eq!(folder.run("derive tree.lsys --events tree.events"), "F(1)F(1)F(1)F(2)A\n");
    assert_eq!(folder.run("derive tree.lsys"), "F(1)F(1)F(1)F(1)A\n");
}

#[test]
fn unsaved_text_the_layout_and_recent_files_outlive_the_window() {
    let folder = Folder::new();
    let edited = TREE.replace("F A", "F F A");
    let remembering = |path| {
        let mut viewer = Viewer::open(path);
        viewer.app().remember_in(folder.path("state"));
        viewer.0.run_steps(3);
        viewer
    };
    let mut first = remembering(Some(folder.path("tree.lsys")));
    first.press(Key::F3);
    first.retype(&edited);
    assert!(!remembering(None).says("Recover"), "its owner is still running");
    drop(first);

    let mut second = remembering(None);
    second.click("Recover");
    second.settle();
    assert_eq!((second.app().text(), folder.text("tree.lsys")), (&*edited, TREE.to_owned()));
    assert!(second.says("triangles"));
    second.command(Key::Q);
    second.click("Discard changes");
    drop(second);

    let mut third = remembering(None);
    assert!(!third.says("Recover"));
    third.menu(&["File", "tree.lsys"]);
    assert_eq!(third.app().text(), TREE);
    third.press(Key::F1);
    assert!(third.says("Play or pause"));
}

#[test]
fn on_a_mac_the_delete_key_is_backspace() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.touch(1, Modifiers::NONE);
    for (system, events) in [(egui::os::OperatingSystem::Windows, 0), (egui::os::OperatingSystem::Mac, 1)] {
        viewer.0.ctx.set_os(system);
        viewer.press(Key::Backspace);
        assert_eq!(viewer.app().events().as_slice().len(), events);
    }
}
