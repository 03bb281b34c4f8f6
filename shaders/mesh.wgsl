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
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
    @location(4) @interpolate(flat) material: u32,
    @location(5) @interpolate(flat) is_mirrored: u32,
    @location(6) @interpolate(flat) highlight: u32,
}

const INHERITED = 0xffffffffu;

@vertex
fn vertex(corner: Corner, instance: Instance) -> Varyings {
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
    out.uv = corner.uv;
    out.highlight = highlight_of(corner.source + instance.source);
    let diffuse = of_material(out.material, DIFFUSE);
    out.colour = diffuse.rgb;
    out.clip = select(NOWHERE, project(out.position, corner.source + instance.source), is_in_this_pass(diffuse.a));
    return out;
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {
    let side = u32(front_facing == (in.is_mirrored != 0u));
    let normal = in.normal * (1.0 - 2.0 * f32(side)) / max(length(in.normal), 1e-12);
    let colour = shade(Surface(in.position, normal, in.uv, in.colour, in.material, side, true));
    if TEXTURED && colour.a < 0.0 {
        discard;
    }
    return highlighted(colour, in.highlight);
}

// So that a cut-out leaf casts the shadow of its outline.
@fragment
fn cut_out(in: Varyings) {
    if texel(in.material, in.uv).alpha < 0.5 {
        discard;
    }
}
