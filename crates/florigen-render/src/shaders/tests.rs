//! Every variant of every shader, through the translator that wgpu uses for Metal and Direct3D 12.

use std::collections::{HashMap, HashSet};

use naga::ShaderStage;
use naga::back::{hlsl, msl, pipeline_constants};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::{Lighting, Primitive, Program, Variant};
use crate::Quality;
use crate::masks::Readout;
use crate::uniforms::MOST_LAMPS;

fn programs() -> Vec<Program> {
    use Primitive::*;
    let mut primitives = vec![Mesh, Solid, Strip, Label, Backdrop, GroundShade, Ground, BlurRadii, Blur];
    primitives.extend([Blade { is_packed: false }, Blade { is_packed: true }, PliantSolid, Wood, ContactShade, Darken]);
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Bgra8UnormSrgb] {
        primitives.extend((1..=4).flat_map(|factor| [false, true].map(|is_red| Finish { factor, is_red, format })));
    }
    let lamps = (0..=MOST_LAMPS as u8).map(Lighting::Lamps);
    let mut variants = Vec::new();
    for lighting in [Lighting::SunAndSky, Lighting::Unlit, Lighting::ColourMap].into_iter().chain(lamps) {
        for (textured, veined) in [(false, false), (true, false), (false, true), (true, true)] {
            let plain = Variant { lighting, textured, veined, ..Variant::default() };
            variants.push(Variant { shadow_pass: true, ..plain });
            variants.extend([Readout::Source, Readout::Depth].map(|own| Variant { readout: Some(own), ..plain }));
            for shadow_taps in [Quality::Draft, Quality::Normal, Quality::High].map(|quality| quality.shadows().1) {
                variants.extend([false, true].map(|clear_pass| Variant { shadow_taps, clear_pass, ..plain }));
            }
        }
    }
    let pairs =
        primitives.into_iter().flat_map(|one| variants.iter().map(move |variant| (one, variant.reduced_for(one))));
    let mut programs: Vec<_> =
        HashSet::<_>::from_iter(pairs).into_iter().map(|(one, variant)| Program::of(one, variant)).collect();
    // The viewer's own shader.
    let text = include_str!("../../../../shaders/image.wgsl");
    programs.push(Program { name: "image", text, vertex: "vertex", fragment: Some("fragment"), constants: Vec::new() });
    programs
}

fn translate(module: &naga::Module, info: &ModuleInfo, stage: ShaderStage, entry: &str, program: &Program) {
    let place = format!("{entry} of {} with {:?}", program.name, program.constants);
    let constants = program.constants.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    let (module, info) =
        pipeline_constants::process_overrides(module, info, Some((stage, entry)), &constants).expect(&place);
    let entry_point = Some((stage, entry.to_owned()));

    // The versions of macOS 10.13, and of the compiler that comes with Windows.
    let options = msl::Options { lang_version: (2, 0), fake_missing_bindings: true, ..Default::default() };
    let pipeline = msl::PipelineOptions { entry_point: entry_point.clone(), ..Default::default() };
    let (metal, translated) = msl::write_string(&module, &info, &options, &pipeline).expect(&place);
    let [Ok(name)] = &translated.entry_point_names[..] else { panic!("{place}: {:?}", translated.entry_point_names) };
    assert!(metal.contains(&format!(" {name}(")), "{place}");

    let options =
        hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, fake_missing_bindings: true, ..Default::default() };
    let pipeline = hlsl::PipelineOptions { entry_point };
    let mut direct3d = String::new();
    let translated = hlsl::Writer::new(&mut direct3d, &options, &pipeline).write(&module, &info, None).expect(&place);
    let [Ok(name)] = &translated.entry_point_names[..] else { panic!("{place}: {:?}", translated.entry_point_names) };
    assert!(direct3d.contains(&format!(" {name}(")), "{place}");
}

#[test]
fn every_variant_translates_to_metal_and_hlsl() {
    let (mut modules, mut entries) = (HashMap::new(), HashSet::new());
    for program in programs() {
        let (module, info) = modules.entry(program.name).or_insert_with(|| {
            let module = naga::front::wgsl::parse_str(program.text).unwrap();
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
            (module, info)
        });
        for (stage, entry) in [(ShaderStage::Vertex, Some(program.vertex)), (ShaderStage::Fragment, program.fragment)] {
            if let Some(entry) = entry {
                translate(module, info, stage, entry, &program);
                entries.insert((program.name, entry));
            }
        }
    }
    // So that a new entry point or file cannot be left out.
    assert_eq!(entries.len(), modules.values().map(|(module, _)| module.entry_points.len()).sum::<usize>());
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../shaders")).unwrap() {
        let text = std::fs::read_to_string(file.as_ref().unwrap().path()).unwrap();
        assert!(programs().iter().any(|program| program.text.contains(&text)), "{file:?}");
    }
}
