//! A film's camera as a glTF node.

use glam::{Quat, Vec3};
use serde_json::json;

use super::clip::{Channel, Clip, angle_between, make_continuous};
use crate::View;
use crate::glb::document::{Document, short};

/// The share of the picture's height by which thinning may move it.
const TOLERANCE: f32 = 0.001;
/// What a parallel view stands back by, in its half-heights.
const PARALLEL_DISTANCE: f32 = 8.0;

/// Core glTF cannot animate a lens, so it has the last view's.
pub(super) fn add(views: &[(f32, View)], plant_size: f32, clip: &mut Clip, document: &mut Document) -> Option<usize> {
    let (_, last) = views.last()?;
    let slope = last.field_degrees.map_or(1.0 / PARALLEL_DISTANCE, |degrees| (degrees.to_radians() / 2.0).tan());
    let eye = |view: &View| view.target + view.world_from_camera * Vec3::Z * view.half_height / slope;
    let moves: Vec<(f32, Vec3)> = views.iter().map(|(seconds, view)| (*seconds, eye(view))).collect();
    let mut turns: Vec<(f32, Quat)> =
        views.iter().map(|(seconds, view)| (*seconds, view.world_from_camera.normalize())).collect();
    make_continuous(turns.iter_mut().map(|(_, turn)| turn));

    let distances = || views.iter().map(|(_, view)| view.half_height / slope);
    let near = 0.05 * distances().fold(f32::MAX, f32::min);
    let far = 2.0 * (distances().fold(0.0, f32::max) + plant_size);
    let aspect = last.size.x / last.size.y;
    let height = last.half_height;
    let camera = match last.field_degrees {
        Some(degrees) => {
            let lens = json!({ "yfov": degrees.to_radians(), "aspectRatio": aspect, "znear": near, "zfar": far });
            json!({ "type": "perspective", "perspective": lens })
        }
        None => {
            let lens = json!({ "xmag": height * aspect, "ymag": height, "znear": near, "zfar": far });
            json!({ "type": "orthographic", "orthographic": lens })
        }
    };
    let place = eye(last);
    let turn = turns[turns.len() - 1].1;
    let node = json!({
        "name": "camera",
        "camera": document.add("cameras", &camera),
        "translation": place.to_array().map(short),
        "rotation": turn.to_array().map(short),
    });
    let node = document.add("nodes", &node);
    let moved = |index: usize, value: &Vec3| value.distance(moves[index].1) / (TOLERANCE * views[index].1.half_height);
    let turned = |index: usize, value: &Quat| angle_between(*value, turns[index].1) / (TOLERANCE * slope);
    let channels =
        [Channel::thinned("translation", &moves, &place, moved), Channel::thinned("rotation", &turns, &turn, turned)];
    channels.into_iter().flatten().for_each(|channel| clip.add(node, channel, document));
    Some(node)
}
