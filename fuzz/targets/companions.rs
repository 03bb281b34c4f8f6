//! The readers of cpfg's companion files.

#![no_main]

use florigen_syntax::FileId;
use florigen_syntax::companions::*;
use florigen_syntax::reader::Reader;

fn read_text(kind: &str, reader: &mut Reader<'_>, file: FileId) {
    let (sources, text) = (&reader.sources, reader.sources.text(file));
    match kind {
        "v" => _ = view::View::parse(reader, file),
        "dat" => _ = background::parse(reader, file),
        "a" => _ = animation::Animation::parse(text),
        "panel" => _ = panel::sliders(text),
        "specifications" => _ = specifications::Specifications::parse(text),
        "s" => _ = surface::SurfaceFile::parse(sources, file),
        "ray" => _ = triangles::parse(sources, file),
        "con" => _ = contour::Contour::parse(sources, file).map(|contour| contour.outline(8)),
        "func" => _ = function::Function::parse(sources, file, 10).map(|function| function.value(0.3)),
        "fset" => _ = function::Function::parse_set(sources, file),
        "e" | "spec" => {
            let lines = environment::Lines(text);
            _ = (lines.program(), lines.number("radius"), lines.rounding().map(|own| own.map(|own| own.apply(1.5))));
        }
        _ => {}
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match florigen_fuzz::kind_and_content(input) {
        Some(("map", bytes)) => _ = colours::colour_map(bytes),
        Some(("mat", bytes)) => _ = colours::material_table(bytes),
        Some(("rgb", bytes)) => _ = sgi::decode(bytes),
        Some((kind, text)) => florigen_fuzz::read(text, |reader, file| read_text(kind, reader, file)),
        None => {}
    }
});
