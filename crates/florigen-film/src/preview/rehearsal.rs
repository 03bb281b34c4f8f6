//! What a camera must know of a plant's life before it films any of it.

use std::ops::RangeInclusive;

use florigen_growth::{Aim, Halt, Model, Span, Sphere, Stage, Subject, Timeline, Track};
use florigen_render::{Camera, Hull};
use florigen_wind::Wind;
use glam::Vec2;

use super::{Breeze, clearer_side};
use crate::{Camerawork, Film, Monitor};

const MOST_OUTLINES: usize = 400;
/// A large plant is outlined less often, so that it has about this many modules in all.
const MOST_OUTLINED_MODULES: usize = 20_000_000;
const FEWEST_OUTLINES: usize = 16;
/// The grown plant is outlined in the wind once a second, for long enough to meet a gust.
const WINDY_OUTLINES: u32 = 10;

/// What a [`Rehearsal`] has to find out. For one plant, equal plans give equal rehearsals.
#[derive(Clone, Debug, PartialEq)]
pub struct RehearsalPlan {
    outlines: Option<Outlines>,
    /// The modules to track, each with the step at which to look for it and the line that names it.
    aims: Vec<(Aim, u32, Option<Span>)>,
    tracked_steps: RangeInclusive<u32>,
    wants_stages: bool,
    /// Whether to look for a side from which the first aim can be seen.
    chooses_side: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Outlines {
    times: RangeInclusive<f64>,
    frames: u32,
    is_even: bool,
    whole_steps: bool,
    wind: f32,
}

/// The steps that a model is shown over: its animation's, and always the finished plant.
pub fn steps_of(model: &Model) -> RangeInclusive<u32> {
    let steps = &model.playback().steps;
    let length = model.derivation_length();
    length.min(*steps.start())..=length.max(*steps.end())
}

impl RehearsalPlan {
    /// A plan that asks for nothing yet.
    pub fn new(model: &Model) -> RehearsalPlan {
        RehearsalPlan {
            outlines: None,
            aims: Vec::new(),
            tracked_steps: 0..=*steps_of(model).end(),
            wants_stages: false,
            chooses_side: false,
        }
    }

    /// Also asks for the track of this module.
    pub fn following(mut self, aim: &Aim, model: &Model) -> RehearsalPlan {
        if self.aims.iter().all(|(known, ..)| known != aim) {
            self.aims.push((aim.clone(), *steps_of(model).end(), None));
        }
        self
    }

