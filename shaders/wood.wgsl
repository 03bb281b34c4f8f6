// Segments as parts of smooth axes, with bark. `WoodSurface` in florigen-shapes defines the surface, and says how it
// works. `Wood` mirrors `WoodInstance` in the renderer's wood.rs.

struct Wood {
    @location(5) start: vec4f,
    @location(6) end: vec4f,
    @location(7) joint: f32,
    @location(8) start_tangent: vec3f,
    // w is how far the plant goes on.
    @location(9) end_tangent: vec4f,
    // w is the length of the tip.
    @location(10) side: vec4f,
    // Its share, where it starts to fade, the length in which it fades, and its buttresses.
    @location(11) swelling: vec4f,
    // The distance from the root.
    @location(12) distance: f32,
    @location(13) materials: vec2u,
    // Its source, and its node.
    @location(14) numbers: vec2u,
    // How far its start and its end share their tangents with its neighbours.
    @location(15) continuity: vec2f,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec3f,
    @location(3) colour: vec3f,
    // Turns round the stem, the distance from the root, and the radius.
    @location(4) on_bark: vec3f,
    @location(5) @interpolate(flat) material: u32,
    @location(6) @interpolate(flat) highlight: u32,
}

@group(2) @binding(1) var barks: texture_2d_array<f32>;

// A tangent that is shared turns with the end of the node, as the neighbour's does, so that the axis stays smooth. One
// that is not shared turns with the straight segment, whose direction has gone from `calm_axis` to `axis`.
fn swayed_tangent(tangent: vec3f, turn: vec4f, continuity: f32, calm_axis: vec3f, axis: vec3f) -> vec3f {
    return normalize(rotated(turn, tangent - calm_axis * (1.0 - continuity)) + axis * (1.0 - continuity));
}

fn axis_of(wood: Wood) -> vec3f {
    let chord = wood.end.xyz - wood.start.xyz;
    return chord / max(length(chord), 1e-20);
}

fn swayed(calm: Wood) -> Wood {
    var wood = calm;
    if SWAYS {
        let node = calm.numbers.y;
        wood.start += vec4f(shift_of(node, START), 0.0);
        wood.end += vec4f(shift_of(node, END), 0.0);
        let calm_axis = axis_of(calm);
        let axis = axis_of(wood);
        let start_turn = turn_of(node, START);
        let end_tangent = swayed_tangent(calm.end_tangent.xyz, turn_of(node, END), calm.continuity.y, calm_axis, axis);
        wood.start_tangent = swayed_tangent(calm.start_tangent, start_turn, calm.continuity.x, calm_axis, axis);
        wood.end_tangent = vec4f(end_tangent, calm.end_tangent.w);
        // The side turns too, so that the bark keeps its place.
        wood.side = vec4f(rotated(start_turn, calm.side.xyz), calm.side.w);
    }
    return wood;
}

// How far an end's tangent takes the axis from the straight at a share of the way from that end, and the slope of that.
fn straying(t: f32, lean: f32, radius: f32) -> vec2f {
    let power = clamp(lean / (2.7182818 * MOST_STRAYING * max(radius, 1e-20)), 2.0, SHARPEST_BEND);
    let rest = pow(max(1.0 - t, 1e-6), power - 1.0);
    return vec2f(t * (1.0 - t), 1.0 - t - power * t) * rest;
}

// The radius, and the part of it that buttresses add or take away.
fn radius_at(wood: Wood, t: f32, size: f32) -> vec2f {
    let swelling = wood.swelling.x * exp(-max(t * size - wood.swelling.y, 0.0) / max(wood.swelling.z, 1e-20));
    let left = saturate((wood.end_tangent.w + (1.0 - t) * size + 1e-20) / max(wood.side.w, 1e-20));
    let radius = mix(wood.start.w, wood.end.w, t) * mix(TIP_RADIUS, 1.0, left * (2.0 - left));
    return radius * vec2f(1.0 + swelling, BUTTRESS_DEPTH * swelling * wood.swelling.w);
}

