//! Writing the view into the text: as a shot, as the model's own camera, and the wind.

use std::path::PathBuf;

use florigen_growth::{Diagnostic, Dialect, Shot};
use florigen_render::Camera;
use florigen_scene::{Framing, Projection};
use florigen_syntax::ast::DeclarationKind as Kind;
use florigen_syntax::written::{Edit, SettingLines};
use glam::Vec3;

use super::camera::Following;
use super::document::Document;
use super::state::State;

/// A shot this near, in steps, is replaced by a new one.
const SAME_STEP: f64 = 0.02;

fn rounded(number: f32, decimals: usize) -> String {
    (format!("{number:.decimals$}").parse::<f64>().unwrap_or_default() + 0.0).to_string()
}

/// Writes a length to the precision of about a pixel.
fn length(number: f32, camera: &Camera) -> String {
    rounded(number, (3.0 - camera.half_height.log10()).clamp(0.0, 12.0) as usize)
}

fn point(point: Vec3, camera: &Camera) -> String {
    format!("({})", point.to_array().map(|coordinate| length(coordinate, camera)).join(", "))
}

/// Of all the azimuths that mean the same, it takes the nearest to `usual_azimuth`.
fn angles(camera: &Camera, usual_azimuth: f32) -> String {
    let degrees = camera.azimuth_and_elevation();
    let azimuth = degrees.x + 360.0 * ((usual_azimuth - degrees.x) / 360.0).round();
    format!("azimuth {} elevation {}", rounded(azimuth, 1), rounded(degrees.y, 1))
}

fn place(camera: &Camera) -> String {
    format!("target {} distance {}", point(camera.target, camera), length(camera.distance(), camera))
}

impl State {
    pub fn shots(&self) -> &[Shot] {
        self.growth.model.as_ref().map_or(&[], |model| model.shots())
    }

    pub fn shot_on_show(&self) -> Option<usize> {
        self.shots().iter().position(|shot| (shot.step - self.clock.time()).abs() <= SAME_STEP)
    }

    /// Keeps the view on show as a shot at this time.
    pub fn set_shot(&mut self) -> Result<(), Diagnostic> {
        let Some(picture) = self.picture() else { return Ok(()) };
        let time = self.clock.time();
        let camera = &picture.camera;
        let shots = self.shots();
        let next = shots.partition_point(|shot| shot.step < time);
        let usual_azimuth = shots[..next].iter().rev().chain(&shots[next..]).find_map(|shot| shot.azimuth);
        let mut line =
            format!("shot: step {} {}", rounded(time as f32, 2), angles(camera, usual_azimuth.unwrap_or(0.0)));
        line += &match self.followed() {
            Some(Following { aim, zoom }) => format!(" target {aim} zoom {}", rounded(zoom.max(0.001), 3)),
            None => format!(" {}", place(camera)),
        };
        if picture.aperture > 0.0 || shots.iter().any(|shot| shot.aperture.is_some()) {
            line += &format!(" aperture {}", rounded(picture.aperture, 2));
        }
        if let Some(focus) = picture.focus.filter(|&focus| focus != camera.target && picture.aperture > 0.0) {
            line += &format!(" focus {}", point(focus, camera));
        }
        match self.shot_on_show() {
            Some(same) => self.edit_shot(same, |lines, index| lines.replace(index, &line)),
            None if next < shots.len() => self.edit_shot(next, |lines, index| lines.add(&line, Some(index))),
            None => {
                let path = self.staging_path();
                self.edit_lines(path, Kind::Shot, |lines| Some(lines.add(&line, None)));
                Ok(())
            }
        }
    }

    pub fn delete_shot(&mut self, number: usize) -> Result<(), Diagnostic> {
        self.edit_shot(number, |lines, index| lines.remove(index))
    }

    pub fn move_shot(&mut self, number: usize, time: f64) -> Result<(), Diagnostic> {
        self.edit_shot(number, |lines, index| lines.set_field(index, "step", &rounded(time as f32, 2)))
    }

    /// A view that has only been turned still fits the plant as it changes.
    pub fn save_view(&mut self) {
        let Some(picture) = self.picture() else { return };
        let camera = picture.camera;
        let mut line = format!("camera: {}", angles(&camera, 0.0));
        let is_fitted = (picture.staging.viewpoint.framing, picture.staging.viewpoint.zoom) == (Framing::Geometry, 1.0);
        if !is_fitted || self.view.is_reframed || self.followed().is_some() || self.filming.is_open {
            line += &format!(" {}", place(&camera));
        }
        if camera.projection == Projection::Parallel {
            line += " parallel";
        }
        let path = self.staging_path();
        self.edit_lines(path, Kind::Camera, |lines| Some(lines.set(&line)));
    }

    pub fn keep_wind(&mut self, strength: f32) {
        let path = self.staging_path();
        self.edit_lines(path, Kind::Wind, |lines| match lines.count() {
            1 if strength == 0.0 => Some(lines.remove(0)),
            _ => Some(lines.set(&format!("wind: {}", rounded(strength, 2)))),
        });
    }

    /// The model itself, or the `.shots` file of a cpfg model, which this opens.
    fn staging_path(&mut self) -> PathBuf {
        if self.document.dialect() != Dialect::Cpfg {
            return self.document.path.clone();
        }
        let path = self.document.path.with_extension("shots");
        if self.documents().all(|document| document.path != path) {
            self.other_files.push(Document::open_or_blank(path.clone()));
        }
        path
    }

    fn edit_shot(
        &mut self,
        number: usize,
        edit: impl FnOnce(&SettingLines<'_>, usize) -> Edit,
    ) -> Result<(), Diagnostic> {
        let model = self.growth.model.as_ref();
        let place = model.and_then(|model| self.location_of(model.shots().get(number)?.span, model.sources()));
        let place = place.ok_or_else(|| {
            Diagnostic::error("the shots on show are not those of the text").hint("mend the text's errors first")
        })?;
        self.edit_lines(place.path, Kind::Shot, |lines| Some(edit(lines, lines.starting_at(place.bytes.start)?)));
        Ok(())
    }

    fn edit_lines(&mut self, path: PathBuf, kind: Kind, edit: impl FnOnce(&SettingLines<'_>) -> Option<Edit>) {
        if let Some(document) = self.documents_mut().find(|document| document.path == path)
            && let Some((bytes, text)) = edit(&SettingLines::of(&document.text, kind))
        {
            document.text.replace_range(bytes, &text);
        }
    }
}
