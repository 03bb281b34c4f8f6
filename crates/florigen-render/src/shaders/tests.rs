//! Every variant of every shader, through the translator that wgpu uses for Metal and Direct3D 12.

use std::collections::{HashMap, HashSet};

use naga::back::{hlsl, msl, pipeline_constants};
use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Expression, Handle, ShaderStage, Statement, TypeInner};

use super::{Lighting, Primitive, Program, Variant};
use crate::Quality;
use crate::masks::Readout;
use crate::uniforms::MOST_LAMPS;

fn programs() -> Vec<Program> {
    use Primitive::*;
    let mut primitives = vec![Mesh, SkinnedMesh, Solid, Strip, Label, Backdrop, GroundShade, Ground, BlurRadii, Blur];
    primitives.extend([Blade { is_packed: false }, Blade { is_packed: true }, PliantSolid, Wood, ContactShade, Darken]);
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Bgra8UnormSrgb] {
        primitives.extend((1..=4).flat_map(|factor| [false, true].map(|is_red| Finish { factor, is_red, format })));
    }
    let lamps = (0..=MOST_LAMPS as u8).map(Lighting::Lamps);
    let mut variants = Vec::new();
    for lighting in [Lighting::SunAndSky, Lighting::Unlit, Lighting::ColourMap].into_iter().chain(lamps) {
        let images = [(false, false), (true, false), (true, true)];
        for ((textured, fading), veined) in images.into_iter().flat_map(|image| [(image, false), (image, true)]) {
            let plain = Variant { lighting, textured, fading, veined, ..Variant::default() };
            variants.push(Variant { shadow_pass: true, ..plain });
            variants
                .extend([Readout::Source, Readout::Depth].map(|readout| Variant { readout: Some(readout), ..plain }));
            for shadow_taps in [Quality::Draft, Quality::Normal, Quality::High].map(|quality| quality.shadows().1) {
                variants.extend([false, true].map(|clear_pass| Variant { shadow_taps, clear_pass, ..plain }));
            }
        }
    }
    // The wind changes only where vertices are, which does not depend on how they are lit.
    for flutters in [false, true] {
        let windy = Variant { sways: true, flutters, ..Variant::default() };
        variants.extend([windy, Variant { shadow_pass: true, ..windy }]);
    }
    let pairs =
        primitives.into_iter().flat_map(|one| variants.iter().map(move |variant| (one, variant.reduced_for(one))));
    let mut programs: Vec<_> =
        HashSet::<_>::from_iter(pairs).into_iter().map(|(one, variant)| Program::of(one, variant)).collect();
    // The viewer's own shader.
    let files = include_str!("../../../../shaders/image.wgsl");
    programs.push(Program {
        name: "image",
        files,
        vertex: "vertex",
        fragment: Some("fragment"),
        overrides: Vec::new(),
    });
    programs
}

fn parse(text: &str) -> (naga::Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(text).unwrap();
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    (module, info)
}

fn translate(module: &naga::Module, info: &ModuleInfo, stage: ShaderStage, entry: &str, program: &Program) {
    let place = format!("{entry} of {} with {:?}", program.name, program.overrides);
    let constants = program.overrides.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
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
    let mut modules = HashMap::new();
    let mut entries = HashSet::new();
    for program in programs() {
        let (module, info) = modules.entry(program.name).or_insert_with(|| parse(&program.text()));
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
        assert!(programs().iter().any(|program| program.files.contains(&text)), "{file:?}");
    }
}

/// The pointers that a block assigns through, or lends to a function that may.
fn written_pointers(block: &[Statement]) -> Vec<Handle<Expression>> {
    let of_statement = |statement: &Statement| match statement {
        Statement::Store { pointer, .. } => vec![*pointer],
        Statement::Call { arguments, .. } => arguments.clone(),
        Statement::Block(inner) => written_pointers(inner),
        Statement::If { accept, reject, .. } => [written_pointers(accept), written_pointers(reject)].concat(),
        Statement::Loop { body, continuing, .. } => [written_pointers(body), written_pointers(continuing)].concat(),
        Statement::Switch { cases, .. } => cases.iter().flat_map(|case| written_pointers(&case.body)).collect(),
        _ => Vec::new(),
    };
    block.iter().flat_map(of_statement).collect()
}

/// FXC keeps variables in registers, and can choose one at run time only from an array that stands alone. So it cannot
/// assign by a variable index to a matrix, to a vector, or to an array within a struct.
fn is_unaddressable(
    module: &naga::Module,
    (function, info): (&naga::Function, &FunctionInfo),
    mut pointer: Handle<Expression>,
) -> bool {
    let type_of = |expression: Handle<Expression>| info[expression].ty.inner_with(&module.types);
    if !matches!(type_of(pointer).pointer_space(), Some(AddressSpace::Function | AddressSpace::Private)) {
        return false;
    }
    let mut has_variable_index = false;
    while let access @ (&Expression::Access { base, .. } | &Expression::AccessIndex { base, .. }) =
        &function.expressions[pointer]
    {
        let is_variable = matches!(access, Expression::Access { .. });
        let container = type_of(base).pointer_base_type().unwrap();
        match container.inner_with(&module.types) {
            TypeInner::Matrix { .. } | TypeInner::Vector { .. } if is_variable => return true,
            TypeInner::Struct { .. } if has_variable_index => return true,
            _ => has_variable_index |= is_variable,
        }
        pointer = base;
    }
    false
}

/// The names of the functions with an assignment that FXC cannot compile. Direct3D 12 uses FXC unless DXC is installed.
fn refused_by_fxc(text: &str) -> Vec<String> {
    let (module, info) = parse(text);
    let helpers = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate().map(|(at, entry)| (&entry.function, info.get_entry_point(at)));
    let is_refused = |&(function, info): &(&naga::Function, &FunctionInfo)| {
        written_pointers(&function.body).into_iter().any(|pointer| is_unaddressable(&module, (function, info), pointer))
    };
    helpers.chain(entries).filter(is_refused).filter_map(|(function, _)| function.name.clone()).collect()
}

#[test]
fn no_shader_assigns_by_an_index_that_fxc_refuses() {
    let texts: HashMap<&str, String> = programs().into_iter().map(|program| (program.name, program.text())).collect();
    for (name, text) in texts {
        assert_eq!(refused_by_fxc(&text), [""; 0], "in {name}");
    }
}

#[test]
fn the_assignments_that_fxc_refuses_are_told_from_the_others() {
    for (statement, is_refused) in [
        ("matrix[i] = vector;", true),
        ("matrix[i].x = 1.0;", true),
        ("matrix[0][i] = 1.0;", true),
        ("if i > 1u { vector[i] += 1.0; }", true),
        ("holder.list[i] = vector;", true),
        ("clear(&matrix[i]);", true),
        ("matrix[1] = vector;", false),
        ("vector = matrix[i];", false),
        ("list[i].y = 1.0;", false),
    ] {
        let text = format!(
            "struct Holder {{ list: array<vec3f, 3> }}
            fn clear(vector: ptr<function, vec3f>) {{ *vector = vec3f(); }}
            fn tried() {{
                var matrix: mat3x3f; var vector: vec3f; var list: array<vec3f, 3>; var holder: Holder;
                for (var i = 0u; i < 3u; i++) {{ {statement} }}
            }}"
        );
        assert_eq!(!refused_by_fxc(&text).is_empty(), is_refused, "{statement}");
    }
}
