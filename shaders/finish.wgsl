// Copies one eye's picture into its place in the target.

// Each pixel is the mean of a square of this side.
override FACTOR: u32 = 1u;
// The left eye of an anaglyph.
override IS_RED: bool = false;
// A target in an sRGB format encodes what is written to it.
override TO_LINEAR: bool = false;

@group(0) @binding(0) var unfinished: texture_2d<f32>;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = vec2f(f32(index & 1u), f32(index >> 1u));
    return Varyings(vec4f((uv - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0), uv);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let first = vec2u(in.uv * vec2f(textureDimensions(unfinished)) / f32(FACTOR)) * FACTOR;
    var sum = vec4f(0.0);
    for (var y = 0u; y < FACTOR; y++) {
        for (var x = 0u; x < FACTOR; x++) {
            sum += textureLoad(unfinished, first + vec2u(x, y), 0);
        }
    }
    let mean = sum / f32(FACTOR * FACTOR);
    // Brightness rather than red, or green leaves would be black to the left eye.
    let colour = select(mean.rgb, vec3f(dot(mean.rgb, vec3f(0.3, 0.587, 0.113))), IS_RED);
    let decoded = select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour < vec3f(0.04045));
    return vec4f(select(colour, decoded, TO_LINEAR), mean.a);
}
