//! The thread that loads the model and grows it, and surveys its whole life when there is nothing else to do.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use florigen_growth::{Action, Cancel, Colouring, Events, Halt, Scene, Timeline, load};
use florigen_render::Hull;
use florigen_render::internal::{Coarsener, least_triangles};

use super::set::Set;
use super::{News, Plant, Request, Source, THUMBNAILS, Tray};
use crate::focus::Question;
use crate::mailbox::Mailbox;
use florigen_film::preview::steps_of;

/// The rest of the timeline is surveyed once typing pauses.
const SURVEY_DELAY: Duration = Duration::from_millis(200);
const SEARCH_SLICE: Duration = Duration::from_millis(15);
/// More would not show in so small a picture.
const THUMBNAIL_TRIANGLES: usize = 60_000;
/// The scene of a longer word would take as much memory again as the plant on show.
const MOST_THUMBNAIL_MODULES: usize = 8_000_000;
/// The outline of a life looks at up to so many steps besides, with so many modules in all.
const MOST_OUTLINED_STEPS: usize = 48;
const MOST_OUTLINED_MODULES: usize = 400_000;

pub(super) struct Worker {
    tray: Arc<Mailbox<Tray>>,
    sender: Sender<(u64, News)>,
    ctx: egui::Context,
    source: Option<Arc<Source>>,
    /// Of the last text that had no errors.
    timeline: Option<Timeline>,
    events: Arc<Events>,
    /// Counts the changes of model and events, after which `source` numbers mean other modules.
    revision: u64,
    /// The last step not known to fail.
    last_step: u32,
    /// How many parts of the survey are done.
    survey: usize,
    /// The steps that are still to be searched for stages, which is the last of the survey.
    unsearched: Range<u32>,
    has_hull: bool,
    /// The outline of the steps that the survey has seen.
    life: Hull,
    colouring: Colouring,
    /// The steps whose frames may still be worth making ready, once the survey is done.
    unprepared: Range<u32>,
    /// The last request, and its plant without wind.
    served: Option<(Request, Plant)>,
    /// When a request last asked for more than the wind's next moment.
    asked_at: Instant,
    set: Set,
}

impl Worker {
    pub fn new(tray: Arc<Mailbox<Tray>>, sender: Sender<(u64, News)>, ctx: egui::Context) -> Self {
        Self {
            tray,
            sender,
            ctx,
            source: None,
            timeline: None,
            events: Arc::default(),
            revision: 0,
            last_step: 0,
            survey: 0,
            unsearched: Range::default(),
            has_hull: false,
            life: Hull::default(),
            colouring: Colouring::default(),
            unprepared: Range::default(),
            served: None,
            asked_at: Instant::now(),
            set: Set::default(),
        }
    }

    pub fn run(&mut self) {
        let mut was_asked = false;
        loop {
            let is_surveyed = self.survey > THUMBNAILS && self.unsearched.is_empty();
            // Frames are made ready only in a pause, or they would hold up those that are being played.
            let must_wait = if is_surveyed { was_asked } else { self.survey == 0 && self.has_hull };
            let has_chores = self.timeline.is_some() && !(is_surveyed && self.unprepared.is_empty());
            let patience = has_chores.then_some(if must_wait {
                SURVEY_DELAY.saturating_sub(self.asked_at.elapsed())
            } else {
                Duration::ZERO
            });
            let mut tray = self.tray.wait(patience, |tray| tray.has_work() || tray.is_closed);
            if tray.is_closed {
                return;
            }
            let request = tray.waiting.take();
            let questions = std::mem::take(&mut tray.questions);
            let cancel = Cancel::default();
            let source = request.as_ref().map(|(request, _)| request.source.clone()).or(self.source.clone());
            tray.working = source.map(|source| (Instant::now(), source));
            tray.is_surveying = request.is_none() && questions.is_empty();
            tray.cancel = cancel.clone();
            drop(tray);

            was_asked = request.is_some() || !questions.is_empty();
            for (revision, time, question) in questions {
                self.answer(revision, time, &question);
            }
            if let Some((request, _)) = &request {
                self.load(request);
            }
            if let Some(mut timeline) = self.timeline.take() {
                timeline.set_cancel(cancel.clone());
                // Only a cancel gets this far; the request that caused it is waiting.
                _ = match &request {
                    Some((request, edition)) => self.serve(&mut timeline, request, *edition),
                    None if was_asked => Ok(()),
                    None if is_surveyed => self.prepare_frames(&mut timeline),
                    None if self.survey > THUMBNAILS => self.search_stages(&mut timeline),
                    None => self.survey(&mut timeline, &cancel),
                };
                self.send(News::Output(timeline.take_output()));
                self.send(News::LostEvents(timeline.lost_events().clone()));
                self.timeline = Some(timeline);
            }
            self.tray.lock().working = None;
            if was_asked || !is_surveyed {
                self.ctx.request_repaint();
            }
        }
    }

