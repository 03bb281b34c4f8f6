//! One track's size, and the meshes that it wears in turn, as the fields and keys of nodes.

use glam::{UVec2, Vec3};
use serde_json::{Value, json};

use super::clip::Channel;
use super::families::Blend;
use super::history::in_order;
use super::meshes::Outfit;
use super::nodes::{Draft, JOINED, precision};
use super::pieces::Kind;
use super::swaps::{Swaps, jumps};
use super::tracks::{Looks, Pose, Track};
use super::{Moment, UNSEEN};
use crate::glb::document::short;
use crate::palette::Ground;

pub(super) struct Outfits<'a> {
    track: &'a Track,
    looks: &'a Looks,
    moments: &'a [Moment],
    /// The outfit of each of the track's poses.
    worn: Vec<Outfit>,
    jumps: Vec<(usize, Vec3)>,
    comes_by_swap: bool,
    goes_by_swap: bool,
}

impl<'a> Outfits<'a> {
    pub fn new(track: &'a Track, looks: &'a Looks, moments: &'a [Moment], swaps: &Swaps) -> Self {
        // Few different numbers of tiles leave few different meshes.
        let bark_tiles = track.tiles.map(|tiles| tiles.max(1.0).log2().round().exp2()).as_uvec2();
        let outfit_of = |(_, pose): (usize, &Pose)| {
            let paint = &looks.palette.paints[looks.coats[pose.look.coat as usize][0]];
            let has_bark = matches!(paint.ground, Ground::Stem(Some(_)));
            (looks.fit(pose).family, pose.look.coat, if has_bark { bark_tiles } else { UVec2::ONE })
        };
        Self {
            track,
            looks,
            moments,
            worn: track.poses.iter().map(outfit_of).collect(),
            jumps: jumps(track, moments),
            comes_by_swap: swaps.comes_by_swap(track),
            goes_by_swap: swaps.goes_by_swap(track),
        }
    }

    /// Each once, in the order of their first wearing.
    pub fn distinct(&self) -> Vec<Outfit> {
        let mut outfits = Vec::new();
        for outfit in &self.worn {
            if !outfits.contains(outfit) {
                outfits.push(*outfit);
            }
        }
        outfits
    }

    /// The factor of the track's scale that its looks have at a moment. It takes up the jumps, and is 1 after the last.
    fn stepped_scale(&self, moment: usize) -> Vec3 {
        self.jumps.iter().filter(|&&(jump, _)| jump > moment).map(|&(_, ratio)| ratio).product()
    }

    /// The node that has the rest of the track's scale. It is zero outside its life, unless a swap hides it then.
    pub fn size(&self) -> Draft {
        let poses = &self.track.poses;
        let before = if self.comes_by_swap { poses.earliest().placement.scale } else { Vec3::ZERO };
        let after = if self.goes_by_swap { poses.latest().placement.scale } else { Vec3::ZERO };
        let scale_at = |moment: usize| match poses.at(moment) {
            Some(pose) => pose.placement.scale,
            None if moment < poses.first_moment() => before,
            None => after,
        };
        let last = self.moments.len() - 1;
        let ends = [0, poses.first_moment().saturating_sub(1), poses.last_moment() + 1, last];
        let moments = in_order(poses.moments().chain(ends), self.moments.len());
        let stepped: Vec<Vec3> = moments.iter().map(|&moment| self.stepped_scale(moment)).collect();
        let key = |(&moment, &stepped): (&usize, &Vec3)| (self.moments[moment].seconds, scale_at(moment) / stepped);
        let keys: Vec<(f32, Vec3)> = moments.iter().zip(&stepped).map(key).collect();
        let error = |index: usize, value: &Vec3| {
            let exact = keys[index].1 * stepped[index];
            let mut allowed = precision(self.track.kind) * exact.abs();
            if self.track.kind == Kind::Stem {
                allowed.y = allowed.y.min(JOINED * exact.x);
            }
            // What is hidden must have no size at all.
            let least =
                if exact == Vec3::ZERO { f32::MIN_POSITIVE } else { UNSEEN * self.moments[moments[index]].size };
            ((*value * stepped[index] - exact).abs() / allowed.max(Vec3::splat(least))).max_element()
        };
        let rest = scale_at(last);
        let channels = Channel::thinned("scale", &keys, &rest, error).into_iter().collect();
        Draft { fields: json!({ "scale": resting_scale(rest, self.moments[last].size) }), channels }
    }

