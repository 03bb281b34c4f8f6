//! Taking in what the workers, the dialogs and the jobs have done.

use std::sync::Arc;

use florigen_film::preview::Rehearsal;
use florigen_growth::{Diagnostic, Halt, Loaded, Output};
use florigen_render::Hull;

use super::App;
use super::command::{CameraCommand, FileCommand};
use super::grower::{News, Plant, THUMBNAILS};
use super::jobs::Status;
use super::state::{Notice, Prompt};
use super::system::Answer;

const MAX_CONSOLE_BYTES: usize = 1 << 20;

impl App {
    pub(super) fn receive(&mut self) {
        if self.watcher.take_change() {
            self.refresh_documents();
        }
        while let Ok((document, news)) = self.grower.news.try_recv() {
            if document == self.state.document_number {
                self.take_news(news);
            }
        }
        self.take_painted();
        self.take_dialog_answer();
        self.take_job_outcome();
    }

    fn take_news(&mut self, news: News) {
        let growth = &mut self.state.growth;
        match news {
            News::Loaded(loaded) => self.take_loaded(loaded),
            News::Plant(plant) => self.take_plant(plant),
            News::Details(details) => {
                growth.details = details;
                self.state.update_hover();
            }
            News::Answer(found, intent) => self.take_answer(found, intent),
            News::Replayed => {
                growth.forget_output();
                growth.model.iter().for_each(|model| self.state.clock.fit(model));
            }
            News::LostEvents(lost) => growth.lost_events = lost,
            News::Hull(hull) => growth.hull = Some(*hull),
            News::Life(hull) => self.take_life(*hull),
            News::Rehearsal(outcome) => self.take_rehearsal(outcome),
            News::Census(census) => growth.census = census,
            News::Stages(stages) => growth.stages = stages,
            // One that takes another's place waits for the outline, or it would be drawn twice after each edit.
            News::Thumbnail(index, scene) => {
                growth.thumbnail_scenes[index] = scene;
                if growth.thumbnails[index].is_none() {
                    self.order_thumbnail(index);
                }
            }
            News::Output(output) => self.take_output(output),
            News::Stopped(last, fault) => {
                let clock = &mut self.state.clock;
                let end = f64::from(last.unwrap_or(0)).min(*clock.range.end());
                clock.range = clock.range.start().min(end)..=end;
                growth.stopped = Some((last, fault));
            }
        }
    }

    fn take_rehearsal(&mut self, outcome: Result<Arc<Rehearsal>, Diagnostic>) {
        let state = &mut self.state;
        state.growth.rehearsal_fault = outcome.as_ref().err().cloned();
        match outcome {
            Ok(rehearsal) => state.growth.rehearsal = Some(rehearsal),
            Err(fault) if fault.span.is_none() && state.view.following.is_some() => {
                state.apply_camera(CameraCommand::Follow(false));
                state.notice = Some(Notice::Warning("The part that the view followed is gone".to_owned()));
            }
            Err(_) => {}
        }
    }

    fn take_life(&mut self, hull: Hull) {
        let growth = &mut self.state.growth;
        if std::mem::take(&mut growth.needs_framing) && !hull.bounds().is_empty() {
            self.state.view.framed = Some(hull.clone());
        }
        let bounds = hull.bounds();
        if growth.hull.replace(hull).map(|old| old.bounds()) != Some(bounds) {
            // The ground and the shadows follow it.
            self.ordered = None;
        }
        self.painter.forget_thumbnails();
        (0..THUMBNAILS).for_each(|index| self.order_thumbnail(index));
    }

