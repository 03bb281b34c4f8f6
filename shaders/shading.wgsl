// The colour of a point on a surface: by sun and sky, or as cpfg would light it.

struct Surface {
    position: vec3f,
    // On the side that is seen.
    normal: vec3f,
    // The same, with the relief of veins or bark.
    bumped: vec3f,
    // For veins and the colour of the base, and for an image. They differ on a blade, whose image is stretched.
    uv: vec2f,
    image_uv: vec2f,
    pixel: vec2f,
    // The front colour, blended between vertices.
    colour: vec3f,
    material: u32,
    // 0 for the front, 1 for the back.
    side: u32,
    // Whether light can pass through it.
    is_thin: bool,
    // How far it is a vein.
    vein: f32,
}

// With more shadow taps than these, shadows soften with distance.
const MOST_PLAIN_TAPS = 4u;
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

// Leaves middle tones as they are, and compresses bright ones. All channels are scaled alike, which keeps the saturation.
fn tone_map(colour: vec3f) -> vec3f {
    const KNEE = 0.7;
    let peak = max(max(colour.r, colour.g), max(colour.b, KNEE));
    let mapped = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return colour * mapped / peak;
}

// `lit` with the hue of `colour`, as the eye discounts the colour of the light. What is nearly grey keeps the light's tint.
fn with_hue_of(colour: vec3f, lit: vec3f) -> vec3f {
    let most = max(max(colour.r, colour.g), colour.b);
    let least = min(min(colour.r, colour.g), colour.b);
    let hue = (colour - least) / max(most - least, 1e-4);
    let kept = mix(vec3f(min(min(lit.r, lit.g), lit.b)), vec3f(max(max(lit.r, lit.g), lit.b)), hue);
    return mix(lit, kept, smoothstep(0.05, 0.2, (most - least) / max(most, 1e-4)));
}

// A texel of veins or bark; see `Relief` in florigen-shapes.
struct Relief {
    mark: f32,
    slope: vec2f,
    tone: f32,
}

fn decoded(texel: vec4f) -> Relief {
    return Relief(texel.r, (texel.gb * 255.0 - 128.0) * (STEEPEST_RELIEF / 127.0), texel.a * (255.0 / 128.0));
}

fn natural(surface: Surface, colour: vec3f) -> vec3f {
    let gloss = of_side(surface, SPECULAR);
    var albedo = colour;
    var translucency = 0.0;
    if surface.is_thin {
        let base = of_material(surface.material, BASE);
        albedo = mix(albedo, base.rgb, base.w * (1.0 - smoothstep(0.0, 0.6, surface.uv.y)));
        translucency = of_material(surface.material, TISSUE).x;
    }
    if VEINED {
        albedo = mix(albedo, of_material(surface.material, VEIN_COLOUR).rgb, surface.vein);
        translucency *= 1.0 - 0.75 * surface.vein;
    }
    let own_colour = saturate(albedo);
    albedo = to_linear(own_colour);

    let normal = surface.bumped;
    let view = towards_eye(surface.position);
    let facing = dot(normal, uniforms.sun.xyz);
    let sunward = surface.normal * sign(dot(surface.normal, uniforms.sun.xyz));
    var unshadowed = 1.0;
    if SHADOW_TAPS > MOST_PLAIN_TAPS {
        unshadowed = soft_sunlight(surface.position, sunward, surface.pixel);
    } else if SHADOW_TAPS > 0u {
        let size = f32(textureDimensions(shadow_map).x);
        unshadowed = sunlight(surface.position + sunward * 1.5 * uniforms.shadow_texel, sqrt(f32(SHADOW_TAPS)) * 0.8 / size, SHADOW_TAPS);
    } else {
        translucency *= 0.4;
    }
    let sun = SUN_COLOUR * uniforms.sun.w * unshadowed;
    let open = skylight(surface.position + surface.normal * 0.5 * uniforms.sky_origin.w);
    // A soft light from the viewer keeps forms round on their shaded side.
    let around = mix(BOUNCE_COLOUR, SKY_COLOUR, 0.5 + 0.5 * normal.y) * (0.62 + 0.38 * abs(dot(normal, view)));
    var light = albedo * (around * (0.2 + 0.8 * open) + sun * max(facing, 0.0));
    // What hides the sky is mostly more of the same, and throws its own colour back.
    light += 0.45 * albedo * albedo * around * (1.0 - open);
    // Light that has passed through tissue is more saturated than light off its surface.
    let brightest = max(max(albedo.r, albedo.g), max(albedo.b, 1e-4));
    let paleness = min(min(albedo.r, albedo.g), albedo.b);
    let tissue = albedo * mix(vec3f(1.0), albedo / brightest, 0.6) * mix(vec3f(1.6, 1.5, 1.1), vec3f(1.5), paleness);
    // What shades a petal is mostly other petals, and the paler they are, the more they let through.
    let filtered = uniforms.sun.w * brightest * (1.0 - unshadowed * saturate(abs(facing))) * (0.16 + 0.14 * abs(facing) + 0.2 * paleness);
    let sky_behind = open * (0.12 + brightest * (0.2 - 0.15 * normal.y));
    light += translucency * tissue * (sun * max(-facing, 0.0) + sky_behind + vec3f(1.0, 0.96, 0.9) * filtered);

    let highlight = pow(max(dot(normal, normalize(uniforms.sun.xyz + view)), 1e-4), gloss.w) * (gloss.w + 8.0) / 220.0;
    let grazing = 1.0 - saturate(dot(normal, view));
    let sheen = 0.015 + 0.3 * grazing * grazing * grazing * grazing;
    // A matt surface's gleam has much of its own colour, unless it is black. Only wax reflects the light as it is.
    let blackness = 1.0 - smoothstep(0.0, 0.02, brightest);
    let gleam = gloss.rgb * mix(albedo / brightest, vec3f(1.0), max(gloss.rgb, vec3f(blackness)));
    light += gleam * (sun * highlight * saturate(4.0 * facing) + SKY_COLOUR * sheen * open);
    // Pale surfaces are exposed less, as a photographer would, or they would lose their form.
    let exposure = 1.0 - 0.26 * smoothstep(0.35, 1.0, brightest);
    let emission = of_side(surface, EMISSION).rgb;
    return with_hue_of(own_colour + emission, to_srgb(tone_map(light * exposure + to_linear(emission))));
}

