//! The system's file dialogs, on a thread of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use winit::window::Window;

use crate::Purpose;

/// Nobody cancels a dialog this quickly, so none can have appeared.
const NEVER_APPEARED: Duration = Duration::from_millis(400);

/// Asks the user for a path, starting from a suggested one.
pub type Chooser = Arc<dyn Fn(Purpose, &Path) -> Option<PathBuf> + Send + Sync>;

pub(crate) fn system_chooser() -> Chooser {
    chooser_from(rfd::AsyncFileDialog::new())
}

pub(super) fn chooser_in_front_of(window: &Window) -> Chooser {
    chooser_from(rfd::AsyncFileDialog::new().set_parent(window))
}

/// Each dialog starts as a copy of `template`.
fn chooser_from(template: rfd::AsyncFileDialog) -> Chooser {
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

pub(crate) enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// The system has no dialog to show.
    Unavailable,
}

pub(crate) struct Dialog {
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
        crate::system::threads::spawn("dialog", move || {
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
