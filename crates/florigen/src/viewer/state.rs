//! What the panels show.

use std::path::PathBuf;
use std::sync::Arc;

use egui::TextureHandle;
use florigen_growth::{Census, Diagnostic, Loaded, Model, Options};
use florigen_render::{Camera, Hull, Picture, Quality};

use super::Purpose;
use super::clock::Clock;
use super::document::Document;
use super::grower::{Plant, THUMBNAILS};
use crate::look::Look;
use crate::model_files::ModelFiles;
use crate::record::Progress;

pub(super) struct State {
    pub document: Document,
    /// Counts the documents opened, so that each has its own undo history.
    pub document_number: u64,
    pub options: Options,
    pub clock: Clock,
    pub growth: Growth,
    pub view: View,
    pub prompt: Option<Prompt>,
    pub notice: Option<Notice>,
    /// The step being derived, once the wait is long enough to mention.
    pub growing: Option<u32>,
    pub job: Option<Progress>,
}

/// What has come back from growing the document.
#[derive(Default)]
pub(super) struct Growth {
    /// Of the latest text, with or without errors.
    pub loaded: Option<Loaded>,
    /// Of the last text that had none.
    pub model: Option<Arc<Model>>,
    pub plant: Option<Plant>,
    pub hull: Option<Hull>,
    pub census: Census,
    pub thumbnails: [Option<TextureHandle>; THUMBNAILS],
    pub console: String,
    pub warnings: Vec<Diagnostic>,
    /// The last step that can be shown, and why the next cannot.
    pub stopped: Option<(Option<u32>, Diagnostic)>,
    pub model_files: ModelFiles,
}

#[derive(Default)]
pub(super) struct View {
    pub look: Look,
    /// `None` is automatic.
    pub quality: Option<Quality>,
    /// In pixels.
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    /// What the camera is fitted to until the user moves it. Edits leave it alone.
    pub framed: Option<Hull>,
    pub moved_camera: Option<Camera>,
    pub image: Option<TextureHandle>,
    pub failure: Option<Diagnostic>,
}

pub(super) enum Prompt {
    Unsaved,
    /// Saving would replace what another program wrote.
    Overwrite,
    /// Stands in for a file dialog on a system that has none.
    Path(Purpose, PathBuf),
}

pub(super) enum Notice {
    Done(String),
    Failed(Diagnostic),
}

impl State {
    pub fn new(document: Document, options: Options) -> Self {
        let (clock, growth, view) = Default::default();
        Self {
            document,
            document_number: 0,
            options,
            clock,
            growth,
            view,
            prompt: None,
            notice: None,
            growing: None,
            job: None,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.growth.loaded.as_ref().is_some_and(|loaded| loaded.model.is_none())
    }

    /// The picture of the plant on show, once there is one.
    pub fn picture(&self) -> Option<Picture> {
        let (view, plant, hull) = (&self.view, self.growth.plant.as_ref()?, self.growth.hull.as_ref()?);
        let framed = view.framed.as_ref().filter(|_| !view.size.contains(&0))?;
        let mut picture = view.look.picture(plant.model.staging(), view.size, hull);
        let fitted = || Camera::framing(&picture.staging, framed, picture.aspect());
        picture.camera = view.moved_camera.unwrap_or_else(fitted);
        (picture.quality, picture.pixel_scale) = (view.quality.unwrap_or_default(), view.pixels_per_point);
        Some(picture)
    }

    /// A name beside the model, or in the working folder for a built-in one.
    pub fn suggested_path(&self, extension: &str) -> PathBuf {
        let path = &self.document.path;
        let own = || std::env::current_dir().unwrap_or_default().join(self.document.name());
        if self.document.is_built_in() { own() } else { path.clone() }.with_extension(extension)
    }
}
