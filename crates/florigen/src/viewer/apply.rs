//! The one place where commands change the state.

use std::hash::{BuildHasher, RandomState};

use florigen_render::Hull;

use super::App;
use super::command::{Command, TimeCommand};
use super::history::Sliders;
use super::jobs::Job;
use crate::look::Look;

impl App {
    pub(super) fn apply(&mut self, command: Command) {
        let options = self.state.options.clone();
        match command {
            Command::File(command) => self.apply_file(command),
            Command::Time(command) => self.apply_time(command),
            Command::Touch(command) => self.apply_touch(command),
            Command::Edit(path, text) => {
                if let Some(document) = self.state.documents_mut().find(|document| document.path == path) {
                    document.text = text;
                }
                self.state.hand.cursor = None;
                self.source = None;
            }
            Command::SetForces(forces) => self.state.options.forces = forces,
            Command::SetParameter(name, value) => {
                self.state.options.settings.retain(|(set, _)| *set != name);
                self.state.options.settings.extend(value.map(|value| (name, value)));
                self.note_sliders(&options.settings);
            }
            Command::ResetParameters => {
                self.state.options.settings.clear();
                self.note_sliders(&options.settings);
            }
            Command::KeepParameters => self.keep_parameters(),
            Command::SetSeed(seed) => self.state.options.seed = seed,
            Command::Reroll => {
                let current = self.state.growth.model.as_ref().and_then(|model| model.seed()).unwrap_or(0);
                // Small enough to note down, and never the same twice running.
                self.state.options.seed =
                    Some((current % 9999 + RandomState::new().hash_one(current) % 9998) % 9999 + 1);
            }
            Command::Resize(size, pixels_per_point) => {
                (self.state.view.size, self.state.view.pixels_per_point) = (size, pixels_per_point)
            }
            Command::MoveCamera(camera) => self.state.view.moved_camera = Some(camera),
            Command::FramePlant => {
                if let Some((mut picture, scene)) =
                    self.state.picture().zip(self.state.searchable_scene().filter(|scene| !scene.is_empty()))
                {
                    picture.camera.frame(&Hull::of(scene), picture.aspect());
                    self.state.view.moved_camera = Some(picture.camera);
                }
            }
            Command::ResetCamera => {
                self.state.view.moved_camera = None;
                self.state.view.framed = self.state.growth.hull.clone();
            }
            Command::SetLook(look) => self.set_look(look),
            Command::SetQuality(quality) => self.state.view.quality = quality,
            Command::Start(task) => {
                if let Some(model) = self.state.growth.model.clone().filter(|_| self.job.is_none()) {
                    self.job = Some(Job::start(task, model, self.state.history.events.clone(), &self.ctx));
                    self.state.notice = None;
                }
            }
            Command::CancelJob => self.job.iter().for_each(|job| job.cancel.cancel()),
            Command::DismissNotice => self.state.notice = None,
        }
        if self.state.options != options {
            self.source = None;
        }
    }

    fn apply_time(&mut self, command: TimeCommand) {
        let clock = &mut self.state.clock;
        match command {
            TimeCommand::Seek(time) => {
                clock.is_playing = false;
                clock.seek(time);
            }
            TimeCommand::Step { forwards } => clock.step(forwards),
            TimeCommand::JumpToStage { forwards } => {
                let mut steps = self.state.growth.stages.iter().map(|stage| f64::from(stage.step));
                let time = match forwards {
                    true => steps.find(|&step| step > clock.time()).unwrap_or(f64::INFINITY),
                    false => steps.rfind(|&step| step < clock.time()).unwrap_or(0.0),
                };
                self.apply_time(TimeCommand::Seek(time));
            }
            TimeCommand::TogglePlay => clock.toggle(),
            TimeCommand::SetLoop(loops) => clock.loops = loops,
            TimeCommand::SetSpeed(speed) => clock.speed = speed,
        }
    }

    fn set_look(&mut self, look: Look) {
        let view = &mut self.state.view;
        if let Some((camera, projection)) = view.moved_camera.as_mut().zip(look.projection) {
            camera.projection = projection;
        }
        // Loading again draws the filmstrip again.
        if (look.backdrop, look.natural_light, look.colouring)
            != (view.look.backdrop, view.look.natural_light, view.look.colouring)
        {
            self.source = None;
        }
        view.look = look;
    }

    fn note_sliders(&mut self, before: &Sliders) {
        if self.state.options.settings != *before {
            self.state.history.note_sliders(before.clone());
        }
    }

    pub(super) fn keep_parameters(&mut self) {
        (self.state.document.text, self.state.options.settings) = self.state.text_with_sliders();
        self.source = None;
    }
}
