//! The positions and normals that the shaders compute, against the surfaces of `florigen-shapes`, on random inputs.
//!
//! Each test then changes the shader's constants one by one, and checks that the comparison notices. That shows that
//! the inputs reach every part of the surface, and that the tolerances are narrow enough.

mod capture;

use std::f32::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex};

use fastrand::Rng;
use florigen_growth::{Model, Timeline};
use florigen_scene::{Finish, Instance, Material, OrganForm, Scene, Segment};
use florigen_shapes::{Form, Lift, Ring, Swelling};
use glam::{Mat3, Quat, Vec3, Vec4};

use self::capture::{Captured, Draw, capture};
use super::{Primitive, Program, Variant};
use crate::adapters::Adapters;
use crate::buffers::Instances;
use crate::gpu::Gpu;
use crate::shapes::ShapeLevels;
use crate::{meshes, segments, wood};

/// As a share of a stem's radius, or of an organ's size. WGSL allows a sine to be wrong by 5e-4.
const POSITION_TOLERANCE: f32 = 2e-3;
/// In radians. Wood's slope is a difference between radii that are close together, which loses digits.
const NORMAL_TOLERANCE: f32 = 5e-3;

fn gpu() -> Gpu {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Adapters::default().open(|_, _, gpu| Ok(gpu)).unwrap());
    GPU.clone()
}

/// A vertex as the processor has it.
struct Expected {
    position: Vec3,
    normal: Vec3,
    /// The length beside which an error in its position is measured.
    scale: f32,
}

/// Some instances of one primitive.
struct Comparison<'a> {
    primitive: Primitive,
    scene: Arc<Scene>,
    draws: Vec<Draw>,
    /// It is given the number of a vertex, counted through all the draws.
    reference: &'a dyn Fn(usize, &Captured) -> Expected,
}

impl Comparison<'_> {
    /// Describes the first vertex that a shader puts in the wrong place or turns the wrong way.
    fn first_difference(&self, text: &str) -> Option<String> {
        // Threads that share a device take turns at it.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock();
        let captured = capture(&gpu(), self.primitive, text, &self.scene, &self.draws);
        captured.iter().enumerate().find_map(|(number, found)| {
            let expected = (self.reference)(number, found);
            let position_error = found.position.distance(expected.position) / expected.scale;
            let normal_error = found.normal.normalize().distance(expected.normal);
            let agrees = position_error < POSITION_TOLERANCE && normal_error < NORMAL_TOLERANCE;
            (!agrees).then(|| format!("vertex {number} is off by {position_error}, and its normal by {normal_error}"))
        })
    }

    /// Asserts that the shader agrees with the reference, and that it does not if any of `constants` is 5% smaller.
    fn check(&self, constants: &[&str]) {
        let text = Program::of(self.primitive, Variant::default()).text();
        assert_eq!(self.first_difference(&text), None);
        for name in constants {
            let declaration = format!("const {name}: f32 = ");
            let changed = text.replace(&declaration, &format!("{declaration}0.95 * "));
            assert!(self.first_difference(&changed).is_some(), "a change to {name} went unnoticed");
        }
    }
}

fn between(random: &mut Rng, range: Range<f32>) -> f32 {
    range.start + random.f32() * (range.end - range.start)
}

fn direction(random: &mut Rng) -> Vec3 {
    let height = between(random, -1.0..1.0);
    let (sin, cos) = between(random, 0.0..TAU).sin_cos();
    (Vec3::new(cos, sin, 0.0) * (1.0 - height * height).sqrt()).with_z(height)
}

/// From a disc to a whip. It is black at its start and white at its end, so a vertex's red is how far along it is.
fn segment(random: &mut Rng) -> Segment {
    let start = direction(random) * random.f32();
    let radius = between(random, 0.02..0.5);
    let end = start + direction(random) * radius * between(random, -1.0..9.0).exp2();
    let mut segment = Segment::new(start, end, [radius, radius * between(random, 0.4..1.3)], 0, 0);
    segment.materials = [0, 1];
    segment.joint = between(random, 0.0..FRAC_PI_2);
    segment
}

