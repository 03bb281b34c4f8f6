//! Veins, bark, images, undersides and the names of materials in the files, and the measures of parts.

use std::collections::{BTreeMap, BTreeSet};
use std::f32::consts::PI;

use florigen_export::{Animation, Glb, Identity, Library, Obj, measure};
use florigen_growth::{MemoryFiles, Options, Timeline, load};
use glam::{Mat3, Vec2, Vec3, Vec4};
use image::RgbaImage;
use image::imageops::sample_bilinear;

use crate::grow;
use crate::player::{Player, bounds_and_area};

const TWIG: &str = "material bark = #806040 fissured bark 0.1\nmaterial green = #208020 back #c0e0a0 vein #ffffff veins 1\n\
    axiom: ;(bark) !(0.3) F ;(green) ~leaf";

fn glb(text: &str, has_undersides: bool) -> Player {
    let mut bytes = Vec::new();
    Glb::new(&grow(text, 0.0).0, Vec3::Z).with_undersides(has_undersides).write(&mut bytes).unwrap();
    Player::new(&bytes)
}

fn image_of(Player(file): &Player, texture: &gltf::Texture) -> RgbaImage {
    let gltf::image::Source::View { view, .. } = texture.source().source() else { panic!() };
    image::load_from_memory(&file.blob.as_ref().unwrap()[view.offset()..][..view.length()]).unwrap().into()
}

#[test]
fn gltf_has_veins_on_both_sides_of_a_leaf_and_bark_on_a_stem() {
    let file = glb(TWIG, true);
    let [front, back, bark] = <[_; 3]>::try_from(file.0.materials().collect::<Vec<_>>()).unwrap();
    for (material, red) in [(&front, 0x20), (&back, 0xc0)] {
        let image = image_of(&file, &material.pbr_metallic_roughness().base_color_texture().unwrap().texture());
        let mut reds: Vec<u8> = image.pixels().map(|texel| texel[0]).collect();
        reds.sort();
        // The midrib is thickest at the base, where v is 0 and glTF has its bottom row.
        let midrib = image[(image.width() / 2, image.height() * 9 / 10)];
        assert!(reds[reds.len() / 2].abs_diff(red) < 12 && midrib[0] > 230, "{midrib:?}");
        assert!(!material.double_sided() && material.normal_texture().is_some());
        assert!(material.extension_value("KHR_materials_diffuse_transmission").is_some());
    }
    let normals = image_of(&file, &bark.normal_texture().unwrap().texture());
    let tilt = |axis: usize| normals.pixels().map(|texel| u32::from(texel[axis].abs_diff(128))).sum::<u32>();
    assert!(tilt(0) > tilt(1), "furrows run along the stem");
}

#[test]
fn an_underside_is_a_second_sheet_only_if_it_differs_and_is_wanted() {
    let area = |back: &str, is_wanted| {
        bounds_and_area(&glb(&format!("material m = #208020 {back}\naxiom: {{. f . + f .}}"), is_wanted).at(&[])).1
    };
    let one = 0.5 * 45f32.to_radians().sin();
    for (area, sheets) in [(area("", true), 1.0), (area("back #ffffff", true), 2.0), (area("back #ffffff", false), 1.0)]
    {
        assert!((area - sheets * one).abs() < 1e-5);
    }
}

#[test]
fn obj_has_linear_colours_and_its_tints_in_its_images() {
    let scene = grow(&format!("material plain = #ff8000\n{TWIG} ;(plain) @O(1)"), 0.0).0;
    let mut library = Library::new(&scene);
    let mut geometry = Vec::new();
    let mut text = Vec::new();
    let mut images = BTreeMap::new();
    Obj::new(&scene, Vec3::Z).write_baked(&mut geometry, "m.mtl", &mut library).unwrap();
    let keep = |name: &str, image: &RgbaImage| {
        assert!(images.insert(name.to_owned(), image.clone()).is_none());
        Ok(name.to_owned())
    };
    library.write(&mut text, keep).unwrap();
    let (models, materials) =
        tobj::load_obj_buf(&mut &geometry[..], &Default::default(), |_| tobj::load_mtl_buf(&mut &text[..])).unwrap();
    assert!(models.iter().all(|model| model.mesh.material_id.is_some()));
    let (painted, plain): (Vec<_>, Vec<_>) =
        materials.unwrap().into_iter().partition(|material| material.diffuse_texture.is_some());
    assert!(plain.len() == 1 && (plain[0].diffuse.unwrap()[1] - 0.216).abs() < 1e-3);
    assert!(painted.len() == 3 && painted.iter().all(|material| material.diffuse == Some([1.0; 3])));
    let bark = painted.iter().find(|material| material.name == "bark").unwrap();
    let bark = &images[bark.diffuse_texture.as_ref().unwrap()];
    assert!(bark.pixels().all(|texel| texel[0] > texel[1] && texel[1] > texel[2]));
}

