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
        let view = &self.view;
        let plant = self.growth.plant.as_ref()?;
        let mut picture = self.picture_without_film(plant)?;
        picture.pixel_scale = view.pixels_per_point;
        if let Some((director, moment)) = self.filming.director().zip(plant.preview_moment) {
            let mut frame = director.picture(moment.time, moment.frame, &plant.drifts);
            if self.filming.is_off_shots {
                let form = &self.filming.form;
                frame.camera = picture.camera;
                frame.aperture = form.aperture;
                frame.focus = form.focus;
            }
            frame.pixel_scale *= view.size[1] as f32 / frame.size[1] as f32;
            frame.size = view.size;
            frame.supersampling = 1;
            picture = frame;
        }
        picture.quality = view.quality.unwrap_or_default();
        picture.sway = plant.sway.clone();
        if !(self.filming.is_open && self.clock.is_playing) {
            picture.highlights = plant.highlights.clone();
        }
        if !self.filming.is_open {
            let hovered = self.interaction.hovered.map(|source| (source..source + 1, Highlight::Hovered));
            picture.highlights.extend(self.growth.details.made.iter().cloned().chain(hovered));
        }
        Some(picture)
    }

    /// The picture as it is when no film is on preview.
    fn picture_without_film(&self, plant: &Plant) -> Option<Picture> {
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
        let plant = self.growth.plant.as_ref()?;
        let tracks = &self.growth.rehearsal.as_ref()?.tracks;
        let index = tracks.iter().position(|(tracked, _)| tracked == aim)?;
        let sphere = tracks[index].1.at(plant.preview_moment.map_or(plant.time, |moment| moment.time));
        Some(Sphere { centre: sphere.centre + plant.drifts.get(index).copied().unwrap_or_default(), ..sphere })
    }

    /// A sphere around the selection and all that it carries, if any of that is on show.
    pub fn selected_sphere(&self) -> Option<Sphere> {
        let plant = self.growth.plant.as_ref()?;
        Sphere::around(plant.swayed_scene(), |source| {
            plant.highlights.iter().any(|(sources, _)| sources.contains(&source))
        })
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
        let shots = self.growth.model.as_ref()?.shots();
        let time = self.clock.time();
        let before = shots.iter().rfind(|shot| shot.step <= time).or(shots.first())?;
        let after = shots.iter().find(|shot| shot.step >= time).unwrap_or(before);
        let Some(Subject::Module(aim)) = before.target.as_ref().filter(|_| before.target == after.target) else {
            return None;
        };
        let shown = self.picture()?;
        let sphere = self.tracked(aim)?;
        let mut fitted = shown.camera;
        fitted.frame_sphere(sphere.centre, sphere.radius, shown.aspect());
        Some(Following { aim: aim.clone(), zoom: fitted.half_height / shown.camera.half_height })
    }

    pub fn apply_camera(&mut self, command: CameraCommand) {
        let Some(shown) = self.picture() else { return };
        let mut camera = shown.camera;
        let aspect = shown.aspect();
        match command {
            CameraCommand::Move(moved) => self.move_camera(moved),
            CameraCommand::FrameSelection if self.followed().is_some() && !self.interaction.selection.is_empty() => {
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
                    camera.frame(&Hull::of(&scene), aspect);
                    self.move_camera(camera);
                }
            }
            CameraCommand::Follow(true) => {
                if let Some(aim) = self.interaction.selection.last().map(Aim::from) {
                    self.move_camera(camera);
                    self.view.following = Some(Following { aim, zoom: 1.0 });
                    self.leave_camera_mode_for(CameraMode::Part);
                    // The selection's tint would hide the part's colours.
                    self.interaction.selection.clear();
                }
            }
            CameraCommand::Follow(false) => {
                self.move_camera(camera);
                self.view.following = None;
                self.view.is_reframed = true;
                self.leave_camera_mode_for(CameraMode::Manual);
            }
            CameraCommand::Reset => {
                let view = &mut self.view;
                view.moved_camera = None;
                view.following = None;
                view.is_reframed = false;
                view.framed = self.growth.hull.clone();
                self.filming.is_off_shots = false;
                self.leave_camera_mode_for(CameraMode::Whole);
            }
        }
    }

    /// Turning keeps the way that the plant is framed. Zooming keeps following a part, and panning ends that.
    pub fn move_camera(&mut self, moved: Camera) {
        let Some(shown) = self.picture() else { return };
        let is_panned = moved.target != shown.camera.target;
        let zoom = shown.camera.half_height / moved.half_height;
        let followed = self.followed().filter(|_| !is_panned);
        let filming = &mut self.filming;
        if filming.is_open && filming.form.camera == CameraMode::Shots && !filming.is_off_shots {
            let focus = shown.focus.filter(|&focus| focus != shown.camera.target);
            filming.is_off_shots = true;
            filming.form.aperture = shown.aperture;
            filming.form.focus = focus;
            self.clock.is_playing = false;
        }
        let frame =
            self.growth.plant.as_ref().and_then(|plant| plant.preview_moment).map_or(0.0, |moment| moment.frame);
        self.view.moved_camera =
            Some(filming.director().map_or(moved, |director| director.before_turning(moved, frame)));
        self.view.following = followed.map(|followed| Following { zoom: followed.zoom * zoom, ..followed });
        if self.view.following.is_none() && (is_panned || zoom != 1.0) {
            self.view.is_reframed = true;
            self.leave_camera_mode_for(CameraMode::Manual);
        }
    }

    /// What is on show is what is recorded. Shots stay in charge, since the user may be setting one.
    fn leave_camera_mode_for(&mut self, mode: CameraMode) {
        if self.filming.form.camera != CameraMode::Shots {
            self.filming.form.camera = mode;
        }
    }
}