fn black_and_white() -> Scene {
    let mut scene = Scene::default();
    scene.materials = [Vec3::ZERO, Vec3::ONE].map(|colour| Material::new(Finish::new(colour, 0.0))).into();
    scene
}

/// Each ring of a stem, with a random share of a turn round it.
fn places(random: &mut Rng, spans: u32) -> Vec<(Ring, f32)> {
    segments::stem_rings(spans, 3).into_iter().map(|ring| (ring, random.f32())).collect()
}

fn stem_draw(places: &[(Ring, f32)], corner: fn(Ring, f32) -> Vec4, instance: Instances) -> Draw {
    let corners: Vec<Vec4> = places.iter().map(|&(ring, turn)| corner(ring, turn)).collect();
    let vertices = gpu().buffer("corners", bytemuck::cast_slice(&corners), wgpu::BufferUsages::VERTEX);
    Draw { vertices, vertex_count: corners.len() as u32, instance }
}

#[test]
fn a_plain_segment_is_its_cone() {
    let random = &mut Rng::with_seed(1);
    let mut draws = Vec::new();
    let mut vertices = Vec::new();
    for number in 0..100 {
        let mut segment = segment(random);
        if number % 4 == 0 {
            // cpfg's cones are open.
            segment.joint = -1.0;
        }
        let places = places(random, 1);
        draws.push(stem_draw(&places, segments::corner, Instances::new(&gpu(), &[segment], |_| 1.0, |_| 1.0)));
        vertices.extend(places.into_iter().map(|(ring, turn)| (segment.cone(), ring, turn)));
    }
    let reference = &|number: usize, _: &Captured| {
        let (cone, ring, turn) = vertices[number];
        let point = cone.point(ring, turn);
        Expected { position: point.position, normal: point.normal, scale: cone.start_radius }
    };
    let comparison = Comparison { primitive: Primitive::Solid, scene: black_and_white().into(), draws, reference };
    comparison.check(&["CONE_DOME_LATITUDE", "CONE_DOME_HEIGHT", "CONE_DOME_TILT", "HIGHEST_DOME"]);
}

#[test]
fn wood_is_its_surface() {
    let random = &mut Rng::with_seed(2);
    let mut scene = black_and_white();
    let mut draws = Vec::new();
    let mut vertices = Vec::new();
    for _ in 0..100 {
        scene.segments = vec![segment(random)];
        let mut wood = scene.wood()[0];
        let surface = &mut wood.surface;
        let radius = surface.cone.start_radius;
        for tangent in [&mut surface.start_tangent, &mut surface.end_tangent] {
            let aside = direction(random).cross(*tangent).normalize();
            *tangent = Quat::from_axis_angle(aside, 1.4 * random.f32().powi(2)) * *tangent;
        }
        surface.side = direction(random).cross(surface.cone.direction()).normalize();
        surface.beyond = radius * between(random, -2.0..4.0).max(0.0);
        surface.tip_length = radius * between(random, -3.0..7.0).max(0.0);
        let fades_from = radius * between(random, -2.0..3.0);
        let fade_length = radius * between(random, 1.0..2.0);
        surface.swelling = Swelling::new(between(random, 0.0..0.75), fades_from, fade_length, random.f32());

        let places = places(random, 16);
        draws.push(stem_draw(&places, wood::corner, wood::upload(&gpu(), &[wood])));
        vertices.extend(places.into_iter().map(|(ring, turn)| (wood.surface, ring, turn)));
    }
    let reference = &|number: usize, found: &Captured| {
        let (surface, ring, turn) = vertices[number];
        // The shader chooses where along the side its rings are.
        let ring =
            if matches!(ring, Ring::Side(along) if 0.0 < along && along < 1.0) { Ring::Side(found.red) } else { ring };
        let point = surface.point(ring, turn);
        Expected { position: point.position, normal: point.normal, scale: surface.cone.start_radius }
    };
    Comparison { primitive: Primitive::Wood, scene: scene.into(), draws, reference }.check(&[
        "MOST_STRAYING",
        "SHARPEST_BEND",
        "LEAST_COSINE",
        "TIP_RADIUS",
        "BUTTRESSES",
        "BUTTRESS_SHIFT",
        "BUTTRESS_DEPTH",
        "SLOPE_RADII",
        "WOOD_DOME_LATITUDE",
        "NODE_DOME_HEIGHT",
        "LAST_DOME_HEIGHT",
        "NODE_DOME_TILT",
        "HIGHEST_DOME",
    ]);
}

