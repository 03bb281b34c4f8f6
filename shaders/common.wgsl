// What every shader shares. `Uniforms` and the materials mirror uniforms.rs.
// A constant that no file declares comes from Rust: see the renderer's shaders/constants.rs.

// A software rasteriser runs both sides of every branch, so what a model fixes is an override, not a uniform.
override LIGHTING: u32 = SUN_AND_SKY;
override LAMP_COUNT: u32 = 0u;
override TEXTURED: bool = false;
// Whether a material may show two images at once.
override FADING_IMAGES: bool = false;
override VEINED: bool = false;
// Whether other blades may press on these.
override PACKED: bool = false;
// Whether the wind moves these, and whether they are organs that also flutter.
override SWAYS: bool = false;
override FLUTTERS: bool = false;
// Shadow-map samples for each fragment; 0 turns shadows off.
override SHADOW_TAPS: u32 = 0u;
// The pass that draws what can be seen through.
override CLEAR_PASS: bool = false;
override SHADOW_PASS: bool = false;
// What is written in place of a colour; see `Readout` in masks.rs.
override READOUT: u32 = 0u;
override SKIPS_CLEAR: bool = false;

struct Lamp {
    // w is 1 for a position and 0 for a direction.
    place: vec4f,
    ambient: vec4f,
    // w is a spotlight's exponent.
    diffuse: vec4f,
    specular: vec4f,
    // A spotlight's direction, and the cosine of its cut-off.
    spot: vec4f,
}

struct Uniforms {
    clip_from_world: mat4x4f,
    shadow_from_world: mat4x4f,
    // w is 1 for a position and 0 for a direction.
    eye: vec4f,
    // The direction towards the sun, and its strength.
    sun: vec4f,
    sky_origin: vec4f,
    sky_scale: vec4f,
    // The ground's centre and radius.
    ground: vec4f,
    // The plant's foot, and how much light the ground gives back.
    foot: vec4f,
    // This tile's offset and scale within the picture, in pixels.
    tile: vec4f,
    // The offset and scale from the wide shadow map to the near one.
    near_map: vec4f,
    backdrop_centre: vec4f,
    backdrop_edge: vec4f,
    // The size of a pixel where clip w is 1.
    pixel: f32,
    // Pixels for each pixel of line width.
    line_scale: f32,
    shadow_texel: f32,
    line_style: u32,
    // How far the order of drawing, rather than depth, decides what is in front.
    order_weight: f32,
    order_scale: f32,
    diffuse_reflection: f32,
    surface_ambient: f32,
    tile_size: vec2f,
    // For materials that give none.
    bark_width: f32,
    padding: f32,
    lamps: array<Lamp, MOST_LAMPS>,
}

// A material is a run of texels: these five for its front, and the same for its back.
// w is opacity.
const DIFFUSE = 0u;
// w is shininess.
const SPECULAR = 1u;
const AMBIENT = 2u;
const EMISSION = 3u;
// Two entries of the colour map, and the share of the second.
const MAP_ENTRIES = 4u;
const TEXELS_PER_SIDE = 5u;
// Then the colour at an organ's base, with its strength.
const BASE = 10u;
// Translucency; veins; a bicubic surface's share of diffuse light under a colour map, or else -1;
// and the texture's layer counted from 1, plus 2^16 times its mode.
const TISSUE = 11u;
const VEIN_COLOUR = 12u;
// The shares of smooth, fissured and papery bark, and the width from which it shows in full.
const BARK = 13u;
// A second texture, numbered as in `TISSUE`, and its share.
const FADING = 14u;
const_assert FADING + 1u == TEXELS_PER_MATERIAL;

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var materials: texture_2d<f32>;
@group(0) @binding(2) var colour_map: texture_2d<f32>;
@group(0) @binding(3) var textures: texture_2d_array<f32>;
@group(0) @binding(4) var repeating: sampler;
@group(0) @binding(5) var sky_visibility: texture_3d<f32>;
@group(0) @binding(6) var clamping: sampler;
// Sorted: a source, and the highlight that starts there.
@group(0) @binding(7) var<storage> highlights: array<vec2u>;
@group(0) @binding(8) var<storage> lifts: array<f32>;
// The wide map, and the near one.
@group(1) @binding(0) var shadow_map: texture_depth_2d_array;
@group(1) @binding(1) var comparing: sampler_comparison;
// The ground's shade, or a blade's veins.
@group(2) @binding(0) var drawn_image: texture_2d<f32>;

const GOLDEN_ANGLE = 2.39996323;
// Outside every clip volume, so that a triangle made of it is dropped.
const NOWHERE = vec4f(2.0, 2.0, 2.0, 1.0);

fn of_material(material: u32, texel: u32) -> vec4f {
    let column = (material & (MATERIALS_PER_ROW - 1u)) * TEXELS_PER_MATERIAL + texel;
    return textureLoad(materials, vec2u(column, material / MATERIALS_PER_ROW), 0);
}

fn towards_eye(position: vec3f) -> vec3f {
    return normalize(uniforms.eye.xyz - position * uniforms.eye.w);
}

fn project(position: vec3f, source: u32) -> vec4f {
    if SHADOW_PASS {
        return uniforms.shadow_from_world * vec4f(position, 1.0);
    }
    var clip = uniforms.clip_from_world * vec4f(position, 1.0);
    if LIGHTING != SUN_AND_SKY {
        // Flat drawings lie at one depth, where what comes later must win.
        let order = 0.99 - 0.98 * f32(source & 0x7fffffffu) * uniforms.order_scale;
        clip.z = mix(clip.z, order * clip.w, uniforms.order_weight);
    }
    return clip;
}

fn is_in_this_pass(alpha: f32) -> bool {
    if READOUT != 0u {
        return alpha > select(0.0, 0.5, SKIPS_CLEAR);
    }
    return select((alpha < 0.998) == CLEAR_PASS, alpha > 0.5, SHADOW_PASS);
}

// The share of the sun that reaches a point, averaged over a disc of the given radius in the map.
fn sunlight(position: vec3f, radius: f32, taps: u32) -> f32 {
    let place = (uniforms.shadow_from_world * vec4f(position, 1.0)).xyz;
    let centre = place.xy * vec2f(0.5, -0.5) + 0.5;
    let turn = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    var direction = vec2f(radius, 0.0);
    var sum = 0.0;
    for (var tap = 0u; tap < taps; tap++) {
        let reach = sqrt((f32(tap) + 0.5) / f32(taps));
        // Farther taps look from nearer the sun, or a sloping surface would shade itself.
        let depth = min(place.z, 1.0) - 1.5 * reach * radius;
        sum += textureSampleCompareLevel(shadow_map, comparing, centre + direction * reach, 0, depth);
        direction = turn * direction;
    }
    return sum / f32(taps);
}

// The share of the sky that foliage leaves open at a point.
fn skylight(position: vec3f) -> f32 {
    return textureSampleLevel(sky_visibility, clamping, (position - uniforms.sky_origin.xyz) * uniforms.sky_scale.xyz, 0.0).r;
}
