// Depth of field. One pass finds how wide a disc each pixel is spread over; the next gathers, for each pixel, those
// neighbours whose discs cover it. `Lens` mirrors lens.rs.

struct Lens {
    // A disc's radius in pixels is `offset + slope * depth`: negative before the focus, and positive behind it.
    offset: f32,
    slope: f32,
    widest: f32,
    // The sharp picture is this much larger on each side than the result.
    margin: f32,
}

const GOLDEN_ANGLE = 2.39996323;
const PIXELS_PER_TAP = 8.0;
const FEWEST_TAPS = 32.0;
const MOST_TAPS = 256.0;

@group(0) @binding(0) var<uniform> lens: Lens;
@group(0) @binding(1) var depth: texture_depth_multisampled_2d;
@group(0) @binding(2) var sharp: texture_2d<f32>;
@group(1) @binding(0) var radii: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0, 0.0, 1.0);
}

// The nearest sample counts, so that a sharp edge keeps its antialiasing.
@fragment
fn measure(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(place.xy);
    let nearest = min(
        min(textureLoad(depth, pixel, 0), textureLoad(depth, pixel, 1)),
        min(textureLoad(depth, pixel, 2), textureLoad(depth, pixel, 3)),
    );
    let radius = select(lens.offset + lens.slope * nearest, lens.widest, nearest >= 1.0);
    return vec4f(clamp(radius, -lens.widest, lens.widest));
}

@fragment
fn gather(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let centre = place.xy + lens.margin;
    let centre_radius = textureLoad(radii, vec2i(centre), 0).r;
    let taps = clamp(ceil(3.14 * lens.widest * lens.widest / PIXELS_PER_TAP), FEWEST_TAPS, MOST_TAPS);
    let turn = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    var direction = vec2f(1.0, 0.0);
    var mean = textureLoad(sharp, vec2i(centre), 0);
    var area = 0.8;
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        // Taps are closer near the centre, where small discs need them. Each stands for a ring of the disc.
        let share = tap / taps;
        let distance = 0.5 + lens.widest * share * (0.5 + 0.5 * sqrt(share));
        let ring = 6.28 * distance * lens.widest * (0.5 + 0.75 * sqrt(share)) / taps;
        let pixel = vec2i(centre + direction * distance);
        let theirs = textureLoad(radii, pixel, 0).r;
        // What lies behind this pixel cannot spread over it further than it spreads itself.
        let radius = select(abs(theirs), min(abs(theirs), abs(centre_radius)), theirs > centre_radius);
        // A neighbour that does not reach this pixel stands for more of what has been found so far.
        area += ring;
        mean = mix(mean, textureLoad(sharp, pixel, 0), saturate(radius - distance + 0.5) * ring / area);
        direction = turn * direction;
    }
    return mean;
}
