//! An orbiting camera, and how it frames a plant.

use florigen_scene::{Bounds, Framing, Projection, Staging};
use glam::{EulerRot, Mat4, Quat, Vec2, Vec3, Vec3Swizzles};

use crate::Hull;
use crate::picture::has_ground;

/// How much of the picture a framed plant may fill.
const FILL: f32 = 0.88;
const DEFAULT_ELEVATION_DEGREES: f32 = 12.0;

/// A camera that looks at a target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// The camera looks along its own −z, with y up.
    pub world_from_camera: Quat,
    /// Half the picture's height at the target, in the model's units.
    pub half_height: f32,
    /// How depth is shown.
    pub projection: Projection,
    /// The vertical field of view, in perspective.
    pub field_degrees: f32,
}

impl Camera {
    /// The camera that a model asks for, for a picture whose width is `aspect` times its height.
    pub fn framing(staging: &Staging, hull: &Hull, aspect: f32) -> Camera {
        let viewpoint = &staging.viewpoint;
        let size = hull.bounds().size();
        let is_diagram = size.z < 0.1 * size.max_element() && !has_ground(staging, &hull.bounds());
        let elevation = if is_diagram { 0.0 } else { DEFAULT_ELEVATION_DEGREES.to_radians() };
        let towards_eye = viewpoint.towards_eye.unwrap_or(Vec3::new(0.0, elevation.sin(), elevation.cos()));
        let azimuth = if towards_eye.xz().length() < 1e-6 { 0.0 } else { towards_eye.x.atan2(towards_eye.z) };
        let mut camera = Camera {
            target: Vec3::ZERO,
            world_from_camera: Quat::from_rotation_y(azimuth)
                * Quat::from_rotation_x(-towards_eye.y.clamp(-1.0, 1.0).asin())
                * Quat::from_rotation_z(viewpoint.twist_degrees.to_radians()),
            half_height: 1.0,
            projection: viewpoint.projection,
            field_degrees: viewpoint.field_degrees,
        };
        match viewpoint.framing {
            Framing::Fixed { target, distance } => {
                camera.target = target;
                camera.half_height = distance * camera.slope();
            }
            Framing::Box(bounds) => camera.fit(bounds.corners().into_iter(), aspect, 1.0),
            Framing::Turtle if hull.turtle_bounds().size() != Vec3::ZERO => {
                camera.fit(hull.turtle_bounds().corners().into_iter(), aspect, 1.0);
            }
            _ => {
                // Obstacles belong in the picture, but cpfg frames its plants without their background.
                let mut hull = hull.clone();
                staging.scenery.iter().filter(|_| staging.classic.is_none()).for_each(|scenery| hull.add(scenery));
                camera.frame(&hull, aspect);
            }
        }
        camera.half_height /= viewpoint.zoom;
        camera
    }

    /// Moves so that the whole hull shows, without turning.
    pub fn frame(&mut self, hull: &Hull, aspect: f32) {
        self.fit(hull.points(), aspect, FILL);
    }

    /// As [`Camera::frame`], for every turn of [`Camera::turned`] about `pivot`.
    pub fn frame_all_round(&mut self, hull: &Hull, pivot: Vec3, aspect: f32) {
        const TURNS: u16 = 36;
        let turns =
            (0..TURNS).map(|turn| Quat::from_rotation_y(std::f32::consts::TAU * f32::from(turn) / f32::from(TURNS)));
        self.fit(turns.flat_map(|turn| hull.points().map(move |point| pivot + turn * (point - pivot))), aspect, FILL);
    }

    /// Whether all of the hull lies within the picture.
    pub fn shows(&self, hull: &Hull, aspect: f32) -> bool {
        let clip_from_world = self.clip_from_world(aspect, self.target, self.half_height);
        hull.points()
            .map(|point| clip_from_world * point.extend(1.0))
            .all(|clip| clip.x.abs().max(clip.y.abs()) <= clip.w)
    }

    fn fit(&mut self, points: impl Iterator<Item = Vec3> + Clone, aspect: f32, fill: f32) {
        let camera_from_world = self.world_from_camera.inverse();
        let seen = points.map(move |point| camera_from_world * point);
        let bounds: Bounds = seen.clone().collect();
        let shape = Vec2::new(aspect, 1.0) * fill;
        let mut centre = bounds.centre();
        let mut half_height = (bounds.size().xy() / 2.0 / shape).max_element();
        if self.projection == Projection::Perspective && !bounds.is_empty() {
            // Slide each side of the view's pyramid in until it touches a point.
            let spread = |point: Vec3| shape * self.slope() * (point.z - centre.z);
            let high = seen.clone().fold(Vec2::NEG_INFINITY, |high, point| high.max(point.xy() + spread(point)));
            let low = seen.fold(Vec2::INFINITY, |low, point| low.min(point.xy() - spread(point)));
            centre = low.midpoint(high).extend(centre.z);
            half_height = ((high - low) / 2.0 / shape).max_element();
        }
        self.target = self.world_from_camera * centre;
        self.half_height = if half_height > 1e-12 { half_height } else { 1.0 };
    }

