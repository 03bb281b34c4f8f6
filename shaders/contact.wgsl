// Soft shade where parts touch or overlap. One pass looks round each pixel for what rises above its surface; the next
// blurs that, and darkens the picture with it. `Contact` mirrors contact.rs.

struct Contact {
    // A pixel's width is worth `offset + slope * depth` in depth.
    offset: f32,
    slope: f32,
    // How far it looks, in pixels.
    radius: f32,
    // The picture is this much larger on each side than the result.
    margin: f32,
    // Where the picture starts within the whole of which it is a tile.
    corner: vec4f,
}

const GOLDEN_ANGLE = 2.39996323;
const TAPS = 12u;

@group(0) @binding(0) var<uniform> contact: Contact;
@group(0) @binding(1) var depth: texture_depth_multisampled_2d;
@group(0) @binding(2) var plain: texture_2d<f32>;
@group(1) @binding(0) var shade: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0, 0.0, 1.0);
}

fn depth_at(pixel: vec2i) -> f32 {
    return textureLoad(depth, clamp(pixel, vec2i(0), vec2i(textureDimensions(depth)) - 1), 0);
}

// The gentler of the steps to both sides, since the other may cross an edge.
fn slope_at(pixel: vec2i, centre_depth: f32, step: vec2i) -> f32 {
    let after = depth_at(pixel + 2 * step) - centre_depth;
    let before = centre_depth - depth_at(pixel - 2 * step);
    return 0.5 * select(after, before, abs(before) < abs(after));
}

@fragment
fn measure(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(place.xy);
    let centre_depth = depth_at(pixel);
    let per_depth = 1.0 / (contact.offset + contact.slope * centre_depth);
    let slope = vec2f(slope_at(pixel, centre_depth, vec2i(1, 0)), slope_at(pixel, centre_depth, vec2i(0, 1))) * per_depth;
    let upright = inverseSqrt(1.0 + dot(slope, slope));

    // The nine pixels of a square look in different places, and the blur is over such a square.
    let in_square = vec2u(place.xy + contact.corner.xy + 3000.0) % 3u;
    let phase = (f32(in_square.x + 3u * in_square.y) + 0.5) / 9.0;
    let turn = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    var direction = vec2f(cos(25.1327 * phase), sin(25.1327 * phase));
    var hidden = 0.0;
    for (var tap = 0u; tap < select(TAPS, 0u, centre_depth >= 1.0); tap++) {
        let share = (f32(tap) + phase) / f32(TAPS);
        let offset = round(direction * (1.0 + (contact.radius - 1.0) * share * sqrt(share)));
        let rise = (centre_depth - depth_at(pixel + vec2i(offset))) * per_depth;
        let height = (rise + dot(slope, offset)) * upright;
        let distance = length(vec3f(offset, rise));
        hidden += smoothstep(0.06, 0.55, height / max(distance, 1.0)) * (1.0 - smoothstep(1.2, 5.0, distance / contact.radius));
        direction = turn * direction;
    }
    return vec4f(hidden / f32(TAPS), f32(centre_depth < 1.0), 0.0, 0.0);
}

@fragment
fn darken(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(place.xy + contact.margin);
    let last = vec2i(textureDimensions(shade)) - 1;
    let is_covered = textureLoad(shade, pixel, 0).g > 0.5;
    var hidden = 0.0;
    for (var tap = 0; tap < select(0, 9, is_covered); tap++) {
        hidden += textureLoad(shade, clamp(pixel + vec2i(tap % 3, tap / 3) - 1, vec2i(0), last), 0).r / 9.0;
    }
    // The light in a crevice has bounced between its sides, and so has more of their colour.
    let colour = textureLoad(plain, pixel, 0);
    let hue = colour.rgb / max(max(colour.r, colour.g), max(colour.b, 1e-3));
    let deep = 0.56 * vec3f(1.0, 0.98, 0.9) * mix(vec3f(1.0), hue * hue, 0.6);
    return vec4f(colour.rgb * mix(vec3f(1.0), deep, saturate(1.35 * hidden)), colour.a);
}
