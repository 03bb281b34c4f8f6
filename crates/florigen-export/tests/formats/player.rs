//! Plays a glTF file as its specification says, on what another's reader has read.

use florigen_scene::Bounds;
use glam::{Mat4, Quat, Vec3};
use gltf::animation::Interpolation;
use gltf::animation::util::ReadOutputs;

pub struct Player(pub gltf::Gltf);

#[derive(Clone)]
struct State {
    translation: Vec3,
    rotation: Quat,
    scale: Vec3,
    weights: Vec<f32>,
}

/// One primitive, where it is in the world.
pub struct Shown {
    pub name: String,
    pub colour: [f32; 4],
    pub points: Vec<Vec3>,
    pub area: f32,
}

impl Player {
    pub fn new(bytes: &[u8]) -> Self {
        Self(gltf::Gltf::from_slice(bytes).unwrap())
    }

    /// Everything, even what has no size, with each named clip at its second.
    pub fn at(&self, clips: &[(&str, f32)]) -> Vec<Shown> {
        self.shown(&self.states(self.resting(), clips))
    }

    /// The growth as Godot's importer leaves it. It passes over the weights of nodes, and loses a rotation that rests
    /// with a scale of zero. It takes moves, turns and scales at 30 times a second, and blends those that are not stepped.
    pub fn in_godot(&self, second: f32) -> Vec<Shown> {
        let mut resting = self.resting();
        for state in &mut resting {
            state.weights.clear();
            if state.scale.cmpeq(Vec3::ZERO).any() {
                state.rotation = Quat::IDENTITY;
            }
        }
        let frame = 30.0 * second;
        let [mut states, before, after] = [second, frame.floor() / 30.0, (frame.floor() + 1.0) / 30.0]
            .map(|second| self.states(resting.clone(), &[("growth", second)]));
        for (state, (before, after)) in states.iter_mut().zip(before.iter().zip(&after)) {
            state.translation = before.translation.lerp(after.translation, frame.fract());
            state.rotation = before.rotation.slerp(after.rotation, frame.fract());
            state.scale = before.scale.lerp(after.scale, frame.fract());
        }
        for channel in self.0.animations().flat_map(|clip| clip.channels()) {
            if channel.sampler().interpolation() == Interpolation::Step {
                let node = channel.target().node().index();
                states[node].scale = before[node].scale;
            }
        }
        self.shown(&states)
    }

    fn resting(&self) -> Vec<State> {
        let rest = |node: gltf::Node| {
            let (translation, rotation, scale) = node.transform().decomposed();
            let weights = node.weights().unwrap_or_default().to_vec();
            State {
                translation: translation.into(),
                rotation: Quat::from_array(rotation),
                scale: scale.into(),
                weights,
            }
        };
        self.0.nodes().map(rest).collect()
    }

    fn states(&self, mut states: Vec<State>, clips: &[(&str, f32)]) -> Vec<State> {
        for clip in self.0.animations() {
            let Some(&(_, second)) = clips.iter().find(|(name, _)| clip.name() == Some(name)) else { continue };
            for channel in clip.channels() {
                let reader = channel.reader(|_| self.0.blob.as_deref());
                let times: Vec<f32> = reader.read_inputs().unwrap().collect();
                let after = times.partition_point(|&time| time <= second);
                let a = after.saturating_sub(1);
                let b = after.min(times.len() - 1);
                let is_held = a == b || channel.sampler().interpolation() == Interpolation::Step;
                let share = if is_held { 0.0 } else { (second - times[a]) / (times[b] - times[a]) };
                let between = |keys: Vec<[f32; 3]>| Vec3::from(keys[a]).lerp(keys[b].into(), share);
                let state = &mut states[channel.target().node().index()];
                match reader.read_outputs().unwrap() {
                    ReadOutputs::Translations(keys) => state.translation = between(keys.collect()),
                    ReadOutputs::Scales(keys) => state.scale = between(keys.collect()),
                    ReadOutputs::Rotations(keys) => {
                        let keys: Vec<Quat> = keys.into_f32().map(Quat::from_array).collect();
                        state.rotation = keys[a].slerp(keys[b], share);
                    }
                    ReadOutputs::MorphTargetWeights(keys) => {
                        let keys: Vec<f32> = keys.into_f32().collect();
                        let key = |index: usize| keys.chunks(keys.len() / times.len()).nth(index).unwrap();
                        state.weights = key(a).iter().zip(key(b)).map(|(a, b)| a + (b - a) * share).collect();
                    }
                }
            }
        }
        states
    }

    fn shown(&self, states: &[State]) -> Vec<Shown> {
        let mut shown = Vec::new();
        for root in self.0.default_scene().unwrap().nodes() {
            self.show(&root, Mat4::IDENTITY, states, &mut shown);
        }
        shown
    }

    fn show(&self, node: &gltf::Node, outer: Mat4, states: &[State], shown: &mut Vec<Shown>) {
        let state = &states[node.index()];
        let world = outer * Mat4::from_scale_rotation_translation(state.scale, state.rotation, state.translation);
        for primitive in node.mesh().iter().flat_map(|mesh| mesh.primitives()) {
            let reader = primitive.reader(|_| self.0.blob.as_deref());
            let mut points: Vec<Vec3> = reader.read_positions().unwrap().map(Vec3::from).collect();
            for ((changes, ..), weight) in reader.read_morph_targets().zip(&state.weights) {
                points
                    .iter_mut()
                    .zip(changes.unwrap())
                    .for_each(|(point, change)| *point += Vec3::from(change) * *weight);
            }
            points.iter_mut().for_each(|point| *point = world.transform_point3(*point));
            let corners = reader.read_indices().into_iter().flat_map(|indices| indices.into_u32());
            let corners: Vec<Vec3> = corners.map(|corner| points[corner as usize]).collect();
            let area = corners.as_chunks().0.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
            let colour = primitive.material().pbr_metallic_roughness().base_color_factor();
            shown.push(Shown { name: node.name().unwrap_or_default().to_owned(), colour, points, area });
        }
        node.children().for_each(|child| self.show(&child, world, states, shown));
    }
}

pub fn bounds_and_area(shown: &[Shown]) -> (Bounds, f32) {
    (shown.iter().flat_map(|part| part.points.iter().copied()).collect(), shown.iter().map(|part| part.area).sum())
}
