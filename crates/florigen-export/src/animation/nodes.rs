//! The tracks as glTF nodes, with their keys.
//!
//! ```text
//! joint            moves and turns as the plant grows
//! └─ sway          turns in the wind, if there is any
//!    ├─ size       has the piece's scale, and none before it is born or after it has gone
//!    │  └─ look    a mesh with its weights; one for each outfit, and switched off while that is not worn
//!    └─ joint      of each piece that it carries
//! ```
//!
//! A node that can do the job of its only child as well does so. Most leaves are one node.

use std::io;

use glam::{Quat, Vec3};
use serde_json::{Value, json};

use super::clip::{Channel, Clip, angle_between, make_continuous};
use super::hierarchy::{Branch, Outer, Rigid};
use super::meshes::Meshes;
use super::outfits::Outfits;
use super::pieces::Kind;
use super::swaps::Swaps;
use super::tracks::{Looks, Track};
use super::{Moment, UNSEEN};
use crate::glb::document::{Document, short};

/// The share of the plant's size by which thinning may move a joint: half through moves, and half through turns.
const TOLERANCE: f32 = 0.01;
/// A stem's ends stay within this share of its radius from each other.
pub(super) const JOINED: f32 = 0.25;
/// By these shares a piece's own size may be wrong, and by as many radians its direction. Polygons of different modules
/// may share an edge, and must not part.
const PRECISION: f32 = 0.023;
const LOOSE_PRECISION: f32 = 0.003;

pub(super) struct Nodes<'a> {
    pub tracks: &'a [Track],
    pub branches: &'a [Branch],
    pub looks: &'a Looks,
    pub moments: &'a [Moment],
    pub swaps: &'a Swaps,
    pub wind_seconds: &'a [f32],
    pub meshes: Meshes,
    pub document: Document,
    pub growth: Clip,
    pub wind: Clip,
}

/// A node that has no number yet.
#[derive(Clone)]
pub(super) struct Draft {
    pub fields: Value,
    pub channels: Vec<Channel>,
}

impl Draft {
    /// Takes on the job of a child that has none of the same fields.
    fn absorb(&mut self, child: Draft) {
        self.channels.extend(child.channels);
        for (field, value) in child.fields.as_object().into_iter().flatten() {
            self.fields[field] = value.clone();
        }
    }
}

/// Where a node is at one second of a clip, and the moment of the growth that the plant has reached by then.
struct Key {
    second: f32,
    moment: usize,
    place: Rigid,
}

impl<'a> Nodes<'a> {
    /// Adds a track with all that it carries, and gives its topmost node.
    pub fn add(&mut self, number: usize, outer: &Outer<'a>) -> io::Result<usize> {
        let track = &self.tracks[number];
        let branch = &self.branches[number];
        let motion = outer.motion_of(track, self.moments, self.swaps);
        let mut swaying = Vec::new();
        let mut sway_keys = Vec::new();
        for (index, (&second, &outer)) in self.wind_seconds.iter().zip(&outer.swaying).enumerate() {
            let calm = outer * *motion.latest();
            let swayed = track.sway.get(index).map_or(calm, |&placement| placement.into());
            swaying.push(swayed);
            sway_keys.push(Key { second, moment: motion.last_moment(), place: swayed.within(calm) });
        }
        let mut children = Vec::new();
        if !branch.children.is_empty() {
            let inner = outer.inner(track, &motion, swaying);
            for &child in &branch.children {
                children.push(self.add(child, &inner)?);
            }
        }

        // Without the `#`, three.js would give the same name to a copy of a mesh, and animate that instead.
        let name = format!("{} #{number}", track.name);
        let key = |(moment, &place): (usize, &Rigid)| Key { second: self.moments[moment].seconds, moment, place };
        let mut joint = self.moving(number, &motion.iter().map(key).collect::<Vec<_>>(), *motion.latest());
        let sway = self.moving(number, &sway_keys, Rigid::IDENTITY);
        let (size, looks) = self.sized(track, &name)?;
        if children.is_empty() && sway.channels.is_empty() {
            joint.absorb(size);
            children = looks;
        } else {
            children.push(self.finish(size, format!("{name} size"), looks, false));
        }
        if !sway.channels.is_empty() {
            children = vec![self.finish(sway, format!("{name} sway"), children, true)];
        }
        Ok(self.finish(joint, name, children, false))
    }

    /// The node with a track's size, and those of its looks.
    fn sized(&mut self, track: &Track, name: &str) -> io::Result<(Draft, Vec<usize>)> {
        let outfits = Outfits::new(track, self.looks, self.moments, self.swaps);
        let mut looks = Vec::new();
        for outfit in outfits.distinct() {
            let mut look = outfits.look(outfit);
            for mesh in self.meshes.add(outfit, &track.name, self.looks, &mut self.document)? {
                look.fields["mesh"] = mesh.into();
                looks.push(look.clone());
            }
        }
        let mut size = outfits.size();
        if looks.len() == 1 && looks[0].fields.get("scale").is_none() {
            size.absorb(looks.remove(0));
        }
        let finish = |(index, look)| self.finish(look, format!("{name} look {index}"), Vec::new(), false);
        Ok((size, looks.into_iter().enumerate().map(finish).collect()))
    }

    fn finish(&mut self, mut draft: Draft, name: String, children: Vec<usize>, is_of_wind: bool) -> usize {
        draft.fields["name"] = name.into();
        if !children.is_empty() {
            draft.fields["children"] = children.into();
        }
        let node = self.document.add("nodes", &draft.fields);
        let clip = if is_of_wind { &mut self.wind } else { &mut self.growth };
        draft.channels.into_iter().for_each(|channel| clip.add(node, channel, &mut self.document));
        node
    }

    /// A node that goes through `keys`, and is at `rest` while no clip plays.
    fn moving(&self, number: usize, keys: &[Key], rest: Rigid) -> Draft {
        let track = &self.tracks[number];
        let branch = &self.branches[number];
        let share = 0.5 * TOLERANCE / branch.chain as f32;
        let allowed_move = |key: &Key| {
            let size = self.moments[key.moment].size;
            let by_piece = track.at(key.moment).map_or(f32::INFINITY, |pose| match track.kind {
                Kind::Stem => JOINED * pose.placement.scale.x,
                kind => precision(kind) * pose.placement.scale.abs().max_element() * self.looks.fit(pose).reach,
            });
            by_piece.min(share * size).max(UNSEEN * size)
        };
        let allowed_moves: Vec<f32> = keys.iter().map(allowed_move).collect();
        let allowed_turn = (share / branch.reach).min(precision(track.kind));
        let moves: Vec<(f32, Vec3)> = keys.iter().map(|key| (key.second, key.place.translation)).collect();
        let mut turns: Vec<(f32, Quat)> = keys.iter().map(|key| (key.second, key.place.rotation)).collect();
        make_continuous(turns.iter_mut().map(|(_, turn)| turn));
        let moved = |index: usize, value: &Vec3| value.distance(moves[index].1) / allowed_moves[index];
        let turned = |index: usize, value: &Quat| angle_between(*value, turns[index].1) / allowed_turn;
        let channels = [
            Channel::thinned("translation", &moves, &rest.translation, moved),
            Channel::thinned("rotation", &turns, &rest.rotation, turned),
        ];
        let fields = json!({ "translation": rest.translation.to_array().map(short), "rotation": rest.rotation.to_array().map(short) });
        Draft { fields, channels: channels.into_iter().flatten().collect() }
    }
}

pub(super) fn precision(kind: Kind) -> f32 {
    if kind == Kind::Loose { LOOSE_PRECISION } else { PRECISION }
}
