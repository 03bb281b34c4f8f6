//! OBJ and glTF, read back by other people's readers.

use std::collections::BTreeMap;
use std::f32::consts::PI;

use florigen_export::{Glb, Obj, triangle_count};
use florigen_scene::{Bounds, nearest_share};
use florigen_shapes::Ring;
use glam::{Mat4, Vec3};

use crate::grow;

const SHOOT: &str = "module Apex, Stem, Leaf, Bract\nderivation length: 3\naxiom: Bract Apex\n\
    Apex -> Stem [Leaf] /(137.5) Apex\nBract -> *\nhomomorphism\n\
    Stem -> !(0.05) &(8) F\nLeaf -> &(60) ~leaf(2)\nBract -> [+(70) {. f +(60) f}]";

/// The triangles of each named group, with their fronts anticlockwise.
type Groups = BTreeMap<String, Vec<[Vec3; 3]>>;

fn glb(text: &str, time: f64) -> gltf::Gltf {
    let (scene, names) = grow(text, time);
    let mut bytes = Vec::new();
    Glb::new(&scene, Vec3::Z).grouped_by(|source| names.get(source)).write(&mut bytes).unwrap();
    gltf::Gltf::from_slice(&bytes).unwrap()
}

fn through_glb(text: &str, time: f64) -> Groups {
    let file = glb(text, time);
    let mut groups = Groups::new();
    for root in file.default_scene().unwrap().nodes() {
        let faces = groups.entry(root.name().unwrap().into()).or_default();
        for node in root.children().chain([root.clone()]) {
            let transform = Mat4::from_cols_array_2d(&node.transform().matrix());
            for primitive in node.mesh().iter().flat_map(|mesh| mesh.primitives()) {
                let reader = primitive.reader(|_| file.blob.as_deref());
                assert!(reader.read_normals().is_some() && reader.read_tex_coords(0).is_some());
                let points: Vec<Vec3> = reader.read_positions().unwrap().map(Vec3::from).collect();
                let corners: Vec<u32> = reader.read_indices().unwrap().into_u32().collect();
                // glTF turns the faces of a mirrored node over.
                let order = if transform.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
                let face = |face: &[u32]| order.map(|i| transform.transform_point3(points[face[i] as usize]));
                faces.extend(corners.chunks(3).map(face));
            }
        }
    }
    groups
}

fn through_obj(text: &str, time: f64) -> Groups {
    let (scene, names) = grow(text, time);
    let mut bytes = Vec::new();
    let mut library = Vec::new();
    let obj = Obj::new(&scene, Vec3::Z).grouped_by(|source| names.get(source));
    obj.write(&mut bytes, "plant.mtl").unwrap();
    obj.write_materials(&mut library, |_| String::new()).unwrap();
    let materials = |_: &std::path::Path| tobj::load_mtl_buf(&mut &library[..]);
    let mut groups = Groups::new();
    for tobj::Model { name, mesh } in tobj::load_obj_buf(&mut &bytes[..], &Default::default(), materials).unwrap().0 {
        assert!(mesh.material_id.is_some());
        let point = |corner: u32| Vec3::from_slice(&mesh.positions[3 * corner as usize..]);
        groups.entry(name).or_default().extend(mesh.indices.as_chunks::<3>().0.iter().map(|face| face.map(point)));
    }
    groups
}

const READERS: [fn(&str, f64) -> Groups; 2] = [through_glb, through_obj];

#[test]
fn readers_find_the_scenes_triangles_and_bounds() {
    let odd = "axiom: &(20) ~leaf(-1, 2, 1) +(70) ~bud(-2) +(100) /(30) ~petal(3, 3, 0)";
    for (text, time) in [(SHOOT, 3.0), (SHOOT, 0.5), (SHOOT, 2.3), (odd, 0.0)] {
        let scene = grow(text, time).0;
        for read in READERS {
            let faces: Vec<[Vec3; 3]> = read(text, time).into_values().flatten().collect();
            assert_eq!(faces.len(), triangle_count(&scene));
            // The scene measures plain cones. Wood's flare and dome reach beyond them, by less than its radius.
            let slack = if text == SHOOT { 0.025 } else { 2e-3 };
            let Bounds { min, max } = faces.into_iter().flatten().collect();
            assert!(
                min.abs_diff_eq(scene.bounds.min, slack) && max.abs_diff_eq(scene.bounds.max, slack),
                "{min} {max}"
            );
        }
    }
}

#[test]
fn groups_are_named_after_modules_even_those_being_shed() {
    for read in READERS {
        let groups = read(SHOOT, 3.0);
        assert_eq!(groups.keys().collect::<Vec<_>>(), ["Leaf", "Stem"]);
        assert_eq!(groups["Leaf"].len(), 3 * read("axiom: ~leaf", 0.0)["~leaf"].len());
        let between = read(SHOOT, 0.5);
        assert_eq!(between.keys().collect::<Vec<_>>(), ["Bract", "Leaf", "Stem"]);
        assert_eq!(between["Bract"].len(), 1);
    }
}

#[test]
fn a_mirrored_body_is_not_inside_out() {
    for read in READERS {
        let volume = |text| read(text, 0.0).values().flatten().map(|[a, b, c]| a.cross(*b).dot(*c) / 6.0).sum::<f32>();
        let plain = volume("axiom: ~fruit");
        let mirrored = volume("axiom: ~fruit(-1, 1, 1)");
        assert!(plain > 0.1 && (plain - mirrored).abs() < 1e-3, "{plain} {mirrored}");
    }
}

