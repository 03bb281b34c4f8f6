//! The timeline of the model on show, and how far it can be shown.

use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_film::preview::steps_of;
use florigen_growth::{Cancel, Colouring, Events, Halt, Model, Scene, Timeline};

use super::messages::Outbox;
use super::{News, Plant, Shared, Task};
use crate::polling::TimeSource;

pub(super) struct Growth {
    pub timeline: Timeline,
    pub colouring: Colouring,
    pub events: Arc<Events>,
    /// Counts the changes of model and events, after which `source` numbers mean other modules.
    pub revision: u64,
    /// The last step that is not known to fail.
    pub last_step: u32,
    /// Stops the poll that is under way.
    pub cancel: Cancel,
    /// The most steps that the options allow.
    step_limit: u32,
    /// See [`Host::time_slice`](crate::polling::Host::time_slice).
    time_slice: Duration,
    shared: Arc<Mutex<Shared>>,
    outbox: Outbox,
}

impl Growth {
    pub fn new(
        model: &Arc<Model>,
        step_limit: u32,
        time_slice: Duration,
        colouring: Colouring,
        shared: Arc<Mutex<Shared>>,
        outbox: Outbox,
    ) -> Self {
        let mut timeline = Timeline::new(model.clone());
        timeline.keep_census();
        timeline.set_colouring(colouring);
        let mut growth = Self {
            timeline,
            colouring,
            events: Arc::default(),
            revision: 0,
            last_step: *steps_of(model).end(),
            cancel: Cancel::default(),
            step_limit,
            time_slice,
            shared,
            outbox,
        };
        growth.report_steps(|| {});
        growth
    }

    /// Keeps the steps of an earlier text, if the edit has not changed them.
    pub fn take_over(&mut self, earlier: Growth) {
        _ = self.timeline.take_over(earlier.timeline);
    }

    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.timeline.set_cancel(cancel.clone());
        self.cancel = cancel;
    }

    pub fn set_colouring(&mut self, colouring: Colouring) {
        self.timeline.set_colouring(colouring);
        self.colouring = colouring;
    }

    pub fn set_events(&mut self, events: Arc<Events>) {
        self.timeline.set_events(&events);
        self.timeline.repeat_output();
        self.events = events;
        self.last_step = *steps_of(self.timeline.model()).end();
        self.outbox.send(News::Replayed);
    }

    pub fn first_step(&self) -> u32 {
        *steps_of(self.timeline.model()).start()
    }

    /// The time at which the plant is finished.
    pub fn finished_time(&self) -> f64 {
        self.timeline.model().derivation_length().into()
    }

    /// Passes on what the model has said, and which events have found nothing to act on.
    pub fn send_output(&mut self) {
        self.outbox.send(News::Output(self.timeline.take_output()));
        self.outbox.send(News::LostEvents(self.timeline.lost_events().clone()));
    }

    /// Tells the window of each step that is about to be derived, and calls `on_step`.
    fn report_steps(&mut self, mut on_step: impl FnMut() + Send + 'static) {
        let shared = self.shared.clone();
        self.timeline.set_progress(move |step| {
            shared.lock().step = step;
            on_step();
        });
    }

    /// Derives the steps up to a time, and gives the number of modules there, or `None` if a step fails.
    ///
    /// When the time slice is over, it cancels the poll. The timeline keeps the last step that it made, and at least
    /// one is always made, so that repeating the call gets there in the end.
    pub fn derive(&mut self, time: f64, time_source: &TimeSource) -> Result<Option<usize>, Halt> {
        let time_source = time_source.clone();
        let cancel = self.cancel.clone();
        let time_slice = self.time_slice;
        let mut started = None;
        self.report_steps(move || match started {
            None => started = Some(time_source.now()),
            Some(started) if time_source.since(started) >= time_slice => cancel.cancel(),
            Some(_) => {}
        });
        let step = (time as u32).min(self.last_step);
        let modules = self.timeline.modules(step.min(self.step_limit));
        self.report_steps(|| {});
        match modules {
            Ok(modules) => Ok((step <= self.step_limit).then_some(modules)),
            Err(Halt::Fault(_)) => Ok(None),
            Err(halt) => Err(halt),
        }
    }

    /// The scene at a time, or else at the last step that can be shown. It is a fault only if no step can.
    pub fn scene(&mut self, time: f64) -> Result<(f64, Arc<Scene>), Halt> {
        let mut steps_back = 1;
        loop {
            let time = time.min(self.last_step.into());
            let fault = match self.timeline.scene(time) {
                Err(Halt::Fault(fault)) => fault,
                other => return other.map(|scene| (time, scene)),
            };
            // A step that cannot be derived is known exactly; one that cannot be drawn must be searched for.
            let step = time.ceil() as u32;
            let last_good = match self.timeline.failure().filter(|(failing, _)| *failing <= step) {
                Some((failing, _)) => failing.checked_sub(1),
                None if step > self.step_limit => Some(self.step_limit),
                None => (step > 0).then(|| step.saturating_sub(steps_back)),
            };
            self.outbox.show(News::Stopped(last_good, fault.clone()));
            self.last_step = last_good.ok_or(fault)?;
            steps_back = steps_back.saturating_mul(2);
        }
    }

    /// The plant that a task asks for, without wind.
    pub fn plant(&mut self, task: &Task, time_source: &TimeSource) -> Result<Plant, Halt> {
        let request = &task.request;
        let wanted_time = request.time.unwrap_or(self.finished_time()).min(self.last_step.into());
        let wanted_modules = self.derive(wanted_time, time_source)?;
        let (time, mut scene) = self.scene(wanted_time)?;
        if let Some(animation) = request.event_animation.as_ref().filter(|animation| f64::from(animation.step) == time)
        {
            scene = self.timeline.scene_during_events(animation.step, animation.done, animation.share)?;
        }
        let modules = match wanted_modules {
            Some(modules) if time == wanted_time => modules,
            _ => self.timeline.modules(time as u32)?,
        };
        Ok(Plant {
            model: self.timeline.model().clone(),
            edition: task.edition,
            time,
            scene,
            sway: None,
            swayed: Default::default(),
            drifts: Vec::new(),
            preview_moment: None,
            modules,
            why_empty: self.timeline.why_empty(time)?,
            highlights: request.focus.highlights(&mut self.timeline, time)?,
            revision: self.revision,
        })
    }
}