    fn send(&self, news: News) {
        _ = self.sender.send((self.source.as_ref().map_or(0, |source| source.document), news));
    }

    /// A click on a plant that has since changed finds nothing, rather than something else.
    fn answer(&mut self, revision: u64, time: f64, question: &Question) {
        let found = self.timeline.as_mut().filter(|_| revision == self.revision).and_then(|timeline| {
            timeline.set_cancel(Cancel::default());
            question.answer(timeline, time).ok()
        });
        self.send(News::Answer(found.unwrap_or_default(), question.intent()));
    }

    fn load(&mut self, Request { source, colouring, .. }: &Request) {
        let previous = self.source.replace(source.clone());
        if previous.as_ref().is_some_and(|previous| Arc::ptr_eq(previous, source)) {
            return;
        }
        if previous.is_none_or(|previous| previous.document != source.document) {
            (self.timeline, self.has_hull, self.set) = (None, false, Set::default());
        }
        let loaded = load(&source.files, &source.path, &source.options);
        if let Some(model) = &loaded.model {
            let (mut timeline, tray) = (Timeline::new(model.clone()), self.tray.clone());
            timeline.keep_census();
            timeline.set_colouring(*colouring);
            if let Some(earlier) = self.timeline.take() {
                _ = timeline.take_over(earlier);
            }
            (self.events, self.revision) = (Arc::default(), self.revision + 1);
            timeline.set_progress(move |step| tray.lock().step = step);
            self.timeline = Some(timeline);
            self.last_step = *steps_of(model).end();
            self.survey = 0;
        }
        self.send(News::Loaded(loaded));
        self.ctx.request_repaint();
    }

    fn serve(&mut self, timeline: &mut Timeline, request: &Request, edition: u64) -> Result<(), Halt> {
        let known =
            self.served.take().filter(|(last, _)| last.is_for_same_growth(request) && last.focus == request.focus);
        let is_known = known.is_some();
        let calm = known.map_or_else(|| self.grow(timeline, request, edition), |(_, plant)| Ok(plant))?;
        self.send_plant(&calm, request, edition);
        if !is_known {
            self.send(News::Details(request.focus.details(timeline, calm.time)?));
            self.asked_at = Instant::now();
        }
        if let Some(outcome) = self.set.rehearse(timeline, request.brief.as_ref(), self.revision)? {
            self.send(News::Rehearsal(outcome));
            self.send_plant(&calm, request, edition);
        }
        self.served = Some((request.clone(), calm));
        Ok(())
    }

    fn send_plant(&mut self, calm: &Plant, request: &Request, edition: u64) {
        let plant = self.set.dress(calm, request, edition);
        self.send(News::Plant(plant));
        self.ctx.request_repaint();
    }

    fn grow(&mut self, timeline: &mut Timeline, request: &Request, edition: u64) -> Result<Plant, Halt> {
        timeline.set_colouring(request.colouring);
        if std::mem::replace(&mut self.colouring, request.colouring) != request.colouring {
            self.unprepared = *steps_of(timeline.model()).start()..self.last_step;
        }
        if self.events != request.events {
            timeline.set_events(&request.events);
            timeline.repeat_output();
            (self.events, self.revision) = (request.events.clone(), self.revision + 1);
            (self.last_step, self.survey) = (*steps_of(timeline.model()).end(), 0);
            self.send(News::Replayed);
        }
        // The camera is placed for the finished plant before the seedling shows.
        if !self.has_hull {
            self.send_hull(timeline)?;
        }
        let wanted = request.time.unwrap_or(timeline.model().derivation_length().into());
        let (time, mut scene) = self.scene(timeline, wanted)?;
        if let Some(playing) = request.playing_out.as_ref().filter(|playing| f64::from(playing.step) == time) {
            scene = timeline.scene_during_events(playing.step, playing.done, playing.share)?;
        }
        let model = timeline.model().clone();
        let modules = timeline.modules(time as u32)?;
        let why_empty = timeline.why_empty(time)?;
        let highlights = request.focus.highlights(timeline, time)?;
        let (revision, calm, drifts) = (self.revision, Arc::downgrade(&scene), Vec::new());
        Ok(Plant { model, edition, time, scene, calm, drifts, cue: None, modules, highlights, revision, why_empty })
    }

    /// The scene at a time, or else at the last step that can be shown.
    fn scene(&mut self, timeline: &mut Timeline, time: f64) -> Result<(f64, Arc<Scene>), Halt> {
        let mut retreat = 1;
        loop {
            let time = time.min(self.last_step.into());
            let fault = match timeline.scene(time) {
                Err(Halt::Fault(fault)) => fault,
                other => return other.map(|scene| (time, scene)),
            };
            // A step that cannot be derived is known exactly; one that cannot be drawn must be searched for.
            let limit = self.source.as_ref().map_or(u32::MAX, |source| source.options.limits.steps);
            let (failing, last) = match timeline.failure().filter(|(step, _)| f64::from(*step) <= time.ceil()) {
                Some((step, _)) => (*step, step.saturating_sub(1)),
                None if time > limit.into() => (limit + 1, limit),
                None => (time.ceil() as u32, (time.ceil() as u32).saturating_sub(retreat)),
            };
            self.send(News::Stopped((failing > 0).then_some(last), fault.clone()));
            if failing == 0 {
                (self.survey, self.unsearched) = (usize::MAX, 0..0);
                return Err(fault.into());
            }
            (self.last_step, retreat) = (last, retreat.saturating_mul(2));
        }
    }

