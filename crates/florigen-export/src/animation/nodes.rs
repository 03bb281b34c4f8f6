//! The tracks as glTF nodes, with their keys.
//!
//! ```text
//! joint            moves and turns as the plant grows
//! └─ sway          turns in the wind, if there is any
//!    ├─ outfit     a mesh, with its scale and weights; one for each colour, and of no size while it is not worn
//!    └─ joint      of each piece that it carries
//! ```

use std::io;

use glam::{Quat, UVec2, Vec3};
use serde_json::{Value, json};

use super::Moment;
use super::clip::{Channel, Clip, angle_between, make_continuous};
use super::families::{Blend, Fit};
use super::hierarchy::{Branch, Rigid, motion};
use super::meshes::{Meshes, Outfit};
use super::pieces::Kind;
use super::tracks::{Looks, Pose, Track};
use crate::glb::document::{Document, short};
use crate::palette::Ground;

/// The share of the plant's size by which thinning may move a joint: half through moves, and half through turns.
const TOLERANCE: f32 = 0.01;
/// A stem's ends stay within this share of its radius from each other.
const JOINED: f32 = 0.25;
/// By these shares a piece's own size may be wrong, and by as many radians its direction. Polygons of different modules
/// may share an edge, and must not part.
const PRECISION: f32 = 0.025;
const LOOSE_PRECISION: f32 = 0.003;
/// As a share of the plant's size, nothing is seen below this.
const UNSEEN: f32 = 2e-5;

pub(super) struct Nodes<'a> {
    pub tracks: &'a [Track],
    pub branches: &'a [Branch],
    pub looks: &'a Looks,
    pub moments: &'a [Moment],
    pub wind_seconds: &'a [f32],
    pub meshes: Meshes,
    pub document: Document,
    pub growth: Clip,
    pub wind: Clip,
}

/// Where a carrier is at each moment of the growth, and of the wind.
pub(super) struct Outer<'a> {
    pub track: Option<&'a Track>,
    pub growing: Vec<Rigid>,
    pub swaying: Vec<Rigid>,
}

/// A node that has no number yet.
#[derive(Clone)]
struct Draft {
    fields: Value,
    channels: Vec<Channel>,
}

impl<'a> Nodes<'a> {
    /// Adds a track with all that it carries, and gives its topmost node.
    pub fn add(&mut self, number: usize, outer: &Outer<'a>) -> io::Result<usize> {
        let (track, branch) = (&self.tracks[number], &self.branches[number]);
        let local = motion(track, outer.track, &outer.growing, self.moments);
        let calm = outer.swaying.iter().map(|outer| *outer * local[local.len() - 1]);
        let swayed = |index: usize, calm: Rigid| track.sway.get(index).map_or(calm, |&own| own.into());
        let (swaying, mut sway): (Vec<Rigid>, Vec<Rigid>) =
            calm.enumerate().map(|(index, calm)| (swayed(index, calm), swayed(index, calm).within(calm))).unzip();
        make_continuous(sway.iter_mut().map(|own| &mut own.rotation));
        let growing = outer.growing.iter().zip(&local).map(|(outer, local)| *outer * *local).collect();
        let own = Outer { track: Some(track), growing, swaying };
        let mut children =
            branch.children.iter().map(|&child| self.add(child, &own)).collect::<io::Result<Vec<_>>>()?;

        // Without the `#`, three.js would give the same name to a copy of a mesh, and animate that instead.
        let (name, last) = (format!("{} #{number}", track.name), self.moments.len() - 1);
        let seconds: Vec<f32> = self.moments.iter().map(|moment| moment.seconds).collect();
        let mut joint = self.moving(number, &seconds, &local, local[last], |moment| moment);
        let sway = self.moving(number, self.wind_seconds, &sway, Rigid::IDENTITY, |_| last);
        let mut outfits = self.outfits(track)?;
        if outfits.len() == 1 && children.is_empty() && sway.channels.is_empty() {
            let outfit = outfits.remove(0);
            joint.channels.extend(outfit.channels);
            for (field, value) in outfit.fields.as_object().into_iter().flatten() {
                joint.fields[field] = value.clone();
            }
        }
        for (index, outfit) in outfits.into_iter().enumerate() {
            children.push(self.finish(outfit, format!("{name} look {index}"), Vec::new(), false));
        }
        if !sway.channels.is_empty() {
            children = vec![self.finish(sway, format!("{name} sway"), children, true)];
        }
        Ok(self.finish(joint, name, children, false))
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

    fn fit(&self, pose: &Pose) -> &'a Fit {
        &self.looks.fits[pose.look.fit as usize]
    }

