//! What the window asks of the grower, and what comes back.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, OnceLock};

use florigen_film::preview::{Rehearsal, RehearsalPlan, Weather};
use florigen_growth::{Census, Colouring, Diagnostic, Events, Loaded, Model, Options, Output, Scene, Stage, Target};
use florigen_render::Hull;
use florigen_scene::Sway;
use glam::Vec3;

use crate::focus::{Details, Focus, Highlights, Intent};
use crate::overlay::Overlay;
use crate::touch::EventAnimation;

/// A model as it stands in the editor. Each new one is loaded afresh.
pub(crate) struct Source {
    /// Counts the documents opened.
    pub document: u64,
    pub path: PathBuf,
    pub files: Overlay,
    pub options: Options,
}

#[derive(Clone)]
pub(crate) struct Request {
    pub source: Arc<Source>,
    /// `None` is the derivation length.
    pub time: Option<f64>,
    pub colouring: Colouring,
    pub events: Arc<Events>,
    pub event_animation: Option<EventAnimation>,
    pub weather: Option<Weather>,
    pub preview_moment: Option<PreviewMoment>,
    pub rehearsal_plan: Option<RehearsalPlan>,
    pub focus: Focus,
}

/// A moment of the film on preview. It comes back with the plant, so that the camera keeps time with that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PreviewMoment {
    pub time: f64,
    pub frame: f64,
}

impl Request {
    pub(super) fn is_for_same_plant(&self, other: &Self) -> bool {
        self.is_for_same_growth(other) && self.weather == other.weather && self.preview_moment == other.preview_moment
    }

    /// Whether the two plants are the same before the wind moves them.
    pub(super) fn is_for_same_growth(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && self.time == other.time
            && self.colouring == other.colouring
            && self.events == other.events
            && self.event_animation == other.event_animation
    }
}

#[derive(Clone)]
pub(crate) struct Plant {
    pub model: Arc<Model>,
    /// The number that [`Grower::request`](super::Grower::request) gave for it.
    pub edition: u64,
    pub time: f64,
    /// The scene without wind. It stays the same for as long as only the wind moves the plant.
    pub scene: Arc<Scene>,
    /// How the wind has moved it.
    pub sway: Option<Arc<Sway>>,
    /// See [`Plant::swayed_scene`].
    pub(super) swayed: OnceLock<Arc<Scene>>,
    /// How far the wind has moved each track of the rehearsal.
    pub drifts: Vec<Vec3>,
    pub preview_moment: Option<PreviewMoment>,
    pub modules: usize,
    pub highlights: Highlights,
    /// The revision of the growth that this plant is from.
    pub(super) revision: u64,
    pub why_empty: Option<Diagnostic>,
}

impl Plant {
    /// The plant where the picture shows it. In the wind this is a copy, which is made when it is first needed.
    pub fn swayed_scene(&self) -> &Arc<Scene> {
        match &self.sway {
            Some(sway) => self.swayed.get_or_init(|| Arc::new(sway.applied_to(&self.scene))),
            None => &self.scene,
        }
    }
}

pub(crate) enum News {
    Loaded(Loaded),
    Plant(Plant),
    Details(Details),
    Answer(Vec<(Target, u32)>, Intent),
    /// The events have changed, and with them all that follows. The model's output starts again.
    Replayed,
    LostEvents(BTreeSet<usize>),
    /// The outline of the finished plant, which serves until that of its whole life is known.
    Hull(Box<Hull>),
    Life(Box<Hull>),
    Rehearsal(Result<Arc<Rehearsal>, Diagnostic>),
    Census(Census),
    Stages(Vec<Stage>),
    /// The scene for one thumbnail, or `None` if the plant is too large for one.
    Thumbnail(usize, Option<Arc<Scene>>),
    Output(Output),
    /// The last step that can be shown, and why the next cannot.
    Stopped(Option<u32>, Diagnostic),
}

/// Where the worker leaves its news.
#[derive(Clone)]
pub(super) struct Outbox {
    pub sender: Sender<(u64, News)>,
    pub ctx: egui::Context,
    /// The number of the document that the news is about.
    pub document: u64,
}

impl Outbox {
    /// The window takes it in its next frame, whenever that is.
    pub fn send(&self, news: News) {
        _ = self.sender.send((self.document, news));
    }

    /// Also asks the window for that frame.
    pub fn show(&self, news: News) {
        self.send(news);
        self.ctx.request_repaint();
    }
}
