//! One frame of the viewer: take in news, draw the panels, apply their commands, and hand out work.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use florigen_growth::{Diagnostic, Events, Options, Scene, gallery};
use florigen_render::{Camera, Error, Highlight, Renderer};

use super::command::{Command, Departure, FileCommand};
use super::document::Document;
use super::focus::Focus;
use super::grower::{Grower, Request, Source};
use super::jobs::Job;
use super::overlay::Overlay;
use super::painter::Painter;
use super::panels::{Panels, Tab};
use super::polling::Timestamp;
use super::showing::{MENTION_AFTER, Ordered};
use super::state::State;
use super::stored_state::StoredState;
use super::system::{Chooser, Dialog, Threads, Watcher, system_chooser};
use super::touch::Tool;
use super::{keys, theme};

/// After a stall the plant goes on from where it was, rather than leaping.
const LONGEST_TICK_SECS: f64 = 0.3;

/// The whole viewer, apart from its window.
pub struct App {
    pub(super) state: State,
    pub(super) panels: Panels,
    pub(super) ctx: egui::Context,
    pub(super) grower: Grower,
    pub(super) painter: Painter,
    pub(super) watcher: Watcher,
    pub(super) chooser: Chooser,
    pub(super) dialog: Option<Dialog>,
    pub(super) job: Option<Job>,
    /// What waits for unsaved text to be dealt with.
    pub(super) departure: Option<Departure>,
    pub(super) quits_after_job: bool,
    pub(super) has_quit: bool,
    pub(super) allows_writing: bool,
    /// `None` when the model must be loaded again.
    pub(super) source: Option<Arc<Source>>,
    /// The last order to the painter; `None` when the plant must be drawn again.
    pub(super) ordered: Option<Ordered>,
    pub(super) ordered_before_reset: Option<Ordered>,
    /// Since when the picture has been of another plant than the one that is wanted.
    pub(super) behind_since: Option<Timestamp>,
    /// Tells the window that the device has finished a picture, or has failed.
    pub(super) device_report: Option<Result<(), Error>>,
    pub(super) stored_state: Option<StoredState>,
    last_tick: Option<f64>,
}

impl App {
    /// Opens a model at its last step, or else the gallery's first plant, growing.
    pub fn new(
        ctx: &egui::Context,
        path: Option<PathBuf>,
        mut options: Options,
        allows_writing: bool,
    ) -> Result<App, Diagnostic> {
        options.animating = true;
        let mut state = State::new(Document::open_model(path.clone().unwrap_or_else(gallery::default_path))?, options);
        if path.is_none() {
            state.clock.chosen = Some(0.0);
            state.clock.is_playing = true;
        }
        theme::install(ctx);
        Ok(App {
            state,
            panels: Panels::default(),
            ctx: ctx.clone(),
            grower: Grower::new(ctx, &Threads),
            painter: Painter::new(ctx, &Threads, Box::new(Renderer::new)),
            watcher: Watcher::new(ctx),
            chooser: system_chooser(),
            dialog: None,
            job: None,
            departure: None,
            quits_after_job: false,
            has_quit: false,
            allows_writing,
            source: None,
            ordered: None,
            ordered_before_reset: None,
            behind_since: None,
            device_report: None,
            stored_state: None,
            last_tick: None,
        })
    }

    /// Runs one frame.
    pub fn ui(&mut self, ui: &mut egui::Ui) {
        self.receive();
        self.state.update_director();
        let mut commands = Vec::new();
        let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        commands.extend(dropped.map(|path| Command::from(FileCommand::Leave(Departure::Open(path)))));
        keys::read(ui.ctx(), &self.state, &mut self.panels.open, &mut commands);
        self.panels.show(ui, &self.state, &mut commands);
        if !commands.is_empty() {
            for command in commands {
                self.apply(command);
            }
            self.ctx.request_repaint();
        }
        if self.state.interaction.grip.is_none() && !ui.input(|input| input.pointer.any_down()) {
            self.state.history.close();
        }
        self.keep_draft(false);
        self.order_picture();
        self.tick(ui.input(|input| input.time));
        self.order_plant();
    }

    /// The clock moves on when the workers can take another frame, so a slow machine skips frames rather than lagging.
    fn tick(&mut self, now: f64) {
        let is_shown = self.state.view.painting.is_some() || self.state.view.failure.is_some();
        self.state.animate_events(0.0);
        let is_windy = self.state.wind() > 0.0 && !self.state.filming.is_open && self.state.view.failure.is_none();
        let is_moving = is_windy || self.state.clock.is_playing || self.state.interaction.event_animation.is_some();
        if !is_moving || !is_shown {
            self.state.interaction.event_animation = None;
            self.last_tick = None;
        } else if self.grower.progress().is_none() && !self.painter.has_order_waiting() {
            let period = self.painter.display_period();
            let secs = now - self.last_tick.unwrap_or(now - period.as_secs_f64());
            if secs >= 0.5 * period.as_secs_f64() {
                self.last_tick = Some(now);
                let state = &mut self.state;
                let secs = secs.min(LONGEST_TICK_SECS);
                state.animate_events(secs);
                state.view.wind_seconds += secs;
                match (state.clock.is_playing, state.filming.shows_film()) {
                    (true, true) => state.advance_preview(secs),
                    (true, false) => state.clock.advance(secs),
                    (false, _) => {}
                }
            }
            self.ctx.request_repaint_after(period);
        }
    }

