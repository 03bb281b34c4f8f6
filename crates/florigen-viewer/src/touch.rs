//! What the pointer does to the plant: selecting it, and turning clicks and drags into events.

use std::sync::Arc;

use florigen_growth::{Action, Events, Scene, Target};
use florigen_render::Camera;
use florigen_touch::{Hit, Picker, Probe, Ray, Touch};
use glam::{Vec2, Vec3};

use super::App;
use super::command::{TimeCommand, TouchCommand};
use super::focus::{Intent, Question};
use super::history::History;
use super::overrides::Overrides;
use super::state::State;

const SLACK_POINTS: f32 = 4.0;
/// The probe's radius, in halves of the view's height.
const PROBE_RADIUS: f32 = 0.04;
const EVENT_ANIMATION_SECS: f64 = 0.6;
const SHORTEST_LEVER: f32 = 0.25;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Select,
    Prune,
    Bend,
    Twist,
    Derive,
    InsertX,
    Probe,
}

impl Tool {
    /// Whether a drag on the plant takes hold of a part.
    pub fn grips(self) -> bool {
        matches!(self, Tool::Bend | Tool::Twist)
    }
}

/// What the user is doing to the plant. Positions are measured right and up from the middle of the view, in halves of
/// its height.
#[derive(Default)]
pub(super) struct Interaction {
    pub tool: Tool,
    pub selection: Vec<Target>,
    /// The `source` under the pointer.
    pub hovered: Option<u32>,
    /// Where the editor's cursor is, unless the user is typing.
    pub cursor: Option<usize>,
    pub probing: Option<Probing>,
    pub grip: Option<Grip>,
    pub pointer: Option<Vec2>,
    pub event_animation: Option<EventAnimation>,
    /// For the scene that the pointer was last over.
    picker: Option<Picker<Arc<Scene>>>,
}

/// What the user has just done to a plant at rest, while it is shown happening.
#[derive(Clone, PartialEq)]
pub(super) struct EventAnimation {
    pub step: u32,
    /// How many events that step had before.
    pub done: usize,
    pub share: f32,
    /// All events, with the new ones. Any further change ends it.
    events: Arc<Events>,
}

pub(super) struct Probing {
    pub centre: Vec3,
    pub probe: Probe,
    pub touch: Option<Touch>,
}

/// A part that is being dragged.
pub(super) struct Grip {
    /// The part and its step, once the grower has named it.
    target: Option<(Target, u32)>,
    pivot: Vec2,
    from: Vec2,
    to: Vec2,
    is_released: bool,
}

impl State {
    fn hit(&mut self, at: Vec2) -> Option<(Hit, Camera)> {
        let camera = self.picture()?.camera;
        let view = &self.view;
        let (origin, direction) = camera.ray(at);
        let mut ray = Ray::new(origin, direction);
        ray.slack = SLACK_POINTS * view.pixels_per_point * 2.0 * camera.half_height / view.size[1] as f32;
        let scene = self.searchable_scene()?;
        self.interaction.picker.take_if(|picker| !Arc::ptr_eq(picker.scene(), &scene));
        Some((self.interaction.picker.get_or_insert_with(|| Picker::new(scene)).pick(&ray)?, camera))
    }

    /// The probe rides on what is under the pointer, and keeps that depth when it slides off.
    fn probing(&self, at: Vec2, hit: Option<Hit>) -> Option<Probing> {
        let camera = self.picture()?.camera;
        let probe = Probe::new(PROBE_RADIUS * camera.half_height);
        let (origin, direction) = camera.ray(at);
        let on_surface = hit.map(|hit| hit.point - direction * 0.5 * probe.radius);
        let level = on_surface.or(self.interaction.probing.as_ref().map(|last| last.centre)).unwrap_or(camera.target);
        let centre =
            origin + direction * (level - origin).dot(camera.towards_eye()) / direction.dot(camera.towards_eye());
        let touch = self.growth.details.bodies.as_ref().and_then(|bodies| bodies.touch(&probe, centre));
        Some(Probing { centre, probe, touch })
    }

    /// Moves on whatever event is being animated, and ends it if it is over or no longer on show.
    pub fn animate_events(&mut self, secs: f64) {
        if let Some(animation) = &mut self.interaction.event_animation {
            animation.share += (secs / EVENT_ANIMATION_SECS) as f32;
            let is_on_show = self.clock.time() == f64::from(animation.step) && animation.events == self.history.events;
            if animation.share >= 1.0 || !is_on_show {
                self.interaction.event_animation = None;
            }
        }
    }

    /// Finds again what is under the pointer.
    pub fn update_hover(&mut self) {
        let at = self.interaction.pointer.filter(|_| self.interaction.grip.is_none());
        let hit = at.filter(|_| !self.clock.is_playing).and_then(|at| self.hit(at)).map(|(hit, _)| hit);
        self.interaction.probing =
            at.filter(|_| self.interaction.tool == Tool::Probe).and_then(|at| self.probing(at, hit));
        let touched =
            self.interaction.probing.as_ref().and_then(|probing| probing.touch).filter(|touch| touch.is_touching);
        self.interaction.hovered = touched.map(|touch| touch.source).or(hit.map(|hit| hit.source));
    }
}

