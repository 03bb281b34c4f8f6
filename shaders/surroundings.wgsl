// The backdrop, and the ground that catches the plant's shadow.

struct Varyings {
    @builtin(position) clip: vec4f,
    // From -1 to 1 across the picture or the ground.
    @location(0) place: vec2f,
}

fn square_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
}

fn on_ground(place: vec2f) -> vec3f {
    return uniforms.ground.xyz + vec3f(place.x, 0.0, -place.y) * uniforms.ground.w;
}

@vertex
fn whole_target(@builtin(vertex_index) index: u32) -> Varyings {
    return Varyings(vec4f(square_corner(index), 1.0, 1.0), square_corner(index));
}

@fragment
fn backdrop(in: Varyings) -> @location(0) vec4f {
    let place = (in.clip.xy + uniforms.tile.xy) * uniforms.tile.zw - vec2f(0.5, 0.42);
    return mix(uniforms.backdrop_centre, uniforms.backdrop_edge, saturate(1.9 * dot(place, place)));
}

// Worked out once on a small texture, so that the blur can be wide and the ground cheap.
@fragment
fn shade_ground(in: Varyings) -> @location(0) vec4f {
    let position = on_ground(in.place);
    // What shades a far point is high above it, and so casts a softer shadow.
    let distance = length(position - uniforms.foot.xyz) / uniforms.ground.w;
    let lifted = position + uniforms.sun.xyz * uniforms.shadow_texel;
    let shadow = 1.0 - sunlight(lifted, 0.003 + 0.016 * distance, GROUND_TAPS);
    let cell = (position - uniforms.sky_origin.xyz) * uniforms.sky_scale.xyz;
    let inside = 1.0 - smoothstep(0.0, 0.5, length(cell.xz - 0.5));
    // The sky is swept from only a few sides, whose streaks a wide blur runs together.
    var shelter = 0.0;
    for (var tap = 0u; tap < GROUND_TAPS; tap++) {
        let angle = f32(tap) * GOLDEN_ANGLE;
        let reach = 9.0 * uniforms.sky_origin.w * (f32(tap) + 0.5) / f32(GROUND_TAPS);
        shelter += (1.0 - skylight(position + vec3f(cos(angle), 0.0, sin(angle)) * reach)) * inside / f32(GROUND_TAPS);
    }
    let fade = 1.0 - smoothstep(0.55, 1.0, length(in.place));
    return vec4f((0.34 * shadow * min(uniforms.sun.w, 1.5) * (1.0 - 0.5 * distance) + 0.6 * shelter) * fade);
}

@vertex
fn ground_corner(@builtin(vertex_index) index: u32) -> Varyings {
    return Varyings(uniforms.clip_from_world * vec4f(on_ground(square_corner(index)), 1.0), square_corner(index));
}

@fragment
fn ground(in: Varyings) -> @location(0) vec4f {
    let shade = textureSampleLevel(drawn_image, clamping, in.place * vec2f(0.5, -0.5) + 0.5, 0.0).r;
    // Against black a shadow shows only on a pool of light.
    let pool = uniforms.foot.w * (1.0 - smoothstep(0.0, 0.9, length(in.place))) * saturate(1.0 - 2.2 * shade);
    return vec4f(vec3f(0.1, 0.11, 0.13) * shade * f32(uniforms.foot.w == 0.0) + pool, max(shade, pool));
}
