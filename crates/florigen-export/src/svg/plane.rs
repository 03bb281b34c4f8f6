//! Whether a plant is a flat figure, and in which plane.

use florigen_scene::{Bounds, Scene};
use florigen_shapes::SPHERE;
use glam::Vec3;

/// The shares of a figure's size by which its skeleton may stray from its plane, and by which its organs may.
const SKELETON_SLACK: f32 = 1e-3;
const ORGAN_SLACK: f32 = 0.05;

/// The direction from which a flat figure is seen squarely, or `None` if the plant has depth.
///
/// Of its two sides, this is the one towards the front, or else the upper one, or else the right one. The thickness of
/// stems and spheres does not count, since they look the same from any side.
pub fn flat_side(scene: &Scene) -> Option<Vec3> {
    let origin = skeleton(scene).next()?;
    let offsets = || skeleton(scene).map(|point| point - origin);
    let slack = SKELETON_SLACK * skeleton(scene).collect::<Bounds>().size().max_element();
    let longest = |one: Vec3, other: Vec3| if other.length_squared() > one.length_squared() { other } else { one };

    // The plane goes through three points that are far apart.
    let along = offsets().fold(Vec3::ZERO, longest).normalize_or(Vec3::Y);
    let across = offsets().map(|offset| along.cross(offset)).fold(Vec3::ZERO, longest);
    let normal = if across.length() > slack {
        across.normalize()
    } else {
        // A straight line lies in many planes.
        let front = Vec3::Z.reject_from_normalized(along);
        if front.length() > SKELETON_SLACK { front.normalize() } else { Vec3::Y }
    };
    if offsets().any(|offset| offset.dot(normal).abs() > slack) {
        return None;
    }

    let meshes = scene.organ_meshes();
    let organ_slack = ORGAN_SLACK * scene.bounds.size().max_element();
    for (shape, organ) in scene.numbered_organs().filter(|&(shape, _)| shape != SPHERE) {
        let mesh = meshes.of(shape, organ, 2);
        if mesh.vertices.iter().any(|vertex| (organ.axes * vertex.position).dot(normal).abs() > organ_slack) {
            return None;
        }
    }
    let leading = [normal.z, normal.y, normal.x].into_iter().find(|share| share.abs() > SKELETON_SLACK)?;
    Some(normal * leading.signum())
}

/// Whether it is a flat figure whose stems all have one width, like a fractal. That is a drawing for a pen, and not wood.
pub(super) fn is_line_figure(scene: &Scene) -> bool {
    let radii = || scene.segments.iter().flat_map(|segment| [segment.start_radius, segment.end_radius]);
    let first = radii().next();
    radii().all(|radius| Some(radius) == first) && flat_side(scene).is_some()
}

/// The ends of segments and tubes, the corners of polygons, and the places of organs.
fn skeleton(scene: &Scene) -> impl Iterator<Item = Vec3> {
    let segments = scene.segments.iter().flat_map(|segment| [segment.start, segment.end]);
    let tubes = scene.tubes.iter().flat_map(|tube| [tube.start, tube.end]);
    let corners = (0..).zip(&scene.mesh.vertices).filter(|&(index, _)| scene.tube_with(index).is_none());
    let organs = scene.organs().map(|(_, organ)| organ.position);
    segments.chain(tubes).chain(corners.map(|(_, vertex)| vertex.position)).chain(organs)
}
