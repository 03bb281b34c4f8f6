// Segments: as solid stems, or as strips that face the eye.
// A solid stem is the surface that `Cone` in florigen-shapes defines.

struct Segment {
    @location(5) start: vec4f,
    @location(6) end: vec4f,
    @location(7) joint: f32,
    @location(8) materials: vec2u,
    @location(9) source: u32,
    @location(10) node: u32,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) colour: vec4f,
    @location(3) @interpolate(flat) material: u32,
    // For a strip: the direction across it, and the place across it from -1 to 1.
    @location(4) across: vec4f,
    @location(5) @interpolate(flat) highlight: u32,
}

fn swayed(calm: Segment) -> Segment {
    var segment = calm;
    if SWAYS {
        segment.start += vec4f(shift_of(calm.node, START), 0.0);
        segment.end += vec4f(shift_of(calm.node, END), 0.0);
    }
    return segment;
}

fn perpendicular(axis: vec3f) -> vec3f {
    return normalize(cross(axis, select(vec3f(0.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0), abs(axis.z) > 0.9)));
}

fn axis_of(segment: Segment) -> vec4f {
    let offset = segment.end.xyz - segment.start.xyz;
    let size = length(offset);
    return select(vec4f(0.0, 1.0, 0.0, 0.0), vec4f(offset / size, size), size > 1e-18);
}

fn finish_vertex(segment: Segment, at_tip: bool, position: vec3f, normal: vec3f) -> Varyings {
    var out: Varyings;
    out.position = position;
    out.normal = normal;
    out.highlight = highlight_of(segment.source);
    out.material = segment.materials.x;
    out.colour = vec4f(of_material(select(segment.materials.x, segment.materials.y, at_tip), DIFFUSE).rgb, 1.0);
    out.clip = select(NOWHERE, project(position, segment.source), is_in_this_pass(of_material(out.material, DIFFUSE).a));
    return out;
}

// `corner` is a direction around the axis, then the latitude beyond an end as a share of the
// most that end has, then which end: 0 or 1, or -1 or 2 for the centre of its cap.
@vertex
fn solid(@location(0) corner: vec4f, calm: Segment) -> Varyings {
    let segment = swayed(calm);
    let axis = axis_of(segment);
    let side = perpendicular(axis.xyz);
    let outward = side * corner.x + cross(axis.xyz, side) * corner.y;
    let at_tip = corner.w > 0.5;
    let is_closed = segment.joint >= 0.0;
    let end = select(segment.start, segment.end, at_tip);
    let away = select(-axis.xyz, axis.xyz, at_tip);
    // The base is rounded just enough to fill its joint, and the tip is a low dome.
    let latitude = corner.z * select(max(segment.joint, 0.0), CONE_DOME_LATITUDE * f32(is_closed), at_tip);
    let height = select(end.w, min(CONE_DOME_HEIGHT * end.w, HIGHEST_DOME * axis.w), at_tip);
    let is_centre = is_closed && abs(corner.w - 0.5) > 1.0;
    let position = end.xyz + outward * end.w * select(cos(latitude), 0.0, is_centre) + away * height * sin(latitude);
    let body = normalize(outward * max(axis.w, 1e-12) + axis.xyz * (segment.start.w - segment.end.w));
    // Rounding the normals of the whole dome would draw a ring at every node of a stem.
    let tilt = select(latitude, CONE_DOME_TILT * latitude, at_tip);
    let normal = select(body * cos(tilt) + away * sin(tilt), away, is_centre);
    return finish_vertex(segment, at_tip, position, normal);
}

// `corner.x` is -1 or 1 across the strip, and `corner.w` the end.
@vertex
fn strip(@location(0) corner: vec4f, calm: Segment) -> Varyings {
    let segment = swayed(calm);
    let axis = axis_of(segment);
    let at_tip = corner.w > 0.5;
    let end = select(segment.start, segment.end, at_tip);
    let view = select(towards_eye(end.xyz), uniforms.sun.xyz, SHADOW_PASS);
    let crossing = cross(axis.xyz, view);
    let across = select(perpendicular(axis.xyz), normalize(crossing), length(crossing) > 1e-5);
    let pixel = uniforms.pixel * abs((uniforms.clip_from_world * vec4f(end.xyz, 1.0)).w);
    var radius = end.w;
    var drawn = max(radius, select(FAINT_BELOW * pixel, 0.0, SHADOW_PASS || READOUT != 0u));
    if uniforms.line_style == PIXEL {
        radius = max(radius, 0.5) * uniforms.line_scale * pixel;
        drawn = max(radius, 0.5 * pixel);
    }
    var position = end.xyz + across * corner.x * drawn;
    if uniforms.line_style == CYLINDER && SHADOW_PASS {
        position -= view * radius;
    }
    var out = finish_vertex(segment, at_tip, position, cross(across, axis.xyz));
    out.across = vec4f(across, select(0.0, corner.x, uniforms.line_style == CYLINDER));
    // The root keeps the faintest twigs in sight, as the eye does.
    out.colour.a = sqrt(radius / max(drawn, 1e-30));
    return out;
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {
    let offset = clamp(in.across.w, -0.95, 0.95);
    let side = u32(!front_facing);
    let normal = normalize(in.normal * sqrt(1.0 - offset * offset) + in.across.xyz * offset) * (1.0 - 2.0 * f32(side));
    let shaded = shade(Surface(in.position, normal, normal, vec2f(0.5, 1.0), vec2f(0.0), in.clip.xy, in.colour.rgb, in.material, side, false, 0.0));
    let colour = select(shaded, vec4f(in.colour.rgb, 1.0) * shaded.a, uniforms.line_style == PIXEL);
    return highlighted(colour, in.highlight, in.position) * select(saturate(in.colour.a), 1.0, READOUT != 0u);
}