// `corner` is the share of a turn round the axis, the share of the way along it, the latitude beyond an end as a share
// of the most that end has, and whether it is the centre of a cap.
@vertex
fn vertex(@location(0) corner: vec4f, calm: Wood) -> Varyings {
    let wood = swayed(calm);
    let chord = wood.end.xyz - wood.start.xyz;
    let size = max(length(chord), 1e-20);
    let axis = chord / size;
    // Rings crowd towards the ends of a slender segment, where its collar, bend and tip are.
    let crowding = clamp(0.5 * log2(size / max(wood.start.w, 1e-20)), 1.0, 2.6);
    let from_end = 0.5 * pow(max(2.0 * min(corner.y, 1.0 - corner.y), 1e-12), crowding);
    let at_tip = corner.y > 0.5;
    let t = select(from_end, 1.0 - from_end, at_tip);

    let leaving = wood.start_tangent * size / max(dot(wood.start_tangent, axis), LEAST_COSINE) - chord;
    let arriving = wood.end_tangent.xyz * size / max(dot(wood.end_tangent.xyz, axis), LEAST_COSINE) - chord;
    let early = straying(t, length(leaving), wood.start.w);
    let late = straying(1.0 - t, length(arriving), wood.end.w);
    let centre = wood.start.xyz + chord * t + leaving * early.x - arriving * late.x;
    let tangent = normalize(axis + (leaving * early.y + arriving * late.y) / size);

    let angle = 6.2831853 * corner.x;
    let side = normalize(wood.side.xyz - tangent * dot(wood.side.xyz, tangent));
    let outward = side * cos(angle) + cross(tangent, side) * sin(angle);
    let phase = BUTTRESSES * angle + BUTTRESS_SHIFT * sin(2.0 * angle);
    let buttress = vec2f(1.0, sin(phase));
    let radii = radius_at(wood, t, size);
    let radius = dot(radii, buttress);
    let step = min(SLOPE_SHARE, SLOPE_RADII * abs(radius) / size) + 1e-6;
    let flare = (dot(radius_at(wood, t + step, size), buttress) - radius) / (step * size);
    let ridge = radii.y * cos(phase) * (BUTTRESSES + 2.0 * BUTTRESS_SHIFT * cos(2.0 * angle)) / max(radius, 1e-20);
    let body = normalize(outward - tangent * flare - cross(tangent, outward) * ridge);

    // The base is rounded just enough to fill its joint. The end is a dome if the axis ends there.
    let away = select(-tangent, tangent, at_tip);
    let latitude = corner.z * select(wood.joint, WOOD_DOME_LATITUDE, at_tip);
    let is_last = 1.0 - saturate(wood.end_tangent.w / max(radius, 1e-20));
    let dome_height = min(mix(NODE_DOME_HEIGHT, LAST_DOME_HEIGHT, is_last) * radius, HIGHEST_DOME * size);
    let height = select(radius, dome_height, at_tip) * sin(latitude);
    let tilt = select(latitude, mix(NODE_DOME_TILT, 1.0, is_last) * latitude, at_tip);

    var out: Varyings;
    out.position = centre + outward * radius * cos(latitude) * (1.0 - corner.w) + away * height;
    out.normal = mix(body * cos(tilt) + away * sin(tilt), away, corner.w);
    out.tangent = tangent;
    out.on_bark = vec3f(corner.x, wood.distance + t * size + select(-height, height, at_tip), mix(wood.start.w, wood.end.w, t));
    out.material = wood.materials.x;
    out.highlight = highlight_of(wood.numbers.x);
    let diffuse = of_material(wood.materials.x, DIFFUSE);
    out.colour = mix(diffuse.rgb, of_material(wood.materials.y, DIFFUSE).rgb, t);
    out.clip = select(NOWHERE, project(out.position, wood.numbers.x), is_in_this_pass(diffuse.a));
    return out;
}

// A whole number of tiles goes round the stem. Each time that its girth doubles, twice as many fade in over the old. So
// the pattern keeps its place, and its size within a half. `changes` are those of `place` from pixel to pixel.
fn bark_at(layer: u32, place: vec2f, changes: mat2x2f, girth: f32) -> vec4f {
    let doublings = max(log2(max(girth, 1e-6)), 0.0);
    let few = vec2f(exp2(floor(doublings)), 1.0);
    let many = vec2f(2.0 * few.x, 1.0);
    return mix(
        textureSampleGrad(barks, repeating, place * few, layer, changes[0] * few, changes[1] * few),
        textureSampleGrad(barks, repeating, place * many, layer, changes[0] * many, changes[1] * many),
        smoothstep(0.35, 0.65, fract(doublings)),
    );
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    const PLAIN = vec4f(0.0, vec3f(128.0 / 255.0));
    let kinds = of_material(in.material, BARK);
    let width = select(kinds.w, uniforms.bark_width, kinds.w == 0.0);
    let place = vec2f(in.on_bark.x, in.on_bark.y / (BARK_TILE * width));
    let changes = mat2x2f(dpdx(place), dpdy(place));
    let girth = 6.2831853 * in.on_bark.z / (BARK_TILE * width);

    // Every stem starts smooth, and one without bark has only a trace of that.
    let young = mix(PLAIN, bark_at(SMOOTH_LAYER, place, changes, girth), mix(vec4f(0.0, 0.4, 0.4, 0.4), vec4f(1.0), kinds.x + kinds.y + kinds.z));
    let is_papery = kinds.z > kinds.y;
    let age = (kinds.y + kinds.z) * smoothstep(select(0.25, 0.05, is_papery), select(1.0, 0.5, is_papery), 2.0 * in.on_bark.z / width);
    let stretch = vec2f(1.0, select(1.0 / FURROW_STRETCH, 1.0, is_papery));
    let old = bark_at(select(FISSURED_LAYER, PAPERY_LAYER, is_papery), place * stretch, mat2x2f(changes[0] * stretch, changes[1] * stretch), girth);
    let relief = decoded(mix(young, old, age));

    let smooth_normal = normalize(in.normal);
    let round = cross(in.tangent, smooth_normal);
    let normal = normalize(smooth_normal - round * relief.slope.x - cross(smooth_normal, round) * relief.slope.y);
    let colour = in.colour * relief.tone * (1.0 - select(BARK_DARKNESS, PAPERY_DARKNESS, is_papery) * relief.mark);
    let surface = Surface(in.position, smooth_normal, normal, vec2f(0.5, 1.0), vec2f(0.0), in.clip.xy, colour, in.material, 0u, false, 0.0);
    return highlighted(shade(surface), in.highlight, in.position);
}