    /// A node that goes through `motion`. `moment_of` says how far the plant has grown at each of its keys.
    fn moving(
        &self,
        number: usize,
        seconds: &[f32],
        motion: &[Rigid],
        rest: Rigid,
        moment_of: impl Fn(usize) -> usize,
    ) -> Draft {
        let (track, branch) = (&self.tracks[number], &self.branches[number]);
        let share = 0.5 * TOLERANCE / branch.chain as f32;
        let allowed_move = |index: usize| {
            let size = self.moments[moment_of(index)].size;
            let own = track.at(moment_of(index)).map_or(f32::INFINITY, |pose| match track.kind {
                Kind::Stem => JOINED * pose.placement.scale.x,
                kind => precision(kind) * pose.placement.scale.abs().max_element() * self.fit(pose).reach,
            });
            own.min(share * size).max(UNSEEN * size)
        };
        let allowed_turn = (share / branch.reach).min(precision(track.kind));
        let moves: Vec<(f32, Vec3)> = seconds.iter().zip(motion).map(|(at, own)| (*at, own.translation)).collect();
        let turns: Vec<(f32, Quat)> = seconds.iter().zip(motion).map(|(at, own)| (*at, own.rotation)).collect();
        let moved = |index: usize, value: &Vec3| value.distance(moves[index].1) / allowed_move(index);
        let turned = |index: usize, value: &Quat| angle_between(*value, turns[index].1) / allowed_turn;
        let channels = [
            Channel::thinned("translation", &moves, &rest.translation, moved),
            Channel::thinned("rotation", &turns, &rest.rotation, turned),
        ];
        let fields = json!({ "translation": rest.translation.to_array().map(short), "rotation": rest.rotation.to_array().map(short) });
        Draft { fields, channels: channels.into_iter().flatten().collect() }
    }

    fn outfit_of(&self, track: &Track, pose: &Pose) -> Outfit {
        let paint = &self.looks.palette.paints[self.looks.coats[pose.look.coat as usize][0]];
        let has_bark = matches!(paint.ground, Ground::Stem(Some(_)));
        // Few different numbers of tiles leave few different meshes.
        let tiles = if has_bark {
            track.tiles.map(|tiles| tiles.max(1.0).log2().round().exp2()).as_uvec2()
        } else {
            UVec2::ONE
        };
        (self.fit(pose).family, pose.look.coat, tiles)
    }

    fn outfits(&mut self, track: &Track) -> io::Result<Vec<Draft>> {
        let worn: Vec<Outfit> = track.poses.iter().map(|pose| self.outfit_of(track, pose)).collect();
        let mut drafts = Vec::new();
        for (index, &outfit) in worn.iter().enumerate() {
            if !worn[..index].contains(&outfit) {
                let wears = |moment: usize| track.at(moment).filter(|_| worn[moment - track.first] == outfit);
                let mut draft = self.scaled(track, wears);
                self.morph(&mut draft, outfit.0, wears);
                for mesh in self.meshes.add(outfit, &track.name, self.looks, &mut self.document)? {
                    draft.fields["mesh"] = mesh.into();
                    drafts.push(draft.clone());
                }
            }
        }
        Ok(drafts)
    }

    /// It has the track's scale whenever `wears` gives a pose. One outfit gives way to the next in an instant.
    fn scaled<'t>(&self, track: &Track, wears: impl Fn(usize) -> Option<&'t Pose>) -> Draft {
        let scale = |pose: Option<&Pose>| pose.map_or(Vec3::ZERO, |pose| pose.placement.scale);
        let (mut keys, mut sizes) = (Vec::new(), Vec::new());
        for (index, moment) in self.moments.iter().enumerate() {
            let before = index.checked_sub(1).filter(|&before| track.at(before).and(track.at(index)).is_some());
            if let Some(before) =
                before.filter(|&before| wears(before).is_some() != wears(index).is_some() && !moment.is_sudden)
            {
                keys.push((moment.just_before(), scale(wears(before).and(track.at(index)))));
            }
            keys.push((moment.seconds, scale(wears(index))));
            sizes.resize(keys.len(), moment.size);
        }
        let error = |index: usize, value: &Vec3| {
            let (own, size) = (keys[index].1, sizes[index]);
            let mut allowed = precision(track.kind) * own.abs();
            if track.kind == Kind::Stem {
                allowed.y = allowed.y.min(JOINED * own.x);
            }
            // What is hidden must have no size at all.
            let least = if own == Vec3::ZERO { f32::MIN_POSITIVE } else { UNSEEN * size };
            ((*value - own).abs() / allowed.max(Vec3::splat(least))).max_element()
        };
        let rest = keys[keys.len() - 1].1;
        let channels = Channel::thinned("scale", &keys, &rest, error).into_iter().collect();
        Draft { fields: json!({ "scale": rest.to_array().map(short) }), channels }
    }

    fn morph<'t>(&self, draft: &mut Draft, family: usize, wears: impl Fn(usize) -> Option<&'t Pose>) {
        let family = &self.looks.families.all[family];
        let blends: Vec<Blend> = family.blends().collect();
        let (mut keys, mut slacks) = (Vec::<(f32, Vec<f32>)>::new(), Vec::new());
        for (index, moment) in self.moments.iter().enumerate().filter(|_| !blends.is_empty()) {
            let Some(fit) = wears(index).map(|pose| self.fit(pose)) else { continue };
            keys.push((moment.seconds, blends.iter().map(|blend| blend.weight(fit)).collect()));
            slacks.push(fit.slack);
        }
        let Some((_, rest)) = keys.last() else { return };
        let error = |index: usize, value: &Vec<f32>| {
            let changes = value.iter().zip(&keys[index].1).zip(&blends).map(|((a, b), blend)| (a - b) * blend.reach());
            (changes.map(|change| change * change).sum::<Vec3>().map(f32::sqrt) / slacks[index]).max_element()
        };
        draft.channels.extend(Channel::thinned("weights", &keys, rest, error));
        if rest.iter().any(|&weight| weight != 0.0) {
            draft.fields["weights"] = rest.iter().copied().map(short).collect();
        }
    }
}

fn precision(kind: Kind) -> f32 {
    if kind == Kind::Loose { LOOSE_PRECISION } else { PRECISION }
}
