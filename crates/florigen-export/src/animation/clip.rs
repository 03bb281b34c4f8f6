//! One glTF animation, with no more keys than it needs.

use glam::{FloatExt, Quat, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::glb::document::Document;
use crate::glb::geometry::FLOAT;

/// A value that glTF can animate.
pub(super) trait Animated: Clone {
    const TYPE: &str;

    fn towards(&self, other: &Self, share: f32) -> Self;

    fn numbers(&self) -> &[f32];
}

impl Animated for Vec3 {
    const TYPE: &str = "VEC3";

    fn towards(&self, other: &Self, share: f32) -> Self {
        self.lerp(*other, share)
    }

    fn numbers(&self) -> &[f32] {
        AsRef::<[f32; 3]>::as_ref(self)
    }
}

impl Animated for Quat {
    const TYPE: &str = "VEC4";

    fn towards(&self, other: &Self, share: f32) -> Self {
        self.slerp(*other, share)
    }

    fn numbers(&self) -> &[f32] {
        AsRef::<[f32; 4]>::as_ref(self)
    }
}

/// The weights of morph targets.
impl Animated for Vec<f32> {
    const TYPE: &str = "SCALAR";

    fn towards(&self, other: &Self, share: f32) -> Self {
        self.iter().zip(other).map(|(value, other)| value.lerp(*other, share)).collect()
    }

    fn numbers(&self) -> &[f32] {
        self
    }
}

/// The angle between two rotations, which `Quat::angle_between` loses when it is small.
pub(super) fn angle_between(one: Quat, other: Quat) -> f32 {
    2.0 * (one - other).length().min((one + other).length())
}

/// Some readers blend the numbers of rotations, so each must have the sign that is nearer to the one before.
pub(super) fn make_continuous<'a>(rotations: impl Iterator<Item = &'a mut Quat>) {
    let mut before = Quat::IDENTITY;
    for rotation in rotations {
        before = if before.dot(*rotation) < 0.0 { -*rotation } else { *rotation };
        *rotation = before;
    }
}

/// The keys of one property of a node, before the node has a number.
#[derive(Clone)]
pub(super) struct Channel {
    path: &'static str,
    kind: &'static str,
    /// Whether each key's value holds until the next, with nothing in between.
    is_stepped: bool,
    seconds: Vec<f32>,
    numbers: Vec<f32>,
}

impl Channel {
    /// `error` says how far a value is from the key at a position, in multiples of what is allowed there. `None` if
    /// the value at `rest` will do throughout.
    ///
    /// This is Douglas and Peucker's method: keep the key that is missed by most, and do the same on both sides of it.
    pub fn thinned<V: Animated>(
        path: &'static str,
        keys: &[(f32, V)],
        rest: &V,
        error: impl Fn(usize, &V) -> f32,
    ) -> Option<Channel> {
        if (0..keys.len()).all(|index| error(index, rest) <= 1.0) {
            return None;
        }
        let last = keys.len() - 1;
        let mut kept = vec![0, last];
        let mut spans = vec![(0, last)];
        while let Some((first, last)) = spans.pop() {
            let (start, from) = &keys[first];
            let (end, to) = &keys[last];
            let missed =
                |index: usize| (error(index, &from.towards(to, (keys[index].0 - start) / (end - start))), index);
            let worst = (first + 1..last).map(missed).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, index)) = worst.filter(|&(error, _)| error > 1.0) {
                kept.push(index);
                spans.extend([(first, index), (index, last)]);
            }
        }
        kept.sort_unstable();
        kept.dedup_by(|later, earlier| keys[*later].0 <= keys[*earlier].0);
        Some(Self::through(path, kept.iter().map(|&index| &keys[index])))
    }

    pub fn through<'k, V: Animated + 'k>(path: &'static str, keys: impl Iterator<Item = &'k (f32, V)> + Clone) -> Self {
        let seconds = keys.clone().map(|(second, _)| *second).collect();
        let numbers = keys.flat_map(|(_, value)| value.numbers()).copied().collect();
        Channel { path, kind: V::TYPE, is_stepped: false, seconds, numbers }
    }

    pub fn stepped(self) -> Self {
        Self { is_stepped: true, ..self }
    }
}

#[derive(Default)]
pub(super) struct Clip {
    channels: Vec<Value>,
    samplers: Vec<Value>,
    /// Pieces of one age often have the same keys.
    accessors: FxHashMap<(&'static str, Vec<u32>), usize>,
    sampler_numbers: FxHashMap<(usize, usize, bool), usize>,
}

impl Clip {
    pub fn add(&mut self, node: usize, channel: Channel, document: &mut Document) {
        let input = self.accessor("time", &channel.seconds, document);
        let output = self.accessor(channel.kind, &channel.numbers, document);
        let sampler = *self.sampler_numbers.entry((input, output, channel.is_stepped)).or_insert_with(|| {
            let mut sampler = json!({ "input": input, "output": output });
            if channel.is_stepped {
                sampler["interpolation"] = "STEP".into();
            }
            self.samplers.push(sampler);
            self.samplers.len() - 1
        });
        self.channels.push(json!({ "sampler": sampler, "target": { "node": node, "path": channel.path } }));
    }

    fn accessor(&mut self, kind: &'static str, numbers: &[f32], document: &mut Document) -> usize {
        let bits = numbers.iter().map(|number| if number.is_finite() { number.to_bits() } else { 0 }).collect();
        *self.accessors.entry((kind, bits)).or_insert_with_key(|(_, bits)| {
            let (view, offset) = document.keys(bits.iter().flat_map(|bits| bits.to_le_bytes()));
            let count = numbers.len() / [("VEC3", 3), ("VEC4", 4)].iter().find(|entry| entry.0 == kind).map_or(1, |entry| entry.1);
            let mut accessor = json!({ "bufferView": view, "byteOffset": offset, "componentType": FLOAT, "count": count, "type": kind });
            if kind == "time" {
                accessor["type"] = "SCALAR".into();
                accessor["min"] = json!([numbers[0]]);
                accessor["max"] = json!([numbers[count - 1]]);
            }
            document.add("accessors", &accessor)
        })
    }

    /// glTF allows no animation without a channel.
    pub fn finish(self, name: &str, document: &mut Document) {
        if !self.channels.is_empty() {
            document.add("animations", &json!({ "name": name, "channels": self.channels, "samplers": self.samplers }));
        }
    }
}