#[test]
fn repeated_organs_share_a_mesh_with_a_linear_colour() {
    let file = glb("material leaf = #ff8000\naxiom: repeat(20)( f + ~leaf )", 0.0);
    assert_eq!((file.meshes().len(), file.nodes().filter(|node| node.mesh().is_some()).count()), (1, 20));
    let [red, green, ..] = file.materials().next().unwrap().pbr_metallic_roughness().base_color_factor();
    assert!(red > 0.999 && (green - 0.216).abs() < 1e-3);
}

/// The radius of an upright stem at a height, where its triangles' edges pass that.
fn radius_at(faces: &[[Vec3; 3]], height: f32) -> f32 {
    let edges = faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let passing = edges.filter(|(from, to)| from.y < height && height <= to.y);
    let points = passing.map(|(from, to)| from.lerp(to, (height - from.y) / (to.y - from.y)));
    points.map(|point| point.x.hypot(point.z)).fold(0.0, f32::max)
}

#[test]
fn a_last_segment_keeps_its_width_up_to_its_tip() {
    for read in READERS {
        let faces: Vec<[Vec3; 3]> = read("width: 0.3\naxiom: f F(2)", 0.0).into_values().flatten().collect();
        let area: f32 = faces.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        // The tolerance is 1/2000 of the plant's size.
        assert!((radius_at(&faces, 2.5) - 0.15).abs() < 1.1e-3);
        assert!((area / (0.6 * PI) - 1.0).abs() < 0.05, "{area}");
    }
}

/// A slender twig narrows over its last seven radii to 0.3 of its radius, along a parabola.
#[test]
fn a_tip_has_one_outline_however_its_axis_is_divided() {
    for word in ["F(4)", "F(3.5) F(0.5)", "F(3) F(0.9) F(0.1)", "repeat(20)( F(0.2) )"] {
        for read in READERS {
            let faces: Vec<[Vec3; 3]> = read(&format!("axiom: !(0.2) {word}"), 0.0).into_values().flatten().collect();
            for height in [1.0, 2.5, 3.25, 3.45, 3.7, 3.85, 3.99] {
                let within_tip = ((height - 3.3) / 0.7f32).max(0.0);
                let wanted = 0.1 * (1.0 - 0.7 * within_tip * within_tip);
                let found = radius_at(&faces, height);
                assert!((found - wanted).abs() < 0.005, "{word} at {height}: {found} for {wanted}");
            }
        }
    }
}

/// Without bark, a foot swells by 0.15 of its radius, and that fades by a factor of e in each 1.5 radii.
#[test]
fn a_foot_is_flared_unless_stems_are_jointed() {
    for read in READERS {
        let faces = |style| {
            read(&format!("line style: {style}\nmaterial m = #808080\naxiom: !(2) F(6)"), 0.0).into_values().flatten()
        };
        let smooth: Vec<[Vec3; 3]> = faces("cylinder").collect();
        let jointed: Vec<[Vec3; 3]> = faces("jointed").collect();
        assert_eq!(jointed.len(), 2 * 8 + 2 * 6);
        for height in [0.01, 0.4, 1.0, 2.0, 4.0] {
            // The tolerance is 1/2000 of the plant's size.
            assert!((radius_at(&smooth, height) - 1.0 - 0.15 * (-height / 1.5).exp()).abs() < 0.004, "{height}");
            assert!((radius_at(&jointed, height) - 1.0).abs() < 1e-4);
        }
    }
}

/// The distance from a point to the nearest triangle.
fn distance_to(faces: &[[Vec3; 3]], point: Vec3) -> f32 {
    let distance = |&[a, b, c]: &[Vec3; 3]| {
        let normal = (b - a).cross(c - a).normalize();
        let edges = [(a, b), (b, c), (c, a)];
        if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0) {
            return (point - a).dot(normal).abs();
        }
        let to_edge = |(from, to): (Vec3, Vec3)| point.distance(from.lerp(to, nearest_share(from, to, point)));
        edges.map(to_edge).into_iter().fold(f32::MAX, f32::min)
    };
    faces.iter().map(distance).fold(f32::MAX, f32::min)
}

#[test]
fn a_trees_triangles_follow_the_curves_collars_and_buttresses_of_its_wood() {
    let text = "material bark = #665544\n\
        axiom: !(1) F(3) [&(70) !(0.3) F(3)] +(30) !(0.9) F(3) /(90) [&(50) !(0.1) F(2)] +(25) !(0.7) F(4)";
    let scene = grow(text, 0.0).0;
    let tolerance = scene.bounds.size().max_element() / 2000.0;
    for read in READERS {
        let faces: Vec<[Vec3; 3]> = read(text, 0.0).into_values().flatten().collect();
        for wood in scene.wood() {
            for step in 0..=40 {
                let point = wood.surface.point(Ring::Side(step as f32 / 40.0), (0.618 * step as f32).fract());
                // Rings and sides each have that tolerance, and a collar is wider than the sides allow for.
                let distance = distance_to(&faces, point.position);
                assert!(distance < 3.0 * tolerance, "{} tolerances at {}", distance / tolerance, point.position);
            }
        }
    }
}

#[test]
fn cpfgs_open_cones_are_not_curved_swollen_or_closed() {
    let mut scene = (*grow("axiom: !(1) F(1) +(30) F(1)", 0.0).0).clone();
    scene.segments.iter_mut().for_each(|segment| segment.joint = -1.0);
    let mut file = Vec::new();
    Obj::new(&scene, Vec3::Z).write(&mut file, "plant.mtl").unwrap();
    let faces = String::from_utf8(file).unwrap().lines().filter(|line| line.starts_with("f ")).count();
    assert_eq!([faces, triangle_count(&scene)], [2 * 16; 2]);
}
