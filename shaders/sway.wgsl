// The plant in the wind. `Sway` in florigen-scene defines this, and says what the bones are.

struct Waves {
    phases: mat4x4f,
    amplitudes: vec4f,
}

// It mirrors `SwayUniforms` in the renderer's sway.rs.
struct Sway {
    gusts: Waves,
    flutter: Waves,
    heading_length: f32,
    @align(16) bone_count: u32,
    first_label_bone: u32,
}

// How a point has moved. `turn` is a quaternion.
struct Transform {
    turn: vec4f,
    shift: vec3f,
}

@group(0) @binding(9) var<uniform> sway: Sway;
// Each bone has four texels: the turn and the shift of its start, and those of its end.
@group(0) @binding(10) var bone_poses: texture_2d<f32>;
// Each bone has two texels: its start and its end in the calm plant.
@group(0) @binding(11) var bone_ends: texture_2d<f32>;

const START = 0u;
const END = 1u;

// What names a bone that does not exist stands on the ground.
fn bone_texel(bone: u32, texels_per_bone: u32, texel: u32) -> vec2u {
    let known = select(0u, bone, bone < sway.bone_count);
    return vec2u(known % BONES_PER_ROW * texels_per_bone + texel, known / BONES_PER_ROW);
}

fn turn_of(bone: u32, end: u32) -> vec4f {
    return textureLoad(bone_poses, bone_texel(bone, 4u, 2u * end), 0);
}

fn shift_of(bone: u32, end: u32) -> vec3f {
    return textureLoad(bone_poses, bone_texel(bone, 4u, 2u * end + 1u), 0).xyz;
}

fn calm_ends(bone: u32) -> mat2x3f {
    let start = textureLoad(bone_ends, bone_texel(bone, 2u, START), 0);
    let end = textureLoad(bone_ends, bone_texel(bone, 2u, END), 0);
    return mat2x3f(start.xyz, end.xyz);
}

// What a turn adds to a vector.
fn change_by(turn: vec4f, vector: vec3f) -> vec3f {
    let sideways = cross(turn.xyz, 2.0 * vector);
    return sideways * turn.w + cross(turn.xyz, sideways);
}

fn rotated(turn: vec4f, vector: vec3f) -> vec3f {
    return vector + change_by(turn, vector);
}

// The motion of a point that is fixed to a bone, at a share of the way between its `ends`.
fn at_anchor(bone: u32, ends: mat2x3f, share: f32, point: vec3f) -> Transform {
    let turn = normalize(mix(turn_of(bone, START), turn_of(bone, END), share));
    let shift = mix(shift_of(bone, START), shift_of(bone, END), share);
    return Transform(turn, shift + change_by(turn, point - mix(ends[0], ends[1], share)));
}

// The motion of a point that is fixed to the nearest place on a node.
fn at_node(node: u32, point: vec3f) -> Transform {
    let ends = calm_ends(node);
    let backwards = ends[0] - ends[1];
    let share = 1.0 - saturate(dot(point - ends[1], backwards) / max(dot(backwards, backwards), 1e-37));
    return at_anchor(node, ends, share, point);
}

fn waves_at(waves: Waves, point: vec3f) -> vec4f {
    let cycles = waves.phases * vec4f(point, 1.0);
    let fraction = cycles - round(cycles);
    return fraction * (8.0 - 16.0 * abs(fraction)) * waves.amplitudes;
}

// A blade's turn with its flutter added. It flaps about its x axis, and twists about its y axis.
fn with_flutter(turn: vec4f, point: vec3f, x: vec3f, y: vec3f) -> vec4f {
    let left = x / max(length(x), 1e-30);
    let heading = y / max(length(y), 1e-30);
    let waves = waves_at(sway.flutter, point + heading * sway.heading_length);
    let force = 1.0 + dot(waves_at(sway.gusts, point), vec4f(1.0));
    let half_angles = 0.5 * force * (left * (waves.x + waves.y) + heading * (waves.z + waves.w));
    return normalize(turn + vec4f(turn.w * half_angles + cross(turn.xyz, half_angles), -dot(turn.xyz, half_angles)));
}
