//! No version of any text disappears unless the user chose that.
//!
//! Every edit, slider move, seed and outside change in a random session brings a number of its own. Each number must
//! stay to be found, on disk or in the viewer, until an act whose very meaning is to give it up.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use florigen_growth::{Disk, Files, Loaded, Options, load};
use proptest::prelude::*;

use crate::command::{Command, Departure, FileCommand, Resolution};
use crate::overlay::Overlay;
use crate::overrides::NewText;
use crate::state::{Notice, Prompt};
use crate::{App, Purpose};

/// One include lies beside the model, one is included by that from a folder below, and one lies outside.
const FILES: [(&str, &str); 4] = [
    (
        "work/model.lsys",
        "include \"organs.lsys\"\ninclude \"../library/far.lsys\"\naxiom: F(ran(1)) F(a + b + c + d)\n",
    ),
    ("work/organs.lsys", "include \"parts/deep.lsys\"\n"),
    ("work/parts/deep.lsys", ""),
    ("library/far.lsys", ""),
];
/// One is declared in each file.
const SLIDERS: [&str; 4] = ["a", "b", "c", "d"];
const BROKEN_LINE: &str = "A -> [\n";

#[derive(Clone, Copy, Debug)]
enum Answer {
    Replace,
    SaveCopy,
    Cancel,
}

/// Numbers choose among the open tabs, the sliders or the folders.
#[derive(Clone, Debug)]
enum Act {
    Type(usize),
    BreakOrMend(usize),
    MoveSlider(usize),
    Reroll,
    Keep,
    AppendOutside(usize),
    ChangeValueOutside(usize),
    ChangeSeedOutside,
    DeleteOutside(usize),
    /// The watcher reports changes some time after they are made.
    Notice,
    KeepEdits(usize),
    LoadFromDisk(usize),
    /// The number chooses a file that changes outside while the question is on show.
    Save(Answer, Option<usize>),
    SaveAs(usize),
    SaveAndReopen,
    Kill,
}

fn act() -> impl Strategy<Value = Act> {
    let index = || 0..4usize;
    let answer = prop_oneof![Just(Answer::Replace), Just(Answer::SaveCopy), Just(Answer::Cancel)];
    prop_oneof![
        5 => index().prop_map(Act::Type),
        2 => index().prop_map(Act::BreakOrMend),
        5 => index().prop_map(Act::MoveSlider),
        2 => Just(Act::Reroll),
        1 => Just(Act::Keep),
        4 => index().prop_map(Act::AppendOutside),
        4 => index().prop_map(Act::ChangeValueOutside),
        1 => Just(Act::ChangeSeedOutside),
        1 => index().prop_map(Act::DeleteOutside),
        3 => Just(Act::Notice),
        1 => index().prop_map(Act::KeepEdits),
        1 => index().prop_map(Act::LoadFromDisk),
        4 => (answer, prop::option::of(index())).prop_map(|(answer, changed)| Act::Save(answer, changed)),
        2 => index().prop_map(Act::SaveAs),
        1 => Just(Act::SaveAndReopen),
        3 => Just(Act::Kill),
    ]
}

fn numbers_in(text: &str) -> BTreeSet<u32> {
    text.split(|ch: char| !ch.is_ascii_digit()).filter(|digits| digits.len() == 5).flat_map(str::parse).collect()
}

fn line_starting<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    text.lines().find(|line| line.starts_with(start))
}

fn files_under(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match path.is_dir() {
            true => files.extend(files_under(&path)),
            false => _ = files.insert(path.clone(), fs::read_to_string(path).unwrap()),
        }
    }
    files
}

/// What decides the plant: each parameter's value, and the seed. `None` if the text has errors.
fn specimen(loaded: &Loaded) -> Option<(Vec<f64>, Option<u64>)> {
    Some((loaded.parameters.iter().map(|parameter| parameter.value).collect(), loaded.model.as_ref()?.seed()))
}

struct Session {
    /// It is declared first, so that it ends before its folders are removed.
    app: Option<App>,
    disk: tempfile::TempDir,
    state: tempfile::TempDir,
    last_number: u32,
    made_here: BTreeSet<u32>,
    made_outside: BTreeSet<u32>,
    given_up: BTreeSet<u32>,
}

