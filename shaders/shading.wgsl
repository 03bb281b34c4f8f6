// The colour of a point on a surface: by sun and sky, or as cpfg would light it.

struct Surface {
    position: vec3f,
    // On the side that is seen.
    normal: vec3f,
    uv: vec2f,
    // The front colour, blended between vertices.
    colour: vec3f,
    material: u32,
    // 0 for the front, 1 for the back.
    side: u32,
    // Whether light can pass through it.
    is_thin: bool,
}

const SUN_COLOUR = vec3f(1.0, 0.95, 0.85) * 1.1;
const SKY_COLOUR = vec3f(0.54, 0.59, 0.66);
const BOUNCE_COLOUR = vec3f(0.48, 0.46, 0.40);

fn of_side(surface: Surface, texel: u32) -> vec4f {
    return of_material(surface.material, surface.side * TEXELS_PER_SIDE + texel);
}

fn to_linear(colour: vec3f) -> vec3f {
    return colour * (colour * (colour * 0.305306011 + 0.682171111) + 0.012522878);
}

fn to_srgb(colour: vec3f) -> vec3f {
    return select(1.055 * pow(colour, vec3f(1.0 / 2.4)) - 0.055, 12.92 * colour, colour < vec3f(0.0031308));
}

// Leaves middle tones as they are, and rolls bright ones off towards white without shifting their hue.
fn tone_map(colour: vec3f) -> vec3f {
    const KNEE = 0.7;
    let peak = max(max(colour.r, colour.g), max(colour.b, KNEE));
    let mapped = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mix(vec3f(mapped), colour * mapped / peak, 1.0 / (0.25 * (peak - mapped) + 1.0));
}

// 1 on a blade's midrib, fading over its side veins to 0 between them.
fn vein(uv: vec2f, pixel: vec2f) -> f32 {
    let across = abs(2.0 * uv.x - 1.0);
    let width = 0.055 * (1.1 - uv.y);
    let midrib = saturate((width - across) / (2.0 * pixel.x + 0.02) + 0.5) * min(1.0, width / pixel.x);
    let phase = abs(fract(8.0 * (uv.y - 0.2 * across * (1.0 + 0.4 * across))) - 0.5);
    let blur = 8.0 * pixel.y + 2.0 * pixel.x + 0.04;
    let side = saturate((0.035 - phase) / blur + 0.5) * min(1.0, 0.1 / blur) * (1.0 - 0.6 * across);
    return max(midrib, 0.7 * side);
}

fn natural(surface: Surface, colour: vec3f, uv_pixel: vec2f) -> vec3f {
    let gloss = of_side(surface, SPECULAR);
    var albedo = colour;
    var translucency = 0.0;
    if surface.is_thin {
        let base = of_material(surface.material, BASE);
        let tissue = of_material(surface.material, TISSUE);
        albedo = mix(albedo, base.rgb, base.w * (1.0 - smoothstep(0.0, 0.6, surface.uv.y)));
        albedo = mix(albedo, albedo * 0.9 + vec3f(0.24, 0.24, 0.1), tissue.y * vein(surface.uv, uv_pixel));
        translucency = tissue.x;
    }
    albedo = to_linear(albedo);

    let normal = surface.normal;
    let view = towards_eye(surface.position);
    let facing = dot(normal, frame.sun.xyz);
    var sun = SUN_COLOUR * frame.sun.w;
    if SHADOW_TAPS > 0u {
        let lifted = surface.position + normal * sign(facing) * 1.5 * frame.shadow_texel;
        let size = f32(textureDimensions(shadow_map).x);
        sun *= sunlight(lifted, sqrt(f32(SHADOW_TAPS)) * 0.8 / size, SHADOW_TAPS);
    } else {
        translucency *= 0.4;
    }
    let open = skylight(surface.position + normal * 0.5 * frame.sky_origin.w);
    // A soft light from the viewer keeps forms round on their shaded side.
    let around = mix(BOUNCE_COLOUR, SKY_COLOUR, 0.5 + 0.5 * normal.y) * (0.62 + 0.38 * abs(dot(normal, view)));
    var light = albedo * (around * (0.2 + 0.8 * open) + sun * max(facing, 0.0));
    // Light that has passed through tissue is more saturated than light off its surface.
    let brightest = max(max(albedo.r, albedo.g), max(albedo.b, 1e-4));
    let tissue = albedo * mix(vec3f(1.0), albedo / brightest, 0.6) * vec3f(1.6, 1.5, 1.1);
    light += translucency * tissue * (sun * max(-facing, 0.0) + 0.12 * open);

    let highlight = pow(max(dot(normal, normalize(frame.sun.xyz + view)), 1e-4), gloss.w) * (gloss.w + 8.0) / 220.0;
    let grazing = 1.0 - saturate(dot(normal, view));
    let sheen = 0.015 + 0.3 * grazing * grazing * grazing * grazing;
    light += gloss.rgb * (sun * highlight * saturate(4.0 * facing) + SKY_COLOUR * sheen * open);
    return to_srgb(tone_map(light + to_linear(of_side(surface, EMISSION).rgb)));
}

