//! What the panels show.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use florigen_film::files::ModelFiles;
use florigen_film::preview::Rehearsal;
use florigen_film::{Look, Progress};
use florigen_growth::{Census, Diagnostic, Loaded, Model, Options, Scene, Stage};
use florigen_render::{Camera, Hull, Quality};

use super::Purpose;
use super::camera::Following;
use super::clock::Clock;
use super::document::Document;
use super::filming::Filming;
use super::focus::Details;
use super::grower::{Plant, THUMBNAILS};
use super::history::History;
use super::image::Image;
use super::overrides::{Declaration, Displaced, Overrides};
use super::painter::Painting;
use super::system::files;
use super::touch::Interaction;

/// Searching a larger scene at each movement of the pointer would hold up the window.
const MOST_SEARCHED_BYTES: usize = 24 << 20;

pub(super) struct State {
    pub document: Document,
    /// The model's includes and companions, as far as they are text.
    pub other_files: Vec<Document>,
    /// The file in the editor, unless that is the model's main file.
    pub shown_file: Option<PathBuf>,
    /// Counts the documents opened, so that each has its own undo history.
    pub document_number: u64,
    pub options: Options,
    /// The overrides that are no change of the user's: those of the command line, and those left at the last save.
    pub saved_overrides: Overrides,
    pub displaced: Vec<Displaced>,
    pub history: History,
    /// A file that the user may ask to replay.
    pub events_beside: Option<PathBuf>,
    pub recent: Vec<PathBuf>,
    pub interaction: Interaction,
    pub clock: Clock,
    pub growth: GrowthResults,
    pub view: View,
    pub filming: Filming,
    pub prompt: Option<Prompt>,
    pub notice: Option<Notice>,
    /// Why unsaved work would not outlive a crash.
    pub draft_failure: Option<Diagnostic>,
    /// The step being derived, once the wait is long enough to mention.
    pub growing: Option<u32>,
    pub job: Option<Progress>,
}

/// What has come back from growing the document.
#[derive(Default)]
pub(super) struct GrowthResults {
    /// The result of loading the latest text, with or without errors.
    pub loaded: Option<Loaded>,
    /// The model of the last text that had no errors.
    pub model: Option<Arc<Model>>,
    /// The parameters that have sliders.
    pub declarations: Vec<Declaration>,
    pub plant: Option<Plant>,
    pub details: Details,
    pub lost_events: BTreeSet<usize>,
    /// The outline of the plant's whole life.
    pub hull: Option<Hull>,
    /// Whether the model has changed since the view was last fitted to that outline.
    pub needs_framing: bool,
    /// The latest rehearsal that could be made, and why a later one could not.
    pub rehearsal: Option<Arc<Rehearsal>>,
    pub rehearsal_fault: Option<Diagnostic>,
    pub census: Census,
    pub stages: Vec<Stage>,
    pub thumbnails: [Option<Arc<Image>>; THUMBNAILS],
    /// The thumbnails' scenes are kept for drawing them again in another frame or on a new device.
    pub thumbnail_scenes: [Option<Arc<Scene>>; THUMBNAILS],
    pub console: String,
    pub warnings: Vec<Diagnostic>,
    /// The last step that can be shown, and why the next cannot.
    pub stopped: Option<(Option<u32>, Diagnostic)>,
    pub model_files: ModelFiles,
}

impl GrowthResults {
    /// Clears the model's output, because the model is about to give it all again.
    pub fn forget_output(&mut self) {
        self.console.clear();
        self.warnings.clear();
        self.stopped = None;
        self.model_files = ModelFiles::default();
    }
}

#[derive(Default)]
pub(super) struct View {
    pub look: Look,
    /// `None` is automatic.
    pub quality: Option<Quality>,
    /// The view's size in pixels.
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    /// What the camera is fitted to until the user moves it. It follows edits, but not events.
    pub framed: Option<Hull>,
    pub moved_camera: Option<Camera>,
    /// Whether the moved camera has been zoomed or panned, and not only turned.
    pub is_reframed: bool,
    /// The part that decides the moved camera's target and distance.
    pub following: Option<Following>,
    pub wind_seconds: f64,
    pub painting: Option<Painting>,
    /// Whether the picture has been of another text or time for long enough to mention.
    pub is_out_of_date: bool,
    /// How far the full picture of a coarsely drawn plant has got, from 0 to 1.
    pub refining: Option<f32>,
    /// The graphics adapter in use.
    pub adapter: Option<String>,
    pub failure: Option<Diagnostic>,
}

pub(super) enum Prompt {
    Unsaved,
    /// A viewer that died left unsaved changes to this model.
    Recover(String),
    /// Saving would replace these texts, which another program wrote in these files.
    Overwrite(Vec<(PathBuf, String)>),
    /// Quitting would abandon the recording or export to this file.
    Unfinished(PathBuf),
    /// Stands in for a file dialog on a system that has none.
    Path(Purpose, PathBuf),
}

pub(super) enum Notice {
    Done(String),
    Warning(String),
    Failed(Diagnostic),
}

impl State {
    pub fn new(document: Document, options: Options) -> Self {
        Self {
            events_beside: document.events_beside(),
            document,
            other_files: Vec::new(),
            shown_file: None,
            history: History::default(),
            recent: Vec::new(),
            interaction: Interaction::default(),
            document_number: 0,
            saved_overrides: Overrides::of(&options),
            displaced: Vec::new(),
            options,
            clock: Clock::default(),
            growth: GrowthResults::default(),
            view: View::default(),
            filming: Filming::default(),
            prompt: None,
            notice: None,
            draft_failure: None,
            growing: None,
            job: None,
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_model_unsaved() || self.history.is_unsaved()
    }

    pub fn is_model_unsaved(&self) -> bool {
        self.documents().any(Document::is_unsaved) || self.has_unsaved_overrides()
    }

    /// The production that the editor's cursor is in.
    pub fn production_at_cursor(&self) -> Option<usize> {
        let model = self.growth.model.as_ref()?;
        let byte = self.interaction.cursor?;
        model.productions().iter().position(|span| {
            (span.range().start..=span.range().end).contains(&byte)
                && model.sources().text(span.file()) == self.shown().text
        })
    }

    pub fn has_errors(&self) -> bool {
        self.growth.loaded.as_ref().is_some_and(|loaded| loaded.model.is_none())
    }

    /// The plant on show, or the coarse copy of one that is too large to search at once. It is not there until drawn.
    pub fn searchable_scene(&self) -> Option<Arc<Scene>> {
        let plant = self.growth.plant.as_ref()?;
        if plant.scene.bytes() <= MOST_SEARCHED_BYTES {
            return Some(plant.swayed_scene().clone());
        }
        let painting = self.view.painting.as_ref().filter(|painting| painting.edition == plant.edition)?;
        Some(match (&painting.coarse_copy, &plant.sway) {
            (Some(copy), Some(sway)) => Arc::new(sway.applied_to(copy)),
            (Some(copy), None) => copy.clone(),
            (None, _) => plant.swayed_scene().clone(),
        })
    }

    /// A name beside the model, or in the working folder for a built-in one.
    pub fn suggested_path(&self, extension: &str) -> PathBuf {
        match self.document.is_built_in() {
            true => files::working_folder().join(self.document.name()).with_extension(extension),
            false => self.document.path.with_extension(extension),
        }
    }
}
