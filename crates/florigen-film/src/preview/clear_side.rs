//! Finding a side from which nothing stands between the camera and a part.

use florigen_growth::{Scene, Sphere};
use florigen_render::Camera;
use florigen_touch::{Picker, Ray};
use glam::Vec2;

const RAYS: u8 = 16;
/// The share of the view that may be hidden with no harm.
const TOLERATED: f32 = 0.1;
/// Degrees of azimuth and elevation from the usual side, with the least change first.
const TURNS: [f32; 8] = [0.0, 45.0, -45.0, 90.0, -90.0, 135.0, -135.0, 180.0];
const RISES: [f32; 3] = [0.0, 30.0, 55.0];

/// An azimuth and an elevation that show the sphere better, or `None` if the `usual` camera shows it well enough.
pub(crate) fn clearer_side(scene: &Scene, sphere: Sphere, usual: Camera) -> Option<Vec2> {
    let picker = Picker::new(scene);
    let degrees = usual.azimuth_and_elevation();
    let sides =
        RISES.into_iter().flat_map(|rise| TURNS.map(|turn| Vec2::new(degrees.x + turn, (degrees.y + rise).min(80.0))));
    let mut best = None;
    let mut least = hidden_share(&picker, sphere, usual);
    for side in sides.skip(1) {
        if least <= TOLERATED {
            break;
        }
        let mut camera = usual;
        camera.set_azimuth_and_elevation(side);
        let hidden = hidden_share(&picker, sphere, camera);
        if hidden < least - TOLERATED {
            best = Some(side);
            least = hidden;
        }
    }
    best
}

fn hidden_share(picker: &Picker<&Scene>, sphere: Sphere, mut camera: Camera) -> f32 {
    camera.frame_sphere(sphere.centre, sphere.radius, 1.0);
    let is_hidden = |&ray: &u8| {
        // A sunflower's spiral spreads them evenly over the middle of the view.
        let through = Vec2::from_angle(f32::from(ray) * 2.4) * 0.7 * (f32::from(ray) / f32::from(RAYS)).sqrt();
        let (origin, direction) = camera.ray(through);
        let hit = picker.pick(&Ray::new(origin, direction));
        hit.is_some_and(|hit| {
            (hit.point - sphere.centre).dot(camera.towards_eye()) > 0.0
                && hit.point.distance(sphere.centre) > sphere.radius
        })
    };
    (0..RAYS).filter(is_hidden).count() as f32 / f32::from(RAYS)
}