    pub(super) fn take_loaded(&mut self, loaded: Loaded) {
        self.state.open_other_files(&loaded);
        let overrides = self.state.overrides();
        self.state.note_declarations(&loaded);
        if self.state.overrides() != overrides {
            self.source = None;
        }
        let growth = &mut self.state.growth;
        let clock = &mut self.state.clock;
        if let Some(model) = &loaded.model {
            clock.fit(model);
            growth.forget_output();
            growth.model = Some(model.clone());
            growth.needs_framing = true;
            // The text has taken over from the slider.
            self.state.view.look.wind = None;
            self.state.filming.is_off_shots = false;
            self.painter.forget_thumbnails();
        }
        if !self.watcher.watch(&loaded.watched) {
            let fault = Diagnostic::error("changes on disk cannot be watched").hint("open the model again to see them");
            self.state.notice = Some(Notice::Failed(fault));
        }
        growth.loaded = Some(loaded);
    }

    fn take_plant(&mut self, plant: Plant) {
        let growth = &mut self.state.growth;
        let view = &mut self.state.view;
        if growth.plant.as_ref().is_some_and(|old| old.model.staging().viewpoint != plant.model.staging().viewpoint) {
            view.moved_camera = None;
            view.following = None;
            view.is_reframed = false;
        }
        if view.framed.as_ref().is_none_or(|framed| framed.bounds().is_empty()) {
            let finished = growth.hull.clone().filter(|hull| !hull.bounds().is_empty());
            view.framed = Some(finished.unwrap_or_else(|| Hull::of(&plant.scene)));
        }
        if growth.plant.as_ref().is_none_or(|old| !Arc::ptr_eq(&old.scene, &plant.scene)) {
            growth.details.made = Default::default();
            self.state.interaction.hovered = Default::default();
        }
        growth.plant = Some(plant);
    }

    fn take_output(&mut self, output: Output) {
        let growth = &mut self.state.growth;
        growth.console += &output.console;
        if growth.console.len() > MAX_CONSOLE_BYTES {
            growth.console.drain(..growth.console.ceil_char_boundary(growth.console.len() - MAX_CONSOLE_BYTES));
        }
        growth.warnings.extend(output.warnings);
        if !output.writes.is_empty() {
            growth.model_files.note(output.writes);
            if self.allows_writing {
                self.apply(FileCommand::WriteModelFiles.into());
            }
        }
    }

    fn take_dialog_answer(&mut self) {
        let Some(answer) = self.dialog.as_ref().and_then(|dialog| dialog.answer.try_recv().ok()) else { return };
        match (self.dialog.take(), answer) {
            (Some(dialog), Answer::Chosen(path)) => self.apply(FileCommand::Chosen(dialog.purpose, path).into()),
            (Some(dialog), Answer::Unavailable) => {
                self.state.prompt = Some(Prompt::Path(dialog.purpose, dialog.suggested))
            }
            _ => self.departure = None,
        }
    }

    fn take_job_outcome(&mut self) {
        let Some(job) = &self.job else { return };
        let outcome = match job.status() {
            Status::Running(progress) => {
                self.state.job = Some(progress);
                // A job that has lost its device may be waiting for the window to let go of the same one.
                return self.ctx.request_repaint_after(std::time::Duration::from_millis(500));
            }
            Status::Finished(outcome) => outcome,
        };
        let path = job.path.clone();
        self.job = None;
        self.state.job = None;
        let has_succeeded = outcome.is_ok();
        let notice = match outcome {
            Ok(()) => Notice::Done(format!("Wrote {}", path.display())),
            Err(Halt::Fault(fault)) => Notice::Failed(fault),
            Err(_) => Notice::Done("Cancelled; nothing was written".to_owned()),
        };
        // A failure from while the job ran may not have been read yet.
        if !has_succeeded || !matches!(self.state.notice, Some(Notice::Failed(_))) {
            self.state.notice = Some(notice);
        }
        let was_asked = self.state.prompt.take_if(|prompt| matches!(prompt, Prompt::Unfinished(_))).is_some();
        // The window stays if the job failed, so that the user learns of it.
        if (std::mem::take(&mut self.quits_after_job) || was_asked) && has_succeeded {
            self.request_quit();
        }
    }
}