// cpfg shades by stepping along the colour map.
fn map_colour(entry: f32, brightness: f32, surface_diffuse: f32) -> vec3f {
    var index = entry + trunc(brightness * uniforms.diffuse_reflection);
    if surface_diffuse >= 0.0 {
        let ramp = 64.0 * floor(entry / 64.0);
        index = ramp + min(63.0, trunc((entry - ramp) * (uniforms.surface_ambient + abs(brightness) * surface_diffuse)));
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
        unshadowed = sunlight(surface.position + surface.normal * 2.0 * uniforms.shadow_texel, 1.5 / size, SHADOW_TAPS);
    }
    if LIGHTING == COLOUR_MAP {
        let brightness = dot(surface.normal, uniforms.sun.xyz) * (1.0 - 2.0 * f32(surface.side));
        let share = of_material(surface.material, TISSUE).z;
        let entries = of_side(surface, MAP_ENTRIES);
        return mix(map_colour(entries.x, brightness, share), map_colour(entries.y, brightness, share), entries.z) * (0.6 + 0.4 * unshadowed);
    }
    let ambient = of_side(surface, AMBIENT).rgb;
    let specular = of_side(surface, SPECULAR);
    let view = towards_eye(surface.position);
    var light = of_side(surface, EMISSION).rgb + 0.2 * ambient;
    for (var i = 0u; i < LAMP_COUNT; i++) {
        let lamp = uniforms.lamps[i];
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

fn texel_of_image(code: u32, uv: vec2f) -> Texel {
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

fn texel(material: u32, uv: vec2f) -> Texel {
    let first = texel_of_image(u32(of_material(material, TISSUE).w), uv);
    if !FADING_IMAGES {
        return first;
    }
    let fading = of_material(material, FADING);
    let second = texel_of_image(u32(fading.x), uv);
    let alpha = mix(first.alpha, second.alpha, fading.y);
    // A clear texel has no colour to give.
    let share = fading.y * second.alpha / max(alpha, 1e-4);
    return Texel(mix(first.factor, second.factor, share), mix(first.added, second.added, share), alpha);
}

// For a readout it carries the source itself to the fragment.
fn highlight_of(source: u32) -> u32 {
    if READOUT != 0u {
        return source + 1u;
    }
    var low = 0u;
    var high = arrayLength(&highlights);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if highlights[middle].x <= source { low = middle; } else { high = middle; }
    }
    return highlights[low].y;
}

// Blue for what a production made, and orange for the selection: hues that foliage seldom has.
fn highlighted(colour: vec4f, highlight: u32, position: vec3f) -> vec4f {
    if READOUT != 0u {
        let away = normalize(transpose(uniforms.clip_from_world)[2].xyz);
        return unpack4x8unorm(select(select(0u, highlight, READOUT == SOURCE), bitcast<u32>(dot(position, away)), READOUT == DEPTH));
    }
    let tint = select(vec3f(1.0, 0.52, 0.05), vec3f(0.1, 0.55, 1.0), highlight == MADE);
    let strength = 0.6 * f32(highlight == MADE || highlight == HOVERED) + 0.3 * f32(highlight == CARRIED) + 0.88 * f32(highlight == SELECTED);
    return vec4f(mix(colour.rgb, tint * colour.a * (0.8 + 0.4 * colour.g), strength), colour.a);
}

// Premultiplied sRGB. The alpha is negative where a texture cuts a hole.
fn shade(surface: Surface) -> vec4f {
    var image = Texel(vec3f(1.0), vec3f(0.0), 1.0);
    if TEXTURED {
        image = texel(surface.material, surface.image_uv);
    }
    let diffuse = of_side(surface, DIFFUSE);
    let tint = vec4f(surface.colour + (diffuse - of_material(surface.material, DIFFUSE)).rgb, select(1.0, diffuse.a, CLEAR_PASS));
    var colour: vec3f;
    if LIGHTING != SUN_AND_SKY {
        colour = classic(surface, tint.rgb) * image.factor + image.added;
    } else {
        colour = natural(surface, tint.rgb * image.factor + image.added);
    }
    return vec4f(colour * tint.a, select(tint.a, -1.0, image.alpha < 0.5));
}
