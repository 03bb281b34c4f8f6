//! Noticing when another program changes one of a model's files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::mutex::Mutex;
use notify::event::ModifyKind;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

/// A save is often several events, with the file missing or half written between them.
const SETTLING_TIME: Duration = Duration::from_millis(80);

#[derive(Default)]
struct Shared {
    /// The names of the files and of the folders above them. They are in lower case, since a model may spell a name
    /// otherwise.
    names: BTreeSet<String>,
    last_change: Option<Instant>,
}

impl Shared {
    fn note_change(&mut self, ctx: &egui::Context) {
        self.last_change = Some(Instant::now());
        ctx.request_repaint_after(SETTLING_TIME);
    }
}

/// Folders are watched rather than files, because a save by rename replaces the file. While a folder is missing, the
/// nearest one above it is watched for its return.
pub(crate) struct Watcher {
    inner: Option<RecommendedWatcher>,
    files: Vec<PathBuf>,
    folders: BTreeSet<PathBuf>,
    shared: Arc<Mutex<Shared>>,
    ctx: egui::Context,
}

fn name_of(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().to_lowercase())
}

impl Watcher {
    pub fn new(ctx: &egui::Context) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let shared_with_events = shared.clone();
        let ctx_for_events = ctx.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let mut shared = shared_with_events.lock();
            let is_ours = |path: &PathBuf| {
                // Some systems report each change within a folder as a change of the folder too.
                let is_news = || {
                    !path.is_dir()
                        || matches!(
                            event.kind,
                            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
                        )
                };
                name_of(path).is_some_and(|name| shared.names.contains(&name)) && is_news()
            };
            if event.need_rescan() || !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(is_ours) {
                shared.note_change(&ctx_for_events);
            }
        };
        let inner = notify::recommended_watcher(on_event).ok();
        Self { inner, files: Vec::new(), folders: BTreeSet::new(), shared, ctx: ctx.clone() }
    }

    /// False if an existing folder cannot be watched.
    pub fn watch(&mut self, files: &[PathBuf]) -> bool {
        let both_names = |path: &PathBuf| [std::path::absolute(path).ok(), std::fs::canonicalize(path).ok()];
        self.files = files.iter().flat_map(both_names).flatten().collect();
        self.shared.lock().names = self.files.iter().flat_map(|file| file.ancestors()).filter_map(name_of).collect();
        self.watch_folders()
    }

    fn nearest_folders(&self) -> BTreeSet<PathBuf> {
        let nearest = |file: &PathBuf| file.ancestors().skip(1).find_map(|folder| std::fs::canonicalize(folder).ok());
        self.files.iter().filter_map(nearest).collect()
    }

    fn watch_folders(&mut self) -> bool {
        let wanted = self.nearest_folders();
        let Some(inner) = &mut self.inner else { return wanted.is_empty() };
        for folder in self.folders.difference(&wanted) {
            _ = inner.unwatch(folder);
        }
        let is_watched = |folder: &&PathBuf| {
            self.folders.contains(*folder) || inner.watch(folder, RecursiveMode::NonRecursive).is_ok()
        };
        self.folders = wanted.iter().filter(is_watched).cloned().collect();
        // A folder that came or went just now has sent no event.
        let is_unsettled = self.nearest_folders() != wanted;
        if is_unsettled {
            self.shared.lock().note_change(&self.ctx);
        }
        is_unsettled || self.folders.len() == wanted.len()
    }

    /// True once, when a change has settled. The files must then be read again.
    pub fn take_change(&mut self) -> bool {
        let mut shared = self.shared.lock();
        let settled = shared.last_change.take_if(|change| change.elapsed() >= SETTLING_TIME).is_some();
        if shared.last_change.is_some() {
            self.ctx.request_repaint_after(SETTLING_TIME);
        }
        drop(shared);
        // A watch stays with the old folder when a new one takes its name.
        if settled && let Some(inner) = &mut self.inner {
            for folder in std::mem::take(&mut self.folders).iter() {
                _ = inner.unwatch(folder);
            }
            self.watch_folders();
        }
        settled
    }
}