    /// All that a film needs.
    pub fn of(film: &Film, model: &Model) -> RehearsalPlan {
        let timing = &film.timing;
        let life_end = *steps_of(model).end();
        let times = timing.from.min(timing.to)..=timing.from.max(timing.to);
        let film_end = times.end().ceil() as u32;
        let mut aims: Vec<(Aim, u32, Option<Span>)> = Vec::new();
        match &film.look.camerawork {
            Camerawork::Module(aim) => aims.push((aim.clone(), film_end, None)),
            Camerawork::Shots => {
                for shot in model.shots() {
                    for subject in shot.target.iter().chain(&shot.focus) {
                        if let Subject::Module(aim) = subject
                            && aims.iter().all(|(known, ..)| known != aim)
                        {
                            aims.push((aim.clone(), life_end, Some(shot.span)));
                        }
                    }
                }
            }
            _ => {}
        }
        let outlines = Outlines {
            times,
            frames: timing.growing_frames(),
            is_even: timing.is_even(),
            whole_steps: film.look.whole_steps,
            wind: film.look.staging(model.staging()).wind,
        };
        let chooses_side = matches!(film.look.camerawork, Camerawork::Module(_)) && film.look.may_choose_side();
        let tracked_steps = 0..=life_end.max(film_end);
        RehearsalPlan { outlines: Some(outlines), aims, tracked_steps, wants_stages: film.look.captions, chooses_side }
    }
}

/// What a camera must know of a plant's life before it films any of it.
#[derive(Default)]
pub struct Rehearsal {
    /// Times in rising order, each with the hull of all that the plant has been up to then.
    pub(super) outlines: Vec<(f64, Hull)>,
    /// The path of each module that the camera follows or focuses on.
    pub tracks: Vec<(Aim, Track)>,
    /// The stages that captions name, if the film has captions.
    pub stages: Vec<Stage>,
    /// An azimuth and an elevation, if the model's own would hide the part that is followed.
    pub(super) clearer_side: Option<Vec2>,
}

impl Rehearsal {
    /// Goes through the whole film, so that no frame is clipped and any part matches the whole.
    pub fn make(plan: &RehearsalPlan, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<Rehearsal, Halt> {
        monitor.attach(timeline);
        let mut rehearsal = Rehearsal::default();
        for (done, (aim, near, span)) in (0..).zip(&plan.aims) {
            monitor.report("Tracking", done, plan.aims.len() as u32);
            let track = timeline.track(aim, *near, plan.tracked_steps.clone()).map_err(|halt| match halt {
                Halt::Fault(fault) if fault.span.is_none() => fault.at(*span).into(),
                other => other,
            });
            rehearsal.tracks.push((aim.clone(), track?));
        }
        if let Some(outlines) = &plan.outlines {
            rehearsal.outlines = outlines.make(timeline, monitor)?;
            if let Some((_, track)) = rehearsal.tracks.first().filter(|_| plan.chooses_side) {
                // The part matters most when it is largest.
                let times = rehearsal.outlines.iter().map(|(time, hull)| (*time, track.at(*time), hull));
                if let Some((time, sphere, hull)) = times.max_by(|a, b| a.1.radius.total_cmp(&b.1.radius)) {
                    let usual = Camera::framing(timeline.model().staging(), hull, 1.0);
                    rehearsal.clearer_side = clearer_side(&*timeline.scene(time)?, sphere, usual);
                }
            }
            if plan.wants_stages {
                rehearsal.stages = timeline.stages(*outlines.times.end() as u32)?;
            }
        }
        Ok(rehearsal)
    }

    /// Where each of the tracks is at a time.
    pub fn spheres(&self, time: f64) -> Vec<Sphere> {
        self.tracks.iter().map(|(_, track)| track.at(time)).collect()
    }

    /// Whether it knows the room that the plant takes, as one that was made for a film does.
    pub fn has_outlines(&self) -> bool {
        !self.outlines.is_empty()
    }
}

impl Outlines {
    fn make(&self, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<Vec<(f64, Hull)>, Halt> {
        let first = *self.times.start();
        let last = *self.times.end();
        let affordable = MOST_OUTLINED_MODULES / timeline.modules(last as u32)?.max(1);
        let wanted = if first == last {
            1
        } else if self.is_even {
            self.frames
        } else {
            self.frames.max(2) * 2
        };
        let total = wanted.min(affordable.clamp(FEWEST_OUTLINES, MOST_OUTLINES) as u32);
        let mut hull = Hull::default();
        let mut outlines = Vec::<(f64, Hull)>::new();
        for done in 0..total {
            monitor.report("Framing", done, total);
            let time =
                if done + 1 == total { last } else { first + (last - first) * f64::from(done) / f64::from(total - 1) };
            let step = (time + 1e-9).floor();
            // Between outlines, a plant is most likely to be at its largest at a whole step.
            if total < wanted && outlines.last().is_some_and(|(before, _)| *before < step) {
                hull.add(&*timeline.scene(step)?);
            }
            let scene = timeline.scene(if self.whole_steps { step } else { time })?;
            hull.add(&scene);
            if done + 1 == total && self.wind > 0.0 {
                let mut breeze = Breeze::default();
                for second in 0..WINDY_OUTLINES {
                    hull.add(&breeze.sway(scene.clone(), (Wind::new(self.wind), second.into()), &[]).scene());
                }
            }
            outlines.push((time, hull.clone()));
        }
        Ok(outlines)
    }
}