impl Session {
    fn new() -> Self {
        let mut session = Session {
            app: None,
            disk: tempfile::tempdir().unwrap(),
            state: tempfile::tempdir().unwrap(),
            last_number: 10_000,
            made_here: BTreeSet::new(),
            made_outside: BTreeSet::new(),
            given_up: BTreeSet::new(),
        };
        for ((name, text), slider) in FILES.into_iter().zip(SLIDERS) {
            let path = session.disk.path().join(name);
            let value = session.number_outside();
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("param {slider} = {value} in 0..1000000\n{text}")).unwrap();
        }
        session.start(session.disk.path().join(FILES[0].0));
        session
    }

    fn start(&mut self, path: PathBuf) {
        let mut app = App::new(&egui::Context::default(), Some(path), Options::default(), false).unwrap();
        app.remember_in(self.state.path().to_owned());
        self.app = Some(app);
        if matches!(self.app().state.prompt, Some(Prompt::Recover(_))) {
            self.apply(FileCommand::Resolve(Resolution::Recover));
        }
        self.load();
    }

    fn app(&mut self) -> &mut App {
        self.app.as_mut().unwrap()
    }

    fn apply(&mut self, command: impl Into<Command>) {
        self.app().apply(command.into());
    }

    fn loaded_from(&self, files: &dyn Files, options: &Options) -> Loaded {
        load(files, &self.app.as_ref().unwrap().state.document.path, options)
    }

    fn loaded(&self) -> Loaded {
        let state = &self.app.as_ref().unwrap().state;
        self.loaded_from(&Overlay::of(state.documents()), &state.options)
    }

    /// Does the grower's work, without its thread.
    fn load(&mut self) {
        let loaded = self.loaded();
        self.app().take_loaded(loaded);
    }

    fn number_here(&mut self) -> u32 {
        self.last_number += 1;
        self.made_here.insert(self.last_number);
        self.last_number
    }

    fn number_outside(&mut self) -> u32 {
        self.last_number += 1;
        self.made_outside.insert(self.last_number);
        self.last_number
    }

    fn tab(&mut self, index: usize) -> (PathBuf, String) {
        let documents: Vec<_> = self.app().state.documents().collect();
        let document = documents[index % documents.len()];
        (document.path.clone(), document.text.clone())
    }

    fn give_up(&mut self, text: &str) {
        self.given_up.extend(numbers_in(text));
    }

    /// Gives up what the editor shows on the lines that start so.
    fn give_up_lines(&mut self, start: &str) {
        let (documents, _) = self.app().state.documents_as_saved();
        let mut texts: Vec<String> = documents.into_iter().map(|document| document.text).collect();
        texts.extend(self.app().state.documents().map(|document| document.text.clone()));
        texts.iter().filter_map(|text| line_starting(text, start)).for_each(|line| self.give_up(line));
    }

    fn append_outside(&mut self, tab: usize) {
        let (path, _) = self.tab(tab);
        if let Ok(text) = fs::read_to_string(&path) {
            fs::write(path, format!("{text}/* {} */\n", self.number_outside())).unwrap();
        }
    }

    /// Replaces the line that starts so, or adds one. `#` in the new line stands for its number.
    fn set_line_outside(&mut self, tab: usize, start: &str, new_line: impl Fn(&str) -> String) {
        let (path, _) = self.tab(tab);
        let Ok(text) = fs::read_to_string(&path) else { return };
        let old = line_starting(&text, start);
        let new = new_line(old.unwrap_or_default()).replace('#', &self.number_outside().to_string());
        self.give_up(old.unwrap_or_default());
        fs::write(path, old.map_or_else(|| format!("{text}{new}\n"), |old| text.replace(old, &new))).unwrap();
    }

    fn perform(&mut self, act: &Act) {
        match *act {
            Act::Type(tab) => {
                let (path, text) = self.tab(tab);
                let number = self.number_here();
                self.apply(Command::Edit(NewText::of(&path, format!("/* {number} */\n{text}"))));
            }
            Act::BreakOrMend(tab) => {
                let (path, text) = self.tab(tab);
                let new = if text.contains(BROKEN_LINE) { text.replace(BROKEN_LINE, "") } else { text + BROKEN_LINE };
                self.apply(Command::Edit(NewText::of(&path, new)));
            }
            Act::MoveSlider(index) => {
                let declarations = &self.app().state.growth.declarations;
                let name = declarations[index % declarations.len()].parameter.name.clone();
                self.give_up_lines(&format!("param {name} "));
                let earlier = self.app().state.options.settings.iter().find(|(slider, _)| *slider == name).cloned();
                self.give_up(&earlier.unwrap_or_default().1);
                let value = self.number_here();
                self.apply(Command::SetParameter(name, Some(value.to_string())));
            }
            Act::Reroll => {
                self.give_up_lines("seed");
                let seed = self.number_here();
                self.apply(Command::SetSeed(seed.into()));
            }
            Act::Keep => self.apply(Command::KeepOverrides),
            Act::AppendOutside(tab) => self.append_outside(tab),
            Act::ChangeValueOutside(tab) => {
                self.set_line_outside(tab, "param", |old| format!("{} = # in 0..1000000", &old[.."param a".len()]))
            }
            Act::ChangeSeedOutside => self.set_line_outside(0, "seed", |_| "seed: #".to_owned()),
            Act::DeleteOutside(tab) => {
                let (path, _) = self.tab(tab);
                self.give_up(&fs::read_to_string(&path).unwrap_or_default());
                _ = fs::remove_file(path);
            }
            Act::Notice => self.app().refresh_documents(),
            Act::KeepEdits(tab) => {
                if let Some(outside_version) = self.show_banner(tab) {
                    self.give_up(&outside_version);
                    self.apply(FileCommand::KeepEdits);
                }
            }
            Act::LoadFromDisk(tab) => {
                if self.show_banner(tab).is_some() {
                    let (path, text) = self.tab(tab);
                    let (documents, _) = self.app().state.documents_as_saved();
                    self.give_up(&documents.iter().find(|document| document.path == path).unwrap().text);
                    self.give_up(&text);
                    self.apply(FileCommand::LoadFromDisk);
                }
            }
            Act::Save(answer, changed) => self.save(answer, changed),
            Act::SaveAs(folder) => self.save_as(folder),
            Act::SaveAndReopen => {
                let (path, _) = self.tab(0);
                self.apply(FileCommand::Leave(Departure::Open(path)));
                if matches!(self.app().state.prompt, Some(Prompt::Unsaved)) {
                    self.apply(FileCommand::Resolve(Resolution::Save));
                }
                self.apply(FileCommand::Resolve(Resolution::Cancel));
            }
            Act::Kill => {
                self.app().keep_draft(true);
                // Nothing that a viewer does as it closes may be relied on.
                self.app().stored_state = None;
                let (path, _) = self.tab(0);
                self.start(path);
            }
        }
        self.load();
    }

    /// The other program's text, if the tab has a banner about it.
    fn show_banner(&mut self, tab: usize) -> Option<String> {
        let (path, _) = self.tab(tab);
        self.apply(FileCommand::Show(path));
        self.app().state.shown().outside_version().map(str::to_owned)
    }

    fn save(&mut self, answer: Answer, changed: Option<usize>) {
        self.app().refresh_documents();
        let before = specimen(&self.loaded());
        self.app().state.notice = None;
        self.apply(FileCommand::Save);
        let Some(Prompt::Overwrite(conflicts)) = &self.app().state.prompt else { return self.check_saved(before) };
        let named: Vec<String> = conflicts.iter().flat_map(|(path, _)| fs::read_to_string(path)).collect();
        if let Some(tab) = changed {
            self.append_outside(tab);
            self.app().refresh_documents();
        }
        match answer {
            Answer::Replace => {
                named.iter().for_each(|text| self.give_up(text));
                self.apply(FileCommand::Resolve(Resolution::Overwrite));
                if changed.is_none() {
                    self.check_saved(before);
                }
            }
            Answer::SaveCopy => self.save_as(0),
            Answer::Cancel => {}
        }
        self.apply(FileCommand::Resolve(Resolution::Cancel));
    }

    fn save_as(&mut self, folder: usize) {
        let (model, _) = self.tab(0);
        self.last_number += 1;
        let name = format!("copy v1.{}", self.last_number % 1000);
        let folder = match folder {
            0 | 1 => model.parent().unwrap().to_owned(),
            2 => self.disk.path().join("else/where").join(&name),
            _ => model.with_file_name(format!("{name} folder")),
        };
        fs::create_dir_all(&folder).unwrap();
        self.app().refresh_documents();
        let before = specimen(&self.loaded());
        let files_before = files_under(self.disk.path());
        self.apply(FileCommand::Chosen(Purpose::SaveAs, folder.join(&name)));

        let files_after = files_under(self.disk.path());
        for (path, text) in &files_before {
            assert_eq!(files_after.get(path), Some(text), "Save as changed {}", path.display());
        }
        assert_eq!(self.tab(0).0, folder.join(name + ".lsys"), "{}", self.notice());
        self.check_saved(before);
    }

    fn notice(&mut self) -> String {
        match &self.app().state.notice {
            Some(Notice::Done(text) | Notice::Warning(text)) => text.clone(),
            Some(Notice::Failed(fault)) => fault.message.clone(),
            None => String::new(),
        }
    }

    /// The files alone must give the plant that was on show.
    fn check_saved(&mut self, shown: Option<(Vec<f64>, Option<u64>)>) {
        assert!(self.notice().starts_with("Saved") && !self.app().state.is_unsaved(), "{}", self.notice());
        if shown.is_some() {
            assert_eq!(specimen(&self.loaded_from(&Disk, &Options::default())), shown);
        }
    }

    fn check(&mut self) {
        let on_disk = numbers_in(&files_under(self.disk.path()).into_values().collect::<String>());
        let state = &self.app().state;
        let texts: String = state.documents().map(|document| document.text.as_str()).collect();
        let in_viewer = numbers_in(&format!("{texts} {:?}", state.overrides()));
        let is_unsaved = state.is_unsaved();
        for number in self.made_outside.difference(&self.given_up) {
            assert!(on_disk.contains(number), "{number}, which another program wrote, is gone");
        }
        for number in self.made_here.difference(&self.given_up) {
            assert!(on_disk.contains(number) || in_viewer.contains(number) && is_unsaved, "{number} is gone");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        max_shrink_iters: 400,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn no_version_of_a_text_disappears_unless_the_user_chose_that(acts in prop::collection::vec(act(), 1..25)) {
        let mut session = Session::new();
        for act in &acts {
            session.perform(act);
            session.check();
        }
    }
}