    fn send_hull(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let (_, scene) = self.scene(timeline, timeline.model().derivation_length().into())?;
        self.send(News::Hull(Box::new(Hull::of(&scene))));
        self.has_hull = true;
        Ok(())
    }

    /// Adds the steps that no thumbnail shows, unless the plant is large: then only those before events.
    fn send_life(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let (first, last) = (*steps_of(timeline.model()).start(), self.last_step);
        let modules = timeline.modules(last).unwrap_or(usize::MAX).max(1);
        let samples = (MOST_OUTLINED_MODULES / modules).min(MOST_OUTLINED_STEPS);
        let spread =
            (first..last).step_by((last.saturating_sub(first) as usize).div_ceil(samples.max(1)).max(1)).take(samples);
        let cuts = self.events.as_slice().iter().filter(|event| matches!(event.action, Action::Prune(_)));
        let before_cuts = cuts.filter_map(|event| event.step.checked_sub(1)).take(MOST_OUTLINED_STEPS);
        for step in spread.chain(before_cuts).collect::<BTreeSet<u32>>() {
            let (_, scene) = self.scene(timeline, step.into())?;
            self.life.add(&scene);
        }
        self.send(News::Life(Box::new(self.life.clone())));
        Ok(())
    }

    /// One part of the look at the whole life: first its end and counts, then each thumbnail, and last its outline.
    fn survey(&mut self, timeline: &mut Timeline, cancel: &Cancel) -> Result<(), Halt> {
        let steps = steps_of(timeline.model());
        if let Some(index) = self.survey.checked_sub(1) {
            let share = (index as f64 + 0.5) / THUMBNAILS as f64;
            let span = f64::from(steps.end() - steps.start());
            let time = f64::from(*steps.start()) + share * span;
            let scene = self.thumbnail(timeline, (time.round() as u32).min(self.last_step), cancel)?;
            self.send(News::Thumbnail(index, scene));
            if index + 1 == THUMBNAILS {
                self.send_life(timeline)?;
            }
        } else {
            let (_, finished) = self.scene(timeline, timeline.model().derivation_length().into())?;
            self.life = Hull::of(&finished);
            drop(finished);
            self.scene(timeline, (*steps.end()).into())?;
            if let Some(census) = timeline.census() {
                self.send(News::Census(census.clone()));
            }
        }
        self.survey += 1;
        self.unsearched = 0..self.last_step + 1;
        self.unprepared = *steps.start()..self.last_step;
        Ok(())
    }

    /// A little at a time, so that a request does not wait.
    fn search_stages(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let started = Instant::now();
        while !self.unsearched.is_empty() && started.elapsed() < SEARCH_SLICE {
            match timeline.stages(self.unsearched.start) {
                Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                Err(_) => self.unsearched.end = self.unsearched.start,
                Ok(_) => self.unsearched.start += 1,
            }
        }
        if self.unsearched.is_empty() {
            self.send(News::Stages(timeline.stages(self.unsearched.end.saturating_sub(1)).unwrap_or_default()));
        }
        Ok(())
    }

    fn thumbnail(&mut self, timeline: &mut Timeline, step: u32, cancel: &Cancel) -> Result<Option<Arc<Scene>>, Halt> {
        if timeline.modules(step).is_ok_and(|modules| modules > MOST_THUMBNAIL_MODULES) {
            return Ok(None);
        }
        let (_, scene) = self.scene(timeline, step.into())?;
        self.life.add(&scene);
        if least_triangles(&scene) <= THUMBNAIL_TRIANGLES {
            return Ok(Some(scene));
        }
        let coarse = Coarsener::default()
            .coarsen(&scene, THUMBNAIL_TRIANGLES, &|| cancel.is_cancelled())
            .ok_or(Halt::Cancelled)?;
        Ok(Some(Arc::new(coarse)))
    }

    /// From the last step back, since the oldest plant is usually the slowest to blend.
    fn prepare_frames(&mut self, timeline: &mut Timeline) -> Result<(), Halt> {
        let step = self.unprepared.end.saturating_sub(1);
        self.unprepared = match timeline.prepare_frames(step) {
            Ok(true) => self.unprepared.start..step,
            Err(Halt::Cancelled) => return Err(Halt::Cancelled),
            _ => 0..0,
        };
        Ok(())
    }
}