    /// Moves so that a sphere fills the picture, without turning.
    pub fn frame_sphere(&mut self, centre: Vec3, radius: f32, aspect: f32) {
        self.target = centre;
        self.half_height = (radius / FILL / aspect.min(1.0)).max(1e-9);
    }

    /// Moves the eye to a distance from the target.
    pub fn set_distance(&mut self, distance: f32) {
        self.half_height = distance * self.slope();
    }

    /// The degrees by which the eye is round to the right of the front, and above the horizon.
    pub fn azimuth_and_elevation(&self) -> Vec2 {
        let (azimuth, pitch, _) = self.world_from_camera.to_euler(EulerRot::YXZ);
        Vec2::new(azimuth, -pitch).map(f32::to_degrees)
    }

    /// Turns about the target to these degrees. The picture keeps its twist.
    pub fn set_azimuth_and_elevation(&mut self, degrees: Vec2) {
        let (.., twist) = self.world_from_camera.to_euler(EulerRot::YXZ);
        self.world_from_camera =
            Quat::from_euler(EulerRot::YXZ, degrees.x.to_radians(), -degrees.y.to_radians(), twist);
    }

    /// The camera carried round the vertical axis through `pivot`.
    pub fn turned(self, pivot: Vec3, degrees: f32) -> Camera {
        let turn = Quat::from_rotation_y(degrees.to_radians());
        Camera {
            target: pivot + turn * (self.target - pivot),
            world_from_camera: turn * self.world_from_camera,
            ..self
        }
    }

    /// Turns about the target as if the plant were dragged right and down by these angles, in radians.
    pub fn orbit(&mut self, by: Vec2) {
        let elevation = self.towards_eye().y.clamp(-1.0, 1.0).asin();
        let rise = (elevation + by.y).clamp(-1.57, 1.57) - elevation;
        let level = Vec3::Y.cross(self.towards_eye()).normalize_or(self.world_from_camera * Vec3::X);
        self.world_from_camera =
            (Quat::from_rotation_y(-by.x) * Quat::from_axis_angle(level, -rise) * self.world_from_camera).normalize();
    }

    /// Drags the plant right and up by these multiples of half the picture's height.
    pub fn pan(&mut self, by: Vec2) {
        self.target -= self.world_from_camera * by.extend(0.0) * self.half_height;
    }

    /// Magnifies about a point, which is measured from the middle as in [`Camera::pan`].
    pub fn zoom(&mut self, factor: f32, about: Vec2) {
        self.pan(-about);
        self.half_height = (self.half_height / factor).clamp(1e-9, 1e12);
        self.pan(about);
    }

    /// The direction from the target towards the eye.
    pub fn towards_eye(&self) -> Vec3 {
        self.world_from_camera * Vec3::Z
    }

    /// The start and direction of the line of sight through a point, which is measured as in [`Camera::zoom`].
    pub fn ray(&self, through: Vec2) -> (Vec3, Vec3) {
        let point = self.target + self.world_from_camera * through.extend(0.0) * self.half_height;
        // A parallel view shows what lies behind its eye, too.
        let far_back = || point + self.towards_eye() * 100.0 * self.half_height;
        let start = if self.projection == Projection::Perspective { self.eye() } else { far_back() };
        (start, (point - start).normalize_or(-self.towards_eye()))
    }

    /// Where a point appears, measured as in [`Camera::zoom`].
    pub fn project(&self, point: Vec3) -> Vec2 {
        let seen = self.world_from_camera.inverse() * (point - self.target);
        let nearness = if self.projection == Projection::Perspective { seen.z / self.distance() } else { 0.0 };
        seen.xy() / self.half_height / (1.0 - nearness)
    }

    /// What an eye moved to the right by this share of its distance sees: the world, sheared about the target's plane.
    pub(crate) fn parallax(&self, offset: f32) -> Mat4 {
        let frame = Mat4::from_rotation_translation(self.world_from_camera, self.target);
        let mut shear = Mat4::IDENTITY;
        shear.z_axis.x = -offset;
        frame * shear * frame.inverse()
    }

    fn slope(&self) -> f32 {
        (self.field_degrees.to_radians() / 2.0).tan()
    }

    /// How far the eye is from the target. A parallel view is as large as one in perspective from there.
    pub fn distance(&self) -> f32 {
        self.half_height / self.slope()
    }

    pub(crate) fn eye(&self) -> Vec3 {
        self.target + self.towards_eye() * self.distance()
    }

    /// The projection, with its depth range fitted around a sphere.
    pub(crate) fn clip_from_world(&self, aspect: f32, centre: Vec3, radius: f32) -> Mat4 {
        let depth = (self.target - centre).dot(self.towards_eye());
        let view_from = |eye: Vec3| Mat4::from_rotation_translation(self.world_from_camera, eye).inverse();
        if self.projection == Projection::Perspective {
            let far = (self.distance() + depth + radius).max(self.distance());
            let near = (self.distance() + depth - radius).clamp(0.02 * self.distance(), 0.99 * far);
            return Mat4::perspective_rh(self.field_degrees.to_radians(), aspect, near, far) * view_from(self.eye());
        }
        let width = self.half_height * aspect;
        let height = self.half_height;
        Mat4::orthographic_rh(-width, width, -height, height, depth - radius, depth + radius) * view_from(self.target)
    }
}
