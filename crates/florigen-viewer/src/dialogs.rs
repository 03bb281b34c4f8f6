//! The system's file dialogs, on a thread of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// Nobody cancels a dialog this quickly, so none can have appeared.
const NEVER_APPEARED: Duration = Duration::from_millis(400);

/// What a file is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveAs,
    Recording,
    /// With the format's extension.
    Export(&'static str),
    ExportGrowth,
    Counts,
    OpenEvents,
    SaveEvents,
}

impl Purpose {
    pub(super) fn title(self) -> &'static str {
        match self {
            Purpose::Open => "Open a model",
            Purpose::OpenFolder => "Open a vlab object",
            Purpose::SaveAs => "Save the model as",
            Purpose::Recording => "Record to",
            Purpose::Export(_) => "Export the plant as",
            Purpose::ExportGrowth => "Export the growth as",
            Purpose::Counts => "Save the counts as",
            Purpose::OpenEvents => "Open events",
            Purpose::SaveEvents => "Save the events as",
        }
    }

    pub(super) fn writes(self) -> bool {
        !matches!(self, Purpose::Open | Purpose::OpenFolder | Purpose::OpenEvents)
    }
}

/// Asks the user for a path, starting from a suggested one.
pub type Chooser = Arc<dyn Fn(Purpose, &Path) -> Option<PathBuf> + Send + Sync>;

/// Each dialog starts as a copy of `template`, which can name a window to stay in front of.
pub(super) fn system_chooser(template: rfd::AsyncFileDialog) -> Chooser {
    Arc::new(move |purpose, suggested| {
        let dialog = template.clone().set_title(purpose.title()).set_directory(suggested.parent().unwrap_or(suggested));
        let showing = |name: &str, extensions: &[&str]| match cfg!(target_os = "macos") {
            // There the filters are merged into one with no way round it, and a model may have any name.
            true => dialog.clone(),
            false => dialog.clone().add_filter(name, extensions).add_filter("All files", &["*"]),
        };
        let chosen = match purpose {
            Purpose::Open => pollster::block_on(showing("Models", &["lsys", "l"]).pick_file()),
            Purpose::OpenEvents => pollster::block_on(showing("Events", &["events"]).pick_file()),
            Purpose::OpenFolder => pollster::block_on(dialog.pick_folder()),
            _ => pollster::block_on(dialog.set_file_name(suggested.file_name()?.to_string_lossy()).save_file()),
        };
        chosen.map(|file| file.path().to_owned())
    })
}

pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// The system has no dialog to show.
    Unavailable,
}

pub(super) struct Dialog {
    pub purpose: Purpose,
    pub suggested: PathBuf,
    pub answer: Receiver<Answer>,
}

impl Dialog {
    pub fn open(chooser: &Chooser, purpose: Purpose, suggested: PathBuf, ctx: &egui::Context) -> Dialog {
        let (sender, answer) = mpsc::channel();
        let chooser = chooser.clone();
        let start = suggested.clone();
        let ctx = ctx.clone();
        florigen_film::threads::spawn("dialog", move || {
            let asked = Instant::now();
            _ = sender.send(match chooser(purpose, &start) {
                Some(path) => Answer::Chosen(path),
                None if asked.elapsed() < NEVER_APPEARED => Answer::Unavailable,
                None => Answer::Cancelled,
            });
            ctx.request_repaint();
        });
        Dialog { purpose, suggested, answer }
    }
}
