// Shadows that are sharp where they begin, and soften with the distance from what casts them.

// The sun's radius in radians, with the bright sky round it.
const SUN_RADIUS = 0.035;
// In texels of whichever map is used.
const LEAST_PENUMBRA = 1.3;
const MOST_PENUMBRA = 16.0;
const SEARCH_TAPS = 8u;

// `pixel` turns the pattern of taps, which trades bands for a fine grain.
fn soft_sunlight(position: vec3f, normal: vec3f, pixel: vec2f) -> f32 {
    // The second map covers only what the camera is close to.
    let wide = (uniforms.shadow_from_world * vec4f(position, 1.0)).xy;
    let is_near = all(abs(wide * uniforms.near_map.z + uniforms.near_map.xy) < vec2f(0.96));
    let zoom = select(vec3f(0.0, 0.0, 1.0), uniforms.near_map.xyz, is_near);
    let layer = u32(is_near);
    let place = (uniforms.shadow_from_world * vec4f(position + normal * 1.5 * uniforms.shadow_texel / zoom.z, 1.0)).xyz;
    let size = f32(textureDimensions(shadow_map).x);
    let centre = ((place.xy * zoom.z + zoom.xy) * vec2f(0.5, -0.5) + 0.5) * size;
    // The depth that a texel's width is worth. Farther taps look from nearer the sun, or a slope would shade itself.
    let texel = 1.0 / (size * zoom.z);
    let facing = max(abs(dot(normal, uniforms.sun.xyz)), 0.25);
    let slope = (0.4 + sqrt(max(1.0 - facing * facing, 0.0)) / facing) * texel;

    let turn = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    let start = 6.2831853 * fract(52.9829189 * fract(dot(pixel + uniforms.tile.xy + 1024.0, vec2f(0.06711056, 0.00583715))));
    var direction = vec2f(cos(start), sin(start));
    var casters = vec2f(0.0);
    for (var tap = 0u; tap < SEARCH_TAPS; tap++) {
        let share = f32(tap) / f32(SEARCH_TAPS);
        let reach = MOST_PENUMBRA * share * share;
        let at = vec2i(clamp(centre + direction * reach, vec2f(0.0), vec2f(size - 1.0)));
        let above = place.z - textureLoad(shadow_map, at, layer, 0);
        casters += select(vec2f(0.0), vec2f(above, 1.0) / (1.0 + reach), above > slope * (1.0 + reach));
        direction = turn * direction;
    }
    let radius = clamp(SUN_RADIUS * casters.x / max(casters.y, 1e-6) / texel, LEAST_PENUMBRA, MOST_PENUMBRA);

    var sum = 0.0;
    for (var tap = 0u; tap < SHADOW_TAPS; tap++) {
        let reach = radius * sqrt((f32(tap) + 0.5) / f32(SHADOW_TAPS));
        sum += textureSampleCompareLevel(shadow_map, comparing, (centre + direction * reach) / size, layer, min(place.z, 1.0) - slope * reach);
        direction = turn * direction;
    }
    return sum / f32(SHADOW_TAPS);
}