#[test]
fn parts_measure_what_geometry_says() {
    let (scene, names) = grow(
        "module Stem, Sail, Ball\naxiom: Stem [Sail] Ball\nhomomorphism\nStem -> !(0.2) F F(2)\nSail -> {. -(90) f(4) . +(90) f(3) .}\nBall -> @O(2)",
        0.0,
    );
    let parts = measure(&scene, |source| names.get(source));
    let [stem, sail, ball] = ["Stem", "Sail", "Ball"].map(|name| parts[name]);
    assert_eq!((stem.start, stem.end, stem.radius), (Vec3::ZERO, 3.0 * Vec3::Y, Some(0.1)));
    assert!(
        (stem.area - 0.6 * PI).abs() < 1e-5
            && (sail.area - 6.0).abs() < 1e-5
            && (ball.area / (4.0 * PI) - 1.0).abs() < 0.03
    );
    assert!(sail.radius.is_none() && (ball.start.distance(ball.end) - 1.0).abs() < 1e-5);
}

/// A model among some images of one texel, and another model to place.
fn opened(name: &str, text: &str) -> Timeline {
    let mut files = MemoryFiles::default().with(name, text).with("herb.lsys", "material green = #208020\naxiom: F");
    for (name, texel) in [("white.png", [255; 4]), ("red.png", [255, 0, 0, 255])] {
        let mut png = std::io::Cursor::new(Vec::new());
        RgbaImage::from_pixel(1, 1, texel.into()).write_to(&mut png, image::ImageFormat::Png).unwrap();
        files = files.with(name, png.into_inner());
    }
    Timeline::new(load(&files, name.as_ref(), &Options::default()).into_model().unwrap())
}

fn still(timeline: &mut Timeline) -> Player {
    let mut bytes = Vec::new();
    Glb::new(&timeline.scene(0.0).unwrap(), Vec3::Z).write(&mut bytes).unwrap();
    Player::new(&bytes)
}