    fn order_plant(&mut self) {
        let State { document, document_number, options, clock, view, history, interaction, .. } = &self.state;
        let fresh = || Source {
            document: *document_number,
            path: document.path.clone(),
            files: Overlay::of(self.state.documents()),
            options: options.clone(),
        };
        let source = self.source.get_or_insert_with(|| Arc::new(fresh())).clone();
        let edition = self.grower.request(Request {
            source,
            time: clock.chosen.map(|time| view.look.time(time)),
            colouring: view.look.colouring,
            events: history.events.clone(),
            event_animation: interaction.event_animation.clone(),
            weather: self.state.weather(),
            preview_moment: self.state.preview_moment(),
            rehearsal_plan: self.state.rehearsal_plan(),
            focus: Focus {
                selection: interaction.selection.clone(),
                // These two derive the whole past again, which would slow playing.
                production: self.state.production_at_cursor().filter(|_| !clock.is_playing),
                wants_inspection: self.panels.tab == Tab::Inspector && !clock.is_playing,
                wants_word: self.panels.tab == Tab::Word,
                wants_bodies: interaction.tool == Tool::Probe,
            },
        });
        self.note_delays(edition);
        let progress = self.grower.progress();
        self.state.growing = progress.filter(|(elapsed, _)| *elapsed > MENTION_AFTER).map(|(_, step)| step);
        if progress.is_some() {
            self.ctx.request_repaint_after(MENTION_AFTER / 2);
        }
    }

    /// Closes, unless there is unsaved text or an unfinished recording to ask about first.
    pub fn request_quit(&mut self) {
        self.apply(FileCommand::Leave(Departure::Quit).into());
        self.ctx.request_repaint();
    }

    /// Stops the other threads' use of files and of the device, and stores what the next run should find.
    pub(super) fn shut_down(&mut self) {
        self.remember();
        self.job = None;
        self.release_device();
    }

    /// Whether the user has quit, so that the window should close.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// The window's title.
    pub fn title(&self) -> String {
        format!("{}{} - Florigen", self.state.document.name(), if self.state.is_unsaved() { " *" } else { "" })
    }

    /// Replaces the system's file dialogs.
    pub fn set_chooser(&mut self, chooser: Chooser) {
        self.chooser = chooser;
    }

    /// Whether the plant on show is the one asked for.
    pub fn is_settled(&self) -> bool {
        let is_waiting =
            self.grower.progress().is_some() || self.painter.is_busy() || self.job.is_some() || self.dialog.is_some();
        self.source.is_some()
            && self.state.growth.loaded.is_some()
            && self.state.interaction.event_animation.is_none()
            && !is_waiting
    }

    /// Whether the view has been fitted to the life of the present text's plant.
    pub fn is_framed(&self) -> bool {
        self.is_settled() && !self.state.growth.needs_framing
    }

    /// Whether every picture of the filmstrip has been drawn.
    pub fn has_thumbnails(&self) -> bool {
        self.state.growth.thumbnails.iter().all(Option::is_some)
    }

    /// The time and the scene on show.
    pub fn plant(&self) -> Option<(f64, &Arc<Scene>)> {
        self.state.growth.plant.as_ref().map(|plant| (plant.time, plant.swayed_scene()))
    }

    /// Whether the picture is of the present text and time, and whether it leaves out parts of the plant.
    pub fn picture_is_current_and_coarse(&self) -> (bool, bool) {
        (self.behind_since.is_none(), self.state.view.painting.as_ref().is_some_and(|painting| painting.is_coarse))
    }

    /// The camera of the picture on show.
    pub fn camera(&self) -> Option<Camera> {
        self.state.picture().map(|picture| picture.camera)
    }

    /// What the user has done to the plant.
    pub fn events(&self) -> &Events {
        &self.state.history.events
    }

    /// The parts of the plant that are tinted.
    pub fn highlights(&self) -> Vec<(Range<u32>, Highlight)> {
        self.state.picture().map(|picture| picture.highlights).unwrap_or_default()
    }

    /// The text in the editor, which may be that of an include or a companion file.
    pub fn shown_text(&self) -> &str {
        &self.state.shown().text
    }

    /// The text of the model's main file.
    pub fn text(&self) -> &str {
        &self.state.document.text
    }
}