    /// The node for one outfit, without its mesh. It has a scale only if that ever changes.
    pub fn look(&self, outfit: Outfit) -> Draft {
        let mut draft = Draft { fields: json!({}), channels: Vec::new() };
        let keys = self.switches(outfit);
        if let [_, .., (_, rest)] = keys[..] {
            draft.fields["scale"] = resting_scale(rest, 1.0);
            draft.channels.push(Channel::through("scale", keys.iter()).stepped());
        }
        self.morph(&mut draft, outfit);
        draft
    }

    /// The keys of a look's scale, which is zero while its outfit is not worn: the first, and each change.
    fn switches(&self, outfit: Outfit) -> Vec<(f32, Vec3)> {
        let is_on_at_start = self.worn[0] == outfit && !self.comes_by_swap;
        let alive = self.track.poses.moments().zip(&self.worn).map(|(moment, worn)| (moment, *worn == outfit));
        let gone = self.goes_by_swap.then_some((self.track.poses.last_moment() + 1, false));
        let scale = |(moment, is_on)| (moment, if is_on { self.stepped_scale(moment) } else { Vec3::ZERO });
        let mut scales: Vec<(usize, Vec3)> =
            [(0, is_on_at_start)].into_iter().chain(alive).chain(gone).map(scale).collect();
        scales.dedup_by_key(|&mut (_, scale)| scale);
        let second = |moment: usize| match moment {
            0 => self.moments[0].seconds,
            _ => self.moments[moment].second_of_switch(),
        };
        scales.into_iter().map(|(moment, scale)| (second(moment), scale)).collect()
    }

    fn morph(&self, draft: &mut Draft, outfit: Outfit) {
        let blends: Vec<Blend> = self.looks.families.all[outfit.0].blends().collect();
        if blends.is_empty() {
            return;
        }
        let mut keys = Vec::<(f32, Vec<f32>)>::new();
        let mut slacks = Vec::new();
        for ((moment, pose), _) in self.track.poses.iter().zip(&self.worn).filter(|(_, worn)| **worn == outfit) {
            let fit = self.looks.fit(pose);
            keys.push((self.moments[moment].seconds, blends.iter().map(|blend| blend.weight(fit)).collect()));
            slacks.push(fit.slack);
        }
        let Some((_, rest)) = keys.last() else { return };
        let reaches: Vec<Vec3> = blends.iter().map(Blend::reach).collect();
        let error = |index: usize, value: &Vec<f32>| {
            let changes = value.iter().zip(&keys[index].1).zip(&reaches).map(|((a, b), reach)| (a - b) * *reach);
            (changes.map(|change| change * change).sum::<Vec3>().map(f32::sqrt) / slacks[index]).max_element()
        };
        let mut channel = Channel::thinned("weights", &keys, rest, error);
        if rest.iter().any(|&weight| weight != 0.0) {
            draft.fields["weights"] = rest.iter().copied().map(short).collect();
            // Godot and glTFast pass over a node's own weights, so even those that never change need a channel.
            let start = (self.moments[0].seconds, rest.clone());
            channel.get_or_insert_with(|| Channel::through("weights", [&start].into_iter()));
        }
        draft.channels.extend(channel);
    }
}

/// Godot keeps a resting node as a matrix, in which a scale of zero loses the rotation. So what is hidden is only too
/// small to see, beside something of a `size`.
fn resting_scale(scale: Vec3, size: f32) -> Value {
    scale.to_array().map(|factor| short(if factor == 0.0 { UNSEEN * size } else { factor })).into()
}