// cpfg shades by stepping along the colour map.
fn map_colour(entry: f32, brightness: f32, surface_diffuse: f32) -> vec3f {
    var index = entry + trunc(brightness * frame.diffuse_reflection);
    if surface_diffuse >= 0.0 {
        let ramp = 64.0 * floor(entry / 64.0);
        index = ramp + min(63.0, trunc((entry - ramp) * (frame.surface_ambient + abs(brightness) * surface_diffuse)));
    }
    return textureLoad(colour_map, vec2u(min(u32(max(index, 0.0)), textureDimensions(colour_map).x - 1u), 0u), 0).rgb;
}

fn classic(surface: Surface, colour: vec3f) -> vec3f {
    if LIGHTING == UNLIT {
        return colour;
    }
    var unshadowed = 1.0;
    if SHADOW_TAPS > 0u {
        let size = f32(textureDimensions(shadow_map).x);
        unshadowed = sunlight(surface.position + surface.normal * 2.0 * frame.shadow_texel, 1.5 / size, SHADOW_TAPS);
    }
    if LIGHTING == COLOUR_MAP {
        let brightness = dot(surface.normal, frame.sun.xyz) * (1.0 - 2.0 * f32(surface.side));
        let share = of_material(surface.material, TISSUE).z;
        let entries = of_side(surface, MAP_ENTRIES);
        return mix(map_colour(entries.x, brightness, share), map_colour(entries.y, brightness, share), entries.z) * (0.6 + 0.4 * unshadowed);
    }
    let ambient = of_side(surface, AMBIENT).rgb;
    let specular = of_side(surface, SPECULAR);
    let view = towards_eye(surface.position);
    var light = of_side(surface, EMISSION).rgb + 0.2 * ambient;
    for (var i = 0u; i < LAMP_COUNT; i++) {
        let lamp = frame.lamps[i];
        let towards = normalize(lamp.place.xyz - surface.position * lamp.place.w);
        let aim = dot(-towards, lamp.spot.xyz);
        let beam = select(0.0, pow(max(aim, 1e-4), lamp.diffuse.w), aim >= lamp.spot.w);
        let facing = max(dot(surface.normal, towards), 0.0);
        let mirrored = max(dot(surface.normal, normalize(towards + view)), 1e-6);
        let highlight = select(0.0, pow(mirrored, specular.w), facing > 0.0);
        let direct = facing * lamp.diffuse.rgb * colour + highlight * lamp.specular.rgb * specular.rgb;
        light += beam * (lamp.ambient.rgb * ambient + direct * select(1.0, unshadowed, i == 0u));
    }
    return saturate(light);
}

struct Texel {
    // The colour becomes `colour * factor + added`.
    factor: vec3f,
    added: vec3f,
    alpha: f32,
}

fn texel(material: u32, uv: vec2f) -> Texel {
    let code = u32(of_material(material, TISSUE).w);
    let layer = code & 0xffffu;
    let stored = textureSample(textures, repeating, vec2f(uv.x, 1.0 - uv.y), max(layer, 1u) - 1u);
    let plain = stored.rgb / max(stored.a, 1e-4);
    if layer == 0u {
        return Texel(vec3f(1.0), vec3f(0.0), 1.0);
    }
    switch code >> 16u {
        case 1u: { return Texel(vec3f(1.0 - stored.a), stored.rgb, 1.0); }
        case 2u: { return Texel(1.0 - plain, vec3f(0.0), stored.a); }
        default: { return Texel(plain, vec3f(0.0), stored.a); }
    }
}

fn highlight_of(source: u32) -> u32 {
    var low = 0u;
    var high = arrayLength(&highlights);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if highlights[middle].x <= source { low = middle; } else { high = middle; }
    }
    return highlights[low].y;
}

// `Highlight` in highlight.rs, counted from 1.
const MADE = 1u;
const CARRIED = 2u;
const HOVERED = 3u;
const SELECTED = 4u;

// Blue for what a production made, and orange for the selection: hues that foliage seldom has.
fn highlighted(colour: vec4f, highlight: u32) -> vec4f {
    let tint = select(vec3f(1.0, 0.52, 0.05), vec3f(0.1, 0.55, 1.0), highlight == MADE);
    let strength = 0.6 * f32(highlight == MADE || highlight == HOVERED) + 0.3 * f32(highlight == CARRIED) + 0.88 * f32(highlight == SELECTED);
    return vec4f(mix(colour.rgb, tint * colour.a * (0.8 + 0.4 * colour.g), strength), colour.a);
}

// Premultiplied sRGB. The alpha is negative where a texture cuts a hole.
fn shade(surface: Surface) -> vec4f {
    let uv_pixel = fwidth(surface.uv);
    var image = Texel(vec3f(1.0), vec3f(0.0), 1.0);
    if TEXTURED {
        image = texel(surface.material, surface.uv);
    }
    let diffuse = of_side(surface, DIFFUSE);
    let own = vec4f(surface.colour + (diffuse - of_material(surface.material, DIFFUSE)).rgb, select(1.0, diffuse.a, CLEAR_PASS));
    var colour: vec3f;
    if LIGHTING != SUN_AND_SKY {
        colour = classic(surface, own.rgb) * image.factor + image.added;
    } else {
        colour = natural(surface, own.rgb * image.factor + image.added, uv_pixel);
    }
    return vec4f(colour * own.a, select(own.a, -1.0, image.alpha < 0.5));
}
