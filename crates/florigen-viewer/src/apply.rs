//! The one place where commands change the state.

use std::hash::{BuildHasher, RandomState};

use florigen_film::Look;
use florigen_growth::Diagnostic;

use super::App;
use super::command::{Command, FilmCommand, TimeCommand};
use super::filming::CameraMode;
use super::jobs::{Job, Task};
use super::overrides::Overrides;
use super::state::Notice;

impl App {
    pub(super) fn apply(&mut self, command: Command) {
        let options = self.state.options.clone();
        match command {
            Command::File(command) => self.apply_file(command),
            Command::Time(command) => self.apply_time(command),
            Command::Touch(command) => self.apply_touch(command),
            Command::Camera(command) => self.state.apply_camera(command),
            Command::Film(command) => {
                if let Err(fault) = self.apply_film(command) {
                    self.state.notice = Some(Notice::Failed(fault));
                }
            }
            Command::Edit(new_text) => {
                self.state.edit(new_text);
                self.state.interaction.cursor = None;
                self.source = None;
            }
            Command::SetForces(forces) => self.state.options.forces = forces,
            Command::SetParameter(name, value) => self.change_overrides(|overrides| {
                overrides.sliders.retain(|(set, _)| *set != name);
                overrides.sliders.extend(value.map(|value| (name, value)));
            }),
            Command::ResetOverrides => self.change_overrides(|overrides| *overrides = Overrides::default()),
            Command::KeepOverrides => self.state.keep_overrides(&self.state.overrides()),
            Command::SetSeed(seed) => self.change_overrides(|overrides| overrides.seed = Some(seed)),
            Command::SetSystem(name) => self.state.options.system = Some(name),
            Command::Reroll => self.reroll(),
            Command::Resize(size, pixels_per_point) => {
                self.state.view.size = size;
                self.state.view.pixels_per_point = pixels_per_point;
            }
            Command::SetLook(look) => self.set_look(look),
            Command::SetQuality(quality) => self.state.view.quality = quality,
            Command::Start(task) => self.start(task),
            Command::CancelJob => self.job.iter().for_each(|job| job.cancel.cancel()),
            Command::DismissNotice => self.state.notice = None,
        }
        if self.state.options != options {
            self.source = None;
        }
        self.state.update_director();
    }

    fn apply_time(&mut self, command: TimeCommand) {
        let clock = &mut self.state.clock;
        match command {
            TimeCommand::Seek(time) => {
                clock.is_playing = false;
                clock.seek(time);
                self.state.seek_preview();
            }
            TimeCommand::Step { forwards } => {
                clock.step(forwards);
                self.state.seek_preview();
            }
            TimeCommand::JumpToStage { forwards } => {
                let mut steps = self.state.growth.stages.iter().map(|stage| f64::from(stage.step));
                let time = match forwards {
                    true => steps.find(|&step| step > clock.time()).unwrap_or(f64::INFINITY),
                    false => steps.rfind(|&step| step < clock.time()).unwrap_or(0.0),
                };
                self.apply_time(TimeCommand::Seek(time));
            }
            TimeCommand::TogglePlay if self.state.filming.shows_film() => self.state.toggle_preview(),
            TimeCommand::TogglePlay => clock.toggle(),
            TimeCommand::SetLoop(loops) => clock.loops = loops,
            TimeCommand::SetSpeed(speed) => clock.speed = speed,
        }
    }

    fn apply_film(&mut self, command: FilmCommand) -> Result<(), Diagnostic> {
        let state = &mut self.state;
        let text_before: Vec<String> = state.documents().map(|document| document.text.clone()).collect();
        match command {
            FilmCommand::Toggle => state.toggle_filming(),
            FilmCommand::Fill(form) => state.fill_in(*form),
            FilmCommand::Mark { is_out } => state.mark(is_out),
            FilmCommand::SetLens { aperture, focus } => {
                if let Some(shown) = state.picture().filter(|_| state.filming.form.camera == CameraMode::Shots) {
                    state.move_camera(shown.camera);
                }
                state.filming.form.aperture = aperture;
                state.filming.form.focus = focus;
            }
            FilmCommand::SetShot => {
                state.set_shot()?;
                state.filming.form.camera = CameraMode::Shots;
            }
            FilmCommand::MoveShot(number, time) => state.move_shot(number, time)?,
            FilmCommand::DeleteShot(number) => state.delete_shot(number)?,
            FilmCommand::SaveView => state.save_view(),
            FilmCommand::SetWind { strength, is_released } => {
                state.view.look.wind = Some(strength);
                if is_released {
                    state.keep_wind(strength);
                    self.source = None;
                }
            }
        }
        if !state.documents().map(|document| &document.text).eq(&text_before) {
            self.source = None;
        }
        Ok(())
    }

    fn set_look(&mut self, look: Look) {
        let view = &mut self.state.view;
        if let Some((camera, projection)) = view.moved_camera.as_mut().zip(look.projection) {
            camera.projection = projection;
        }
        // Loading again draws the filmstrip again.
        if (look.backdrop, look.backdrop_colour, look.natural_light, look.colouring)
            != (view.look.backdrop, view.look.backdrop_colour, view.look.natural_light, view.look.colouring)
        {
            self.source = None;
        }
        view.look = look;
    }

    fn change_overrides(&mut self, change: impl FnOnce(&mut Overrides)) {
        let before = self.state.overrides();
        let mut after = before.clone();
        change(&mut after);
        if after != before {
            self.state.history.note_overrides(before);
            self.state.set_overrides(after);
        }
    }

    fn reroll(&mut self) {
        let Some(shown) = self.state.growth.model.as_ref().and_then(|model| model.seed()) else {
            self.state.notice = Some(Notice::Warning("This model uses no chance, so it has one specimen".to_owned()));
            return;
        };
        let current = self.state.options.seed.unwrap_or(shown);
        // It is small enough to note down, and never the same twice running.
        let seed = (current % 9999 + RandomState::new().hash_one(current) % 9998) % 9999 + 1;
        self.state.history.close();
        self.change_overrides(|overrides| overrides.seed = Some(seed));
    }

    fn start(&mut self, task: Task) {
        if let Some(job) = &self.job {
            let message =
                format!("{} was not written, since {} is not finished", task.path().display(), job.path.display());
            self.state.notice = Some(Notice::Failed(Diagnostic::error(message).hint("wait for that, or stop it")));
        } else if let Some(model) = self.state.growth.model.clone() {
            self.job = Some(Job::start(task, model, self.state.history.events.clone(), &self.ctx));
            self.state.notice = None;
        }
    }
}