fn form(random: &mut Rng) -> Form {
    Form {
        fold: between(random, -60.0..60.0),
        cup: between(random, -150.0..150.0),
        arch: between(random, -150.0..150.0),
        curl: between(random, -270.0..270.0),
        twist: between(random, -120.0..120.0),
        wave: between(random, 0.0..0.4),
        ruffle: between(random, 0.0..0.5),
        maturity: random.f32(),
    }
}

/// Compares random organs of the one shape that `model` draws, each with a form and a lift where it can have them.
fn check_organs(model: &str, primitive: Primitive, constants: &[&str]) {
    let random = &mut Rng::with_seed(3);
    let mut scene = (*Timeline::new(Model::from_text(model).unwrap()).scene(0.0).unwrap()).clone();
    let (shape, _) = scene.numbered_organs().next().unwrap();
    let levels = ShapeLevels::new(&gpu(), &scene.shapes[shape]);
    assert_eq!(levels.primitive, primitive);

    let mut draws = Vec::new();
    let mut vertices = Vec::new();
    for number in 0..8 {
        let mut organ_form = OrganForm { form: form(random), lift: 0 };
        if primitive == (Primitive::Blade { is_packed: true }) && number > 0 {
            let heights: Vec<f32> = (0..size_of::<Lift>() / 4).map(|_| between(random, -0.1..0.1)).collect();
            scene.lifts.extend(bytemuck::cast_slice::<f32, Lift>(&heights));
            organ_form.lift = scene.lifts.len() as u32;
        }
        scene.forms.push(organ_form);
        let rotation = Quat::from_axis_angle(direction(random), between(random, 0.0..TAU));
        let stretch = Vec3::from_array([(); 3].map(|_| between(random, 0.5..2.0)));
        let mut organ =
            Instance::new(Mat3::from_quat(rotation) * Mat3::from_diagonal(stretch), direction(random), 0, 0);
        organ.form = scene.forms.len() as u32;

        let mesh = scene.organ_meshes().of(shape, &organ, 0);
        vertices.extend(mesh.vertices.iter().map(|vertex| (organ.place(vertex), organ.size())));
        draws.push(Draw {
            vertices: levels.full().mesh.vertices.clone(),
            vertex_count: mesh.vertices.len() as u32,
            instance: meshes::upload(&gpu(), &scene, &levels, &[organ]),
        });
    }
    let reference = &|number: usize, _: &Captured| {
        let (vertex, scale) = vertices[number];
        Expected { position: vertex.position, normal: vertex.normal, scale }
    };
    Comparison { primitive, scene: scene.into(), draws, reference }.check(constants);
}

#[test]
fn a_blade_is_bent_into_its_form() {
    let model = "blade slim = (0, 0) (0.5, 0.1) (1, 0)
blade leaf = (0, 0) (0.4, 0.35) (1, 0) young slim teeth 4
axiom: ~leaf(1, wave = 0.2, ruffle = 0.2)";
    check_organs(model, Primitive::Blade { is_packed: false }, &["CURL_FROM", "LEAST_STRETCH", "RUFFLE_CORRECTION"]);
}

#[test]
fn a_packed_blade_follows_its_lift() {
    let model = "blade leaf = (0, 0) (0.4, 0.35) (1, 0) packed 0.03\naxiom: ~leaf";
    check_organs(model, Primitive::Blade { is_packed: true }, &["LIFT_SIDE", "LIFT_SPANS"]);
}

#[test]
fn a_pliant_solid_lies_between_its_young_form_and_its_grown_one() {
    let model = "solid bell = (0, 0.1) (0.6, 0.2) (0.8, 0.6) petals 5 young bud\naxiom: ~bell(1, maturity = 0.5)";
    check_organs(model, Primitive::PliantSolid, &[]);
}

#[test]
fn a_rigid_organ_is_placed_by_its_axes() {
    check_organs("axiom: @O", Primitive::Mesh, &[]);
}
