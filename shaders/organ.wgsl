// Organs that each have a form of their own. `form.rs` and `lift.rs` in florigen-shapes define their surfaces.

struct Form {
    // Fold, cup, arch and curl, in degrees.
    @location(11) angles: vec4f,
    // Twist, wave, ruffle and maturity.
    @location(12) rest: vec4f,
    @location(13) lift: u32,
}

struct FlatPoint {
    // Young, and grown.
    @location(0) places: vec4f,
    // For veins, and for an image.
    @location(1) uvs: vec4f,
    // w is the side.
    @location(2) ripple: vec4f,
    @location(3) ruffle: vec4f,
    @location(4) sizes: vec4f,
}

struct SolidPoint {
    @location(0) young: vec3f,
    @location(1) grown: vec3f,
    @location(2) young_normal: vec3f,
    @location(3) grown_normal: vec3f,
    @location(4) uvs: vec4f,
}

fn direction(angle: f32) -> vec2f {
    return vec2f(cos(angle), sin(angle));
}

fn arc(length: f32, start: f32, bend: f32) -> vec2f {
    let half = 0.5 * bend;
    return direction(start + half) * length * select(sin(half) / half, 1.0 - half * half / 6.0, abs(half) < 0.2);
}

fn about_x(turn: vec2f, vector: vec3f) -> vec3f {
    return vec3f(vector.x, turn.x * vector.y - turn.y * vector.z, turn.y * vector.y + turn.x * vector.z);
}

fn about_y(turn: vec2f, vector: vec3f) -> vec3f {
    return vec3f(turn.x * vector.x + turn.y * vector.z, vector.y, turn.x * vector.z - turn.y * vector.x);
}

fn lift_row(first: u32) -> vec3f {
    return vec3f(lifts[first], lifts[first + 1u], lifts[first + 2u]);
}

// The height and its slopes.
fn lift_at(number: u32, in_frame: vec2f, size: vec2f) -> vec3f {
    const SIDE = u32(LIFT_SIDE);
    let scaled = clamp(in_frame * LIFT_SPANS, vec2f(0.0), vec2f(LIFT_SPANS - 1e-3));
    let t = fract(scaled);
    let s = 1.0 - t;
    let first = ((max(number, 1u) - 1u) * SIDE + u32(scaled.y)) * SIDE + u32(scaled.x);
    // Not filled in a loop, since Direct3D's FXC cannot assign to a matrix by a variable index.
    let rows = mat3x3f(lift_row(first), lift_row(first + SIDE), lift_row(first + 2u * SIDE));
    let across = vec3f(0.5 * s.x * s.x, 0.5 + s.x * t.x, 0.5 * t.x * t.x);
    let middle = rows * vec3f(0.5 * s.y * s.y, 0.5 + s.y * t.y, 0.5 * t.y * t.y);
    let height = dot(middle, across);
    let sideways = dot(middle, vec3f(-s.x, s.x - t.x, t.x)) * LIFT_SPANS;
    let onwards = dot(rows * vec3f(-s.y, s.y - t.y, t.y), across) * LIFT_SPANS;
    return vec3f(height, sideways / (2.0 * size.x), onwards / size.y) * f32(number > 0u);
}

@vertex
fn blade(point: FlatPoint, instance: Instance, form: Form) -> Varyings {
    let size = mix(point.sizes.xy, point.sizes.zw, form.rest.w);
    let place = mix(point.places.xy, point.places.zw, form.rest.w);
    let side = point.ripple.w;
    let ripple = point.ripple.xyz * form.rest.y;
    var lift = point.ruffle.xyz * sqrt(form.rest.z) * (1.0 + RUFFLE_CORRECTION * form.rest.z);
    if PACKED {
        lift += lift_at(form.lift, place / size * vec2f(0.5, 1.0) + vec2f(0.5, 0.0), size);
    }

    let angles = radians(form.angles);
    let cupped = angles.y * abs(place.x) / size.x;
    let section = arc(abs(place.x), angles.x, cupped);
    let upwards = vec3f(-side * sin(cupped), 0.0, -cos(cupped));
    let level = vec3f(cos(angles.x + cupped), 0.0, -side * sin(angles.x + cupped));
    let across = level * max(1.0 - lift.x * angles.y / size.x, LEAST_STRETCH) + upwards * lift.y + vec3f(0.0, 0.0, ripple.y);
    let rising = upwards * lift.z + vec3f(0.0, 0.0, ripple.z);

    let arching = angles.z / size.y;
    let twisting = radians(form.rest.x) / size.y;
    let curled = max(place.y - CURL_FROM * size.y, 0.0);
    let curling = arching + select(0.0, angles.w / ((1.0 - CURL_FROM) * size.y), curled > 0.0);
    let before = arching * (place.y - curled);
    let midrib = arc(place.y - curled, 0.0, before) + arc(curled, before, curling * curled);

    let twisted = direction(twisting * place.y);
    let offset = about_y(twisted, vec3f(side * section.x, 0.0, ripple.x - section.y) + upwards * lift.x);
    var along = vec3f(0.0, 1.0, 0.0) + cross(vec3f(curling, twisting, 0.0), offset) + about_y(twisted, rising);
    along.y = max(along.y, LEAST_STRETCH);
    let arched = direction(before + curling * curled);
    let normal = about_x(arched, cross(along, about_y(twisted, across)));
    return placed(Corner(vec3f(0.0, midrib) + about_x(arched, offset), normal, point.uvs.xy, INHERITED, 0u), point.uvs.zw, swayed(instance));
}

@vertex
fn solid(point: SolidPoint, instance: Instance, form: Form) -> Varyings {
    let position = mix(point.young, point.grown, form.rest.w);
    return placed(Corner(position, mix(point.young_normal, point.grown_normal, form.rest.w), point.uvs.xy, INHERITED, 0u), point.uvs.zw, swayed(instance));
}
