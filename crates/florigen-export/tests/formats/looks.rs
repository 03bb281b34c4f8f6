//! Veins, bark, undersides and translucency in the files, and the measures of parts.

use std::collections::BTreeMap;
use std::f32::consts::PI;

use florigen_export::{Glb, Library, Obj, measure};
use glam::Vec3;
use image::RgbaImage;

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
    let (mut library, mut geometry, mut text, mut images) =
        (Library::new(&scene), Vec::new(), Vec::new(), BTreeMap::new());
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
        materials.unwrap().into_iter().partition(|own| own.diffuse_texture.is_some());
    assert!(plain.len() == 1 && (plain[0].diffuse.unwrap()[1] - 0.216).abs() < 1e-3);
    assert!(painted.len() == 3 && painted.iter().all(|own| own.diffuse == Some([1.0; 3])));
    let bark = &images[painted[0].diffuse_texture.as_ref().unwrap()];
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
