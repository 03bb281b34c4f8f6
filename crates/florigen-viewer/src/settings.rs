//! What the viewer remembers from one run to the next.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::system::files;

const FILE: &str = "settings.json";
const VERSION: u32 = 1;
const MOST_RECENT: usize = 10;

/// Sizes are in points. A field that is missing or unknown does no harm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Settings {
    version: u32,
    pub window: Option<[f64; 2]>,
    pub is_maximized: bool,
    pub layout: Layout,
    pub recent: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Layout {
    pub editor_width: Option<f32>,
    pub tabs_height: Option<f32>,
    /// The tabs' height while a production is shown as a picture.
    pub canvas_height: Option<f32>,
    pub shows_counts: bool,
    pub shows_statistics: bool,
}

impl Settings {
    pub fn read(folder: &Path) -> Settings {
        files::read(&folder.join(FILE)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
    }

    /// They are a convenience, so a read-only home is no fault. Those of a later version are left as they are.
    pub fn write(&self, folder: &Path) {
        let text = serde_json::to_vec_pretty(&Settings { version: VERSION, ..self.clone() });
        if let Some(text) = text.ok().filter(|_| self.version <= VERSION && files::create_folder(folder).is_ok()) {
            _ = files::write_or_discard(&folder.join(FILE), &text);
        }
    }

    pub fn note_opened(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        self.recent.splice(..0, path.to_str().map(PathBuf::from));
        self.recent.truncate(MOST_RECENT);
    }
}