fn material_names(Player(file): &Player) -> Vec<&str> {
    let mut names: Vec<&str> = file.materials().map(|material| material.name().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn materials_have_the_models_names() {
    const TWO: &str = "material green = #208020\nmaterial rust = #a04010\naxiom:";
    for (file, text, wanted) in [
        ("m.lsys", TWIG, &["bark", "green", "green-underside"][..]),
        (
            "m.lsys",
            &format!("{TWO} ;(green, rust, 0.25) F ;(rust, green, 0.25) F"),
            &["green-to-rust-25", "green-to-rust-75"],
        ),
        ("m.lsys", "material grün = #208020\nmaterial twin = #208020\naxiom: F ;(twin) F", &["grün", "twin"]),
        ("m.lsys", "material green = #208020 veins 1\naxiom: F ~leaf ~petal", &["green", "green.2", "green.3"]),
        ("m.lsys", "axiom: F ~leaf ~fruit", &["fruit", "leaf", "stem"]),
        ("m.lsys", &format!("plant herb = \"herb.lsys\"\n{TWO} F ~herb f ~herb"), &["green", "herb-green"]),
        ("m.lsys", "map lsystem\nmaterial wall = #208020\naxiom: C { a a a a }", &["cell", "wall"]),
        ("m.l", "Lsystem: 1\nAxiom: ;(3)F;(70)F\nendlsystem", &["colour3", "colour70"]),
    ] {
        let mut timeline = opened(file, text);
        assert_eq!(material_names(&still(&mut timeline)), wanted, "{text}");

        let scene = timeline.scene(0.0).unwrap();
        let mut library = Library::new(&scene);
        let mut geometry = Vec::new();
        let mut materials = Vec::new();
        Obj::new(&scene, Vec3::Z).write_baked(&mut geometry, "m.mtl", &mut library).unwrap();
        library.write(&mut materials, |name, _| Ok(name.to_owned())).unwrap();
        for (bytes, keyword) in [(geometry, "usemtl "), (materials, "newmtl ")] {
            let lines = String::from_utf8(bytes).unwrap();
            let names: BTreeSet<&str> = lines.lines().filter_map(|line| line.strip_prefix(keyword)).collect();
            assert_eq!(Vec::from_iter(names), wanted, "{text}");
        }
    }
}

#[test]
fn growth_names_the_materials_on_the_way_from_one_to_another() {
    let text = "material green = #208020\nmaterial rust = #a04010\nderivation length: 1\naxiom: A\n\
        homomorphism\nA -> ;(age ? rust : green) ~leaf";
    let mut timeline = opened("m.lsys", text);
    let mut animation = Animation::new(timeline.scene(1.0).unwrap(), Vec3::Z, 100).unwrap();
    for time in [0.0, 0.5, 1.0] {
        let identity = |_| Some(Identity { id: 1, parent: None, name: "A" });
        animation.add(time, &timeline.scene(time.into()).unwrap(), identity).unwrap();
    }
    let mut bytes = Vec::new();
    animation.write(&mut bytes).unwrap();
    assert_eq!(material_names(&Player::new(&bytes)), ["green", "green-to-rust-50", "rust"]);
}

/// At the middle of each triangle of a file's first primitive: its colour, and the normal that its normal map gives.
fn surface_samples(player: &Player) -> Vec<(Vec3, Vec3)> {
    let primitive = player.0.meshes().next().unwrap().primitives().next().unwrap();
    let material = primitive.material();
    let colours = image_of(player, &material.pbr_metallic_roughness().base_color_texture().unwrap().texture());
    let relief = image_of(player, &material.normal_texture().unwrap().texture());
    let reader = primitive.reader(|_| player.0.blob.as_deref());
    let uvs: Vec<Vec2> = reader.read_tex_coords(0).unwrap().into_f32().map(Vec2::from).collect();
    let normals: Vec<Vec3> = reader.read_normals().unwrap().map(Vec3::from).collect();
    let tangents: Vec<Vec4> = reader.read_tangents().unwrap().map(Vec4::from).collect();
    let corners: Vec<usize> = reader.read_indices().unwrap().into_u32().map(|corner| corner as usize).collect();
    let sample = |&[a, b, c]: &[usize; 3]| {
        let uv = (uvs[a] + uvs[b] + uvs[c]) / 3.0;
        let read = |image: &RgbaImage| {
            Vec4::from(sample_bilinear(image, uv.x, uv.y).unwrap().0.map(f32::from)).truncate() / 255.0
        };
        let tangent = tangents[a].truncate();
        let axes = Mat3::from_cols(tangent, normals[a].cross(tangent) * tangents[a].w, normals[a]);
        (read(&colours), axes * (2.0 * read(&relief) - 1.0))
    };
    corners.as_chunks().0.iter().map(sample).collect()
}

#[test]
fn a_white_image_changes_neither_the_veins_nor_the_base_of_a_blade() {
    for fields in ["parallel", "palmate teeth 9"] {
        let [plain, white] = ["", "texture \"white.png\""].map(|image| {
            let text = format!(
                "material m = #208020 base #0000ff veins 1 vein #ff0000 {image}\n\
                 blade b = (0, 0.05) (0.2, 0.3) (1, 0) {fields}\naxiom: ~b"
            );
            surface_samples(&still(&mut opened("m.lsys", &text)))
        });
        let mean = |measure: fn(&(Vec3, Vec3), &(Vec3, Vec3)) -> f32| {
            plain.iter().zip(&white).map(|(plain, white)| measure(plain, white)).sum::<f32>() / plain.len() as f32
        };
        // Each difference is set beside what would be lost with the veins.
        let colour = mean(|plain, white| plain.0.distance(white.0)) / mean(|plain, _| (plain.0.x - 0.125).abs());
        let relief = mean(|plain, white| plain.1.distance(white.1)) / mean(|plain, _| plain.1.truncate().length());
        assert!(colour < 0.4 && relief < 0.4, "{fields}: {colour} {relief}");
    }
}

#[test]
fn a_blend_has_its_share_of_an_image() {
    for (share, green) in [(0.25, 0x90), (0.75, 0x30)] {
        let text =
            format!("material a = #c0c0c0\nmaterial b = #c0c0c0 texture \"red.png\"\naxiom: ;(a, b, {share}) ~leaf");
        let file = still(&mut opened("m.lsys", &text));
        let texture = file.0.materials().next().unwrap().pbr_metallic_roughness().base_color_texture().unwrap();
        assert_eq!(image_of(&file, &texture.texture())[(0, 0)].0, [0xc0, green, green, 255]);
    }
}
