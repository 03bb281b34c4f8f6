//! The view's camera: moved by hand, following a part, or led by the film on preview.

use florigen_growth::{Aim, Sphere, Subject};
use florigen_render::{Camera, Highlight, Hull, Picture};

use super::command::CameraCommand;
use super::filming::CameraMode;
use super::grower::Plant;
use super::state::State;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Following {
    pub aim: Aim,
    /// A factor on the size that just fits.
    pub zoom: f32,
}

impl State {
    /// The picture of the plant on show, once there is one.
    pub fn picture(&self) -> Option<Picture> {
        let (view, plant) = (&self.view, self.growth.plant.as_ref()?);
        let mut picture = self.own_picture(plant)?;
        picture.pixel_scale = view.pixels_per_point;
        if let Some((director, cue)) = self.filming.director().zip(plant.cue) {
            let mut frame = director.picture(cue.time, cue.frame, &plant.drifts);
            if self.filming.is_off_shots {
                let form = &self.filming.form;
                (frame.camera, frame.aperture, frame.focus) = (picture.camera, form.aperture, form.focus);
            }
            frame.pixel_scale *= view.size[1] as f32 / frame.size[1] as f32;
            (frame.size, frame.supersampling) = (view.size, 1);
            picture = frame;
        }
        picture.quality = view.quality.unwrap_or_default();
        if !(self.filming.is_open && self.clock.is_playing) {
            picture.highlights = plant.highlights.clone();
        }
        if !self.filming.is_open {
            let hovered = self.hand.hovered.map(|source| (source..source + 1, Highlight::Hovered));
            picture.highlights.extend(self.growth.details.made.iter().cloned().chain(hovered));
        }
        Some(picture)
    }

    /// As it is without a film.
    fn own_picture(&self, plant: &Plant) -> Option<Picture> {
        let view = &self.view;
        let framed = view.framed.as_ref().filter(|_| !view.size.contains(&0))?;
        let mut picture = view.look.picture(plant.model.staging(), view.size, self.growth.hull.as_ref()?);
        let fitted = || Camera::framing(&picture.staging, framed, picture.aspect());
        picture.camera = view.moved_camera.unwrap_or_else(fitted);
        if let Some(Following { aim, zoom }) = &view.following
            && let Some(sphere) = self.tracked(aim)
        {
            picture.camera.frame_sphere(sphere.centre, sphere.radius / zoom, picture.aspect());
        }
        Some(picture)
    }

    /// Where a module is in the plant on show, once its track is known.
    fn tracked(&self, aim: &Aim) -> Option<Sphere> {
        let (plant, tracks) = (self.growth.plant.as_ref()?, &self.growth.rehearsal.as_ref()?.tracks);
        let index = tracks.iter().position(|(own, _)| own == aim)?;
        let sphere = tracks[index].1.at(plant.cue.map_or(plant.time, |cue| cue.time));
        Some(Sphere { centre: sphere.centre + plant.drifts.get(index).copied().unwrap_or_default(), ..sphere })
    }

    /// Around the selection and all that it carries, if any of that is on show.
    pub fn selected_sphere(&self) -> Option<Sphere> {
        let plant = self.growth.plant.as_ref()?;
        Sphere::around(&plant.scene, |source| plant.highlights.iter().any(|(sources, _)| sources.contains(&source)))
    }

    /// The module that the camera on show keeps in its middle.
    pub fn followed(&self) -> Option<Following> {
        let filming = &self.filming;
        match filming.form.camera {
            _ if !filming.is_open || filming.is_off_shots => self.view.following.clone(),
            CameraMode::Part => self.view.following.clone(),
            CameraMode::Shots => self.followed_by_shots(),
            _ => None,
        }
    }