impl App {
    pub(super) fn apply_touch(&mut self, command: TouchCommand) {
        let State { interaction, history, clock, .. } = &mut self.state;
        match command {
            TouchCommand::SetTool(tool) => interaction.tool = tool,
            TouchCommand::Point(at) => {
                if std::mem::replace(&mut interaction.pointer, at) != at {
                    self.state.update_hover();
                }
            }
            TouchCommand::PlaceCursor(byte) => interaction.cursor = byte,
            TouchCommand::Click { at, adds } => self.click(at, adds),
            TouchCommand::Grab(at) => {
                if let Some((hit, camera)) = self.state.hit(at) {
                    let lever = at - camera.project(hit.base);
                    let pivot = at - lever.normalize_or(Vec2::Y) * lever.length().max(SHORTEST_LEVER);
                    self.state.interaction.grip =
                        Some(Grip { target: None, pivot, from: at, to: at, is_released: false });
                    self.ask(Question::At(hit.source, Intent::Grab));
                }
            }
            TouchCommand::Drag { to, is_released } => {
                if let Some(grip) = &mut interaction.grip {
                    grip.to = to;
                    grip.is_released = is_released;
                }
                self.follow_grip();
            }
            TouchCommand::Deselect => interaction.selection.clear(),
            TouchCommand::ActOnSelection(intent) => {
                let selection = interaction.selection.clone();
                self.ask(Question::About(selection, intent));
            }
            TouchCommand::SetInput(name, value) => history.set_input(clock.time().ceil() as u32, name, value),
            TouchCommand::DeleteEvent(index) => history.change(|events| _ = events.remove(index)),
            TouchCommand::ClearEvents => history.change(|events| *events = Default::default()),
            TouchCommand::Undo => self.step_through_history(History::undo),
            TouchCommand::Redo => self.step_through_history(History::redo),
        }
    }

    fn step_through_history(&mut self, step: fn(&mut History, &mut Overrides)) {
        let mut overrides = self.state.overrides();
        step(&mut self.state.history, &mut overrides);
        self.state.set_overrides(overrides);
    }

    fn click(&mut self, at: Vec2, adds: bool) {
        let source = self.state.hit(at).map(|(hit, _)| hit.source).or(self.state.interaction.hovered);
        let intent = match self.state.interaction.tool {
            Tool::Prune => Intent::Prune,
            Tool::Derive => Intent::Derive,
            Tool::InsertX => Intent::InsertX,
            _ => Intent::Select { adds },
        };
        match source {
            Some(source) => self.ask(Question::At(source, intent)),
            None if adds => {}
            None => self.state.interaction.selection.clear(),
        }
    }

    fn ask(&self, question: Question) {
        if let Some(plant) = &self.state.growth.plant {
            self.grower.ask(plant, question.clone());
        }
    }

    /// Acts on the modules that the grower has named, each with the step that it was found in.
    pub(super) fn take_answer(&mut self, found: Vec<(Target, u32)>, intent: Intent) {
        let State { interaction, history, .. } = &mut self.state;
        let Some((first, step)) = found.first().cloned() else { return interaction.grip = None };
        let together = || found.iter().filter(|(_, found_step)| *found_step == step).map(|(target, _)| target.clone());
        let done = history.events.at(step).count();
        match intent {
            Intent::Select { adds } => {
                let was_selected = interaction.selection.contains(&first);
                interaction.selection.retain(|target| adds && *target != first);
                interaction.selection.extend((!adds || !was_selected).then_some(first));
                return self.panels.show_inspector();
            }
            Intent::Grab => interaction.grip.iter_mut().for_each(|grip| grip.target = Some((first.clone(), step))),
            Intent::Prune => {
                history.change(|events| {
                    found.iter().for_each(|(target, step)| events.add(*step, Action::Prune(target.clone())))
                });
                interaction.selection.clear();
            }
            Intent::Derive => history.change(|events| events.add(step, Action::Derive(together().collect()))),
            Intent::InsertX => history.change(|events| events.add(step, Action::InsertX(first))),
        }
        // The result shows only from its step on. A plant that is playing gets there by itself.
        if !self.state.clock.is_playing || intent == Intent::Grab {
            self.apply(TimeCommand::Seek(step.into()).into());
            let events = self.state.history.events.clone();
            self.state.interaction.event_animation =
                (events.at(step).count() > done).then_some(EventAnimation { step, done, share: 0.0, events });
        }
        self.follow_grip();
    }

    fn follow_grip(&mut self) {
        let axis = self.camera().map_or(Vec3::Z, |camera| camera.towards_eye());
        let State { interaction, history, .. } = &mut self.state;
        let Some(Grip { target: Some((target, step)), pivot, from, to, is_released }) = &interaction.grip else {
            return;
        };
        let target = target.clone();
        let action = match interaction.tool {
            Tool::Twist => Action::Twist { target, degrees: (180.0 * (to.x - from.x)).round() },
            _ => Action::Bend { target, degrees: (from - pivot).angle_to(to - pivot).to_degrees().round(), axis },
        };
        history.drag(*step, action);
        if *is_released {
            history.close();
            interaction.grip = None;
        }
    }
}
