// The letters of labels, which face the eye and keep their size.

@group(1) @binding(0) var atlas: texture_2d<f32>;

struct Letter {
    @location(1) anchor: vec3f,
    @location(2) colour: vec3f,
    // Its corner and size in pixels, from the anchor, with y down.
    @location(3) rectangle: vec4f,
    // Its corner and size in the atlas.
    @location(4) cell: vec4f,
    // The position of its label among the scene's.
    @location(5) label: u32,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) colour: vec3f,
}

@vertex
fn vertex(@location(0) corner: vec2f, letter: Letter) -> Varyings {
    var position = letter.anchor;
    if SWAYS {
        position += shift_of(sway.first_label_bone + letter.label, END);
    }
    let anchor = uniforms.clip_from_world * vec4f(position, 1.0);
    // Whole pixels keep the strokes sharp.
    let pen = floor((anchor.xy / anchor.w * vec2f(0.5, -0.5) + 0.5) * uniforms.tile_size + 0.51);
    let pixel = pen + letter.rectangle.xy + corner * letter.rectangle.zw;
    let clip = vec4f((pixel / uniforms.tile_size - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
    return Varyings(select(NOWHERE, clip, anchor.w > 0.0), letter.cell.xy + corner * letter.cell.zw, letter.colour);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(in.colour, 1.0) * textureSampleLevel(atlas, clamping, in.uv, 0.0).r;
}