    fn followed_by_shots(&self) -> Option<Following> {
        let (shots, time) = (self.growth.model.as_ref()?.shots(), self.clock.time());
        let before = shots.iter().rfind(|shot| shot.step <= time).or(shots.first())?;
        let after = shots.iter().find(|shot| shot.step >= time).unwrap_or(before);
        let Some(Subject::Module(aim)) = before.target.as_ref().filter(|_| before.target == after.target) else {
            return None;
        };
        let (shown, sphere) = (self.picture()?, self.tracked(aim)?);
        let mut fitted = shown.camera;
        fitted.frame_sphere(sphere.centre, sphere.radius, shown.aspect());
        Some(Following { aim: aim.clone(), zoom: fitted.half_height / shown.camera.half_height })
    }

    pub fn apply_camera(&mut self, command: CameraCommand) {
        let Some(shown) = self.picture() else { return };
        let (mut camera, aspect) = (shown.camera, shown.aspect());
        match command {
            CameraCommand::Move(moved) => self.move_camera(moved),
            CameraCommand::FrameSelection if self.followed().is_some() && !self.hand.selection.is_empty() => {
                self.apply_camera(CameraCommand::Follow(true))
            }
            CameraCommand::FrameSelection => match self.selected_sphere() {
                Some(sphere) => {
                    camera.frame_sphere(sphere.centre, sphere.radius, aspect);
                    self.move_camera(camera);
                }
                None => self.apply_camera(CameraCommand::FramePlant),
            },
            CameraCommand::FramePlant => {
                if let Some(scene) = self.searchable_scene().filter(|scene| !scene.is_empty()) {
                    camera.frame(&Hull::of(scene), aspect);
                    self.move_camera(camera);
                }
            }
            CameraCommand::Follow(true) => {
                if let Some(aim) = self.hand.selection.last().map(Aim::from) {
                    self.move_camera(camera);
                    self.view.following = Some(Following { aim, zoom: 1.0 });
                    self.leave_camera_mode_for(CameraMode::Part);
                    // Its tint would hide its colours.
                    self.hand.selection.clear();
                }
            }
            CameraCommand::Follow(false) => {
                self.move_camera(camera);
                (self.view.following, self.view.is_reframed) = (None, true);
                self.leave_camera_mode_for(CameraMode::Own);
            }
            CameraCommand::Reset => {
                let view = &mut self.view;
                (view.moved_camera, view.following, view.is_reframed) = (None, None, false);
                view.framed = self.growth.hull.clone();
                self.filming.is_off_shots = false;
                self.leave_camera_mode_for(CameraMode::Whole);
            }
        }
    }

    /// Turning keeps the way that the plant is framed. Zooming keeps following a part, and panning ends that.
    pub fn move_camera(&mut self, moved: Camera) {
        let Some(shown) = self.picture() else { return };
        let (is_panned, zoom) = (moved.target != shown.camera.target, shown.camera.half_height / moved.half_height);
        let followed = self.followed().filter(|_| !is_panned);
        let filming = &mut self.filming;
        if filming.is_open && filming.form.camera == CameraMode::Shots && !filming.is_off_shots {
            let focus = shown.focus.filter(|&focus| focus != shown.camera.target);
            (filming.is_off_shots, filming.form.aperture, filming.form.focus) = (true, shown.aperture, focus);
            self.clock.is_playing = false;
        }
        let frame = self.growth.plant.as_ref().and_then(|plant| plant.cue).map_or(0.0, |cue| cue.frame);
        self.view.moved_camera =
            Some(filming.director().map_or(moved, |director| director.before_turning(moved, frame)));
        self.view.following = followed.map(|followed| Following { zoom: followed.zoom * zoom, ..followed });
        if self.view.following.is_none() && (is_panned || zoom != 1.0) {
            self.view.is_reframed = true;
            self.leave_camera_mode_for(CameraMode::Own);
        }
    }

    /// What is on show is what is recorded. Shots stay in charge, since the user may be setting one.
    fn leave_camera_mode_for(&mut self, mode: CameraMode) {
        if self.filming.form.camera != CameraMode::Shots {
            self.filming.form.camera = mode;
        }
    }
}
