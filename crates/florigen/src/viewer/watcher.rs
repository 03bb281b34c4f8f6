//! Noticing when another program changes one of a model's files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::mailbox::Mailbox;

/// A save is often several events, with the file missing or half written between them.
const SETTLING_TIME: Duration = Duration::from_millis(80);

#[derive(Default)]
struct Shared {
    /// In lower case, since a model may spell a name otherwise than its file does.
    names: BTreeSet<String>,
    last_change: Option<Instant>,
}

/// Folders are watched rather than files, because a save by rename replaces the file.
pub(super) struct Watcher {
    inner: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    shared: Arc<Mailbox<Shared>>,
    ctx: egui::Context,
}

fn name_of(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().to_lowercase())
}

impl Watcher {
    pub fn new(ctx: &egui::Context) -> Self {
        let shared = Arc::<Mailbox<Shared>>::default();
        let (theirs, waker) = (shared.clone(), ctx.clone());
        let on_event = move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let mut shared = theirs.lock();
            let is_ours = event.paths.iter().filter_map(|path| name_of(path)).any(|name| shared.names.contains(&name));
            if event.need_rescan() || is_ours && !matches!(event.kind, EventKind::Access(_)) {
                shared.last_change = Some(Instant::now());
                waker.request_repaint_after(SETTLING_TIME);
            }
        };
        Self { inner: notify::recommended_watcher(on_event).ok(), folders: BTreeSet::new(), shared, ctx: ctx.clone() }
    }

    /// False if an existing folder cannot be watched.
    pub fn watch(&mut self, files: &[PathBuf]) -> bool {
        let both_names = |path: &PathBuf| [std::path::absolute(path).ok(), std::fs::canonicalize(path).ok()];
        let files: Vec<PathBuf> = files.iter().flat_map(both_names).flatten().collect();
        self.shared.lock().names = files.iter().filter_map(|path| name_of(path)).collect();
        let wanted: BTreeSet<PathBuf> =
            files.iter().filter_map(|path| std::fs::canonicalize(path.parent()?).ok()).collect();
        let Some(inner) = &mut self.inner else { return wanted.is_empty() };
        self.folders.difference(&wanted).for_each(|folder| _ = inner.unwatch(folder));
        let is_watched = |folder: &&PathBuf| {
            self.folders.contains(*folder) || inner.watch(folder, RecursiveMode::NonRecursive).is_ok()
        };
        self.folders = wanted.iter().filter(is_watched).cloned().collect();
        self.folders.len() == wanted.len()
    }

    /// True once, when a change has settled.
    pub fn take_change(&mut self) -> bool {
        let mut shared = self.shared.lock();
        let settled = shared.last_change.take_if(|change| change.elapsed() >= SETTLING_TIME).is_some();
        if shared.last_change.is_some() {
            self.ctx.request_repaint_after(SETTLING_TIME);
        }
        settled
    }
}
