// Triangles: shapes drawn once for each instance, and the scene's own mesh.

struct Corner {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) material: u32,
    @location(4) source: u32,
}

struct Instance {
    @location(5) x: vec3f,
    @location(6) y: vec3f,
    @location(7) z: vec3f,
    @location(8) position: vec3f,
    @location(9) material: u32,
    @location(10) source: u32,
    @location(14) node: u32,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    // `uv` and `image_uv` of a `Surface`.
    @location(2) uvs: vec4f,
    @location(3) colour: vec3f,
    @location(4) @interpolate(flat) material: u32,
    @location(5) @interpolate(flat) is_mirrored: u32,
    @location(6) @interpolate(flat) highlight: u32,
}

@vertex
fn vertex(corner: Corner, instance: Instance) -> Varyings {
    return placed(corner, corner.uv, swayed(instance));
}

// The scene's own mesh in the wind, where each vertex follows a bone.
@vertex
fn skinned(corner: Corner, @location(5) bone: u32, @location(6) share: f32) -> Varyings {
    let transform = at_anchor(bone, calm_ends(bone), share, corner.position);
    var moved = corner;
    moved.position += transform.shift;
    moved.normal = rotated(transform.turn, corner.normal);
    let in_place = Instance(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), vec3f(0.0), 0u, 0u, 0u);
    return placed(moved, corner.uv, in_place);
}

fn swayed(calm: Instance) -> Instance {
    var instance = calm;
    if SWAYS {
        let transform = at_node(calm.node, calm.position);
        var turn = transform.turn;
        if FLUTTERS {
            turn = with_flutter(turn, calm.position, calm.x, calm.y);
        }
        instance.x = rotated(turn, calm.x);
        instance.y = rotated(turn, calm.y);
        instance.z = rotated(turn, calm.z);
        instance.position += transform.shift;
    }
    return instance;
}

fn placed(corner: Corner, image_uv: vec2f, instance: Instance) -> Varyings {
    var out: Varyings;
    out.material = select(corner.material, instance.material, corner.material == INHERITED);
    out.position = instance.position + mat3x3f(instance.x, instance.y, instance.z) * corner.position;
    // Scaled first, or the normals of tiny organs would underflow.
    let size = 1.0 / max(max(length(instance.x), length(instance.y)), length(instance.z));
    let x = instance.x * size;
    let y = instance.y * size;
    let z = instance.z * size;
    out.is_mirrored = u32(dot(cross(x, y), z) < 0.0);
    let normal = mat3x3f(cross(y, z), cross(z, x), cross(x, y)) * corner.normal;
    out.normal = normal * (1.0 - 2.0 * f32(out.is_mirrored)) / max(length(normal), 1e-12);
    out.uvs = vec4f(corner.uv, image_uv);
    out.highlight = highlight_of(corner.source + instance.source);
    let diffuse = of_material(out.material, DIFFUSE);
    out.colour = diffuse.rgb;
    out.clip = select(NOWHERE, project(out.position, corner.source + instance.source), is_in_this_pass(diffuse.a));
    return out;
}

// Veins are grooves in the front, and so ribs on the back.
fn with_veins(plain: Surface) -> Surface {
    let strength = of_material(plain.material, TISSUE).y;
    let relief = decoded(textureSample(drawn_image, repeating, plain.uv));
    // The directions in which u and v rise, from how they and the position change between pixels.
    let steps = mat2x3f(dpdx(plain.position), dpdy(plain.position));
    let scaled = steps * (1.0 / max(length(steps[0]) + length(steps[1]), 1e-20));
    let crosswise = mat2x3f(cross(scaled[1], plain.normal), cross(plain.normal, scaled[0])) * sign(dot(cross(scaled[0], scaled[1]), plain.normal));
    let rising = crosswise * transpose(mat2x2f(dpdx(plain.uv), dpdy(plain.uv)));
    let slope = rising[0] / max(length(rising[0]), 1e-12) * relief.slope.x + rising[1] / max(length(rising[1]), 1e-12) * relief.slope.y;

    var surface = plain;
    surface.bumped = normalize(plain.normal - slope * strength * (1.0 - 2.0 * f32(plain.side)));
    surface.vein = saturate(relief.mark * strength * 1.4);
    surface.colour *= mix(1.0, relief.tone, 0.6 * strength);
    return surface;
}

fn surface_of(in: Varyings, front_facing: bool) -> Surface {
    let side = u32(front_facing == (in.is_mirrored != 0u));
    let normal = in.normal * (1.0 - 2.0 * f32(side)) / max(length(in.normal), 1e-12);
    return Surface(in.position, normal, normal, in.uvs.xy, in.uvs.zw, in.clip.xy, in.colour, in.material, side, true, 0.0);
}

fn shown(surface: Surface, highlight: u32) -> vec4f {
    let colour = shade(surface);
    if TEXTURED && colour.a < 0.0 {
        discard;
    }
    return highlighted(colour, highlight, surface.position);
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {
    return shown(surface_of(in, front_facing), in.highlight);
}

// An entry point of its own, since the other has no picture of veins bound.
@fragment
fn veined(in: Varyings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {
    return shown(with_veins(surface_of(in, front_facing)), in.highlight);
}

// So that a cut-out leaf casts the shadow of its outline.
@fragment
fn cut_out(in: Varyings) {
    if texel(in.material, in.uvs.zw).alpha < 0.5 {
        discard;
    }
}
