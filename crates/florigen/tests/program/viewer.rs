//! The viewer without a window, driven by its labels as a user would drive it.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use florigen_growth::Options;
use florigen_viewer::internal::App;

use crate::{Folder, eventually};

pub struct Viewer(pub Harness<'static, Option<App>>);

impl Viewer {
    pub fn open(path: Option<PathBuf>) -> Viewer {
        Viewer::with_options(path, Options::default())
    }

    pub fn with_options(path: Option<PathBuf>, options: Options) -> Viewer {
        let ui = move |ui: &mut egui::Ui, app: &mut Option<App>| {
            app.get_or_insert_with(|| App::new(ui.ctx(), path.clone(), options.clone(), false).unwrap()).ui(ui);
        };
        Viewer(Harness::builder().with_size([1100.0, 640.0]).with_step_dt(0.05).build_ui_state(ui, None))
    }

    pub fn of(folder: &Folder) -> Viewer {
        let mut viewer = Viewer::open(Some(folder.path("tree.lsys")));
        viewer.settle();
        viewer
    }

    pub fn app(&mut self) -> &mut App {
        self.0.state_mut().as_mut().unwrap()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&mut Viewer) -> bool) {
        eventually(what, || {
            self.0.step();
            holds(self)
        });
    }

    pub fn settle(&mut self) {
        for _ in 0..2 {
            self.until("the plant asked for", |viewer| viewer.app().is_settled());
            self.0.step();
        }
    }

    pub fn says(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.0.run_steps(3);
    }

    #[track_caller]
    pub fn menu(&mut self, path: &[&str]) {
        for label in path {
            self.0
                .get_all_by_label_contains(label)
                .find(|node| node.rect().top() < 400.0 && node.rect().left() < 600.0)
                .unwrap()
                .click();
            self.0.run_steps(3);
        }
    }

    pub fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    pub fn command(&mut self, key: Key) {
        self.0.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    pub fn drag(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        let at = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        for event in [
            Event::PointerMoved(from),
            at(from, true),
            Event::PointerMoved(from.lerp(to, 0.5)),
            Event::PointerMoved(to),
            at(to, false),
        ] {
            self.0.event(event);
        }
        self.settle();
    }

    pub fn type_into(&mut self, role: Role, label: &str, text: &str) {
        self.0.get_by_role_and_label(role, label).focus();
        self.0.step();
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Paste(text.to_owned()));
        self.0.step();
    }

    pub fn retype(&mut self, text: &str) {
        self.type_into(Role::MultilineTextInput, "Model text", text);
        self.settle();
    }

    pub fn choose(&mut self, path: PathBuf) {
        self.app().set_chooser(Arc::new(move |_, _| Some(path.clone())));
    }

    pub fn time(&mut self) -> f64 {
        self.app().plant().unwrap().0
    }

    pub fn segments(&mut self) -> usize {
        self.app().plant().unwrap().1.segments.len()
    }

    pub fn width(&mut self) -> f32 {
        self.app().plant().unwrap().1.bounds.size().x
    }
}
