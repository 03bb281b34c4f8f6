//! The files beside a picture that say what each pixel shows: `X.parts.png`, `X.modules.png`, `X.depth.png`, `X.json`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use florigen_growth::{Diagnostic, Part, Parts};
use florigen_render::{Masks, Picture};
use florigen_scene::Projection;
use glam::{Mat3, Vec3};
use serde_json::{Value, json};

use super::still::png_to_io;
use crate::files::PendingFiles;
use crate::spreadsheet::id_text;

/// Gives each thing a colour of its own that is not black. It follows from a hash, and so is the same in every
/// picture, unless two things in one picture want it.
#[derive(Default)]
struct Colours(HashSet<u32>);

impl Colours {
    fn take(&mut self, hash: u64) -> [u8; 3] {
        let wanted = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as u32;
        let mut candidates = (0..1 << 24).map(|offset| (wanted + offset) & 0xff_ffff);
        let [_, colour @ ..] =
            candidates.find(|&candidate| candidate != 0 && self.0.insert(candidate)).unwrap_or(1).to_be_bytes();
        colour
    }
}

fn hash_of(name: &str) -> u64 {
    name.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// `path` is that of the picture, which shows the plant at `time`.
pub(super) fn write(
    masks: &Masks,
    parts: &Parts,
    time: f64,
    picture: &Picture,
    path: &Path,
    files: &mut PendingFiles,
) -> Result<(), Diagnostic> {
    let seen: Vec<Option<Part>> = masks.sources.iter().map(|source| parts.get((*source)?)).collect();
    let mut pixels = BTreeMap::<u64, (Part, usize)>::new();
    seen.iter().flatten().for_each(|part| pixels.entry(part.id).or_insert((*part, 0)).1 += 1);
    let mut of_modules = BTreeMap::<&str, usize>::new();
    pixels.values().for_each(|(part, count)| *of_modules.entry(part.name).or_default() += count);

    let mut taken_by_parts = Colours::default();
    let mut taken_by_modules = Colours::default();
    let part_colours: HashMap<u64, [u8; 3]> = pixels.keys().map(|&id| (id, taken_by_parts.take(id))).collect();
    let module_colours: HashMap<&str, [u8; 3]> =
        of_modules.keys().map(|&name| (name, taken_by_modules.take(hash_of(name)))).collect();
    let mut write_mask = |ending: &str, colour: &dyn Fn(&Part) -> [u8; 3]| {
        let bytes: Vec<u8> = seen.iter().flat_map(|part| part.as_ref().map_or([0; 3], colour)).collect();
        files.write(&path.with_extension(ending), |out| write_image(picture.size, png::ColorType::Rgb, &bytes, out))
    };
    write_mask("parts.png", &|part| part_colours[&part.id])?;
    write_mask("modules.png", &|part| module_colours[part.name])?;

    let depths = || masks.depths.iter().flatten().copied();
    let near = depths().reduce(f32::min).unwrap_or(0.0);
    let far = depths().reduce(f32::max).unwrap_or(0.0);
    let unit = f64::from(far - near).max(1e-9) / f64::from(u16::MAX - 1);
    let level = |depth: &Option<f32>| depth.map_or(0, |depth| (1.0 + f64::from(depth - near) / unit).round() as u16);
    let bytes: Vec<u8> = masks.depths.iter().flat_map(|depth| level(depth).to_be_bytes()).collect();
    files.write(&path.with_extension("depth.png"), |out| {
        write_image(picture.size, png::ColorType::Grayscale, &bytes, out)
    })?;

    let of_part = |(part, count): &(Part, usize)| {
        let id = id_text(part.id);
        let parent = part.parent.map(id_text);
        json!({ "colour": part_colours[&part.id], "id": id, "parent": parent, "module": part.name, "pixels": count })
    };
    let of_module =
        |(name, count): (&&str, &usize)| json!({ "colour": module_colours[name], "module": name, "pixels": count });
    let legend = json!({
        "version": 1,
        "time": time,
        "size": picture.size,
        "camera": camera(picture),
        "depth": { "offset": f64::from(near) - unit, "unit": unit },
        "modules": of_modules.iter().map(of_module).collect::<Vec<_>>(),
        "parts": pixels.values().map(of_part).collect::<Vec<_>>(),
    });
    files.write(&path.with_extension("json"), |out| writeln!(out, "{legend}"))
}

fn camera(picture: &Picture) -> Value {
    let camera = &picture.camera;
    let [width, height] = picture.size.map(|side| side as f32);
    let Mat3 { x_axis: right, y_axis: up, z_axis: back } = Mat3::from_quat(camera.world_from_camera);
    let eye: Vec3 = camera.target + back * camera.distance();
    let mut fields = json!({
        "eye": eye.to_array(),
        "right": right.to_array(),
        "up": up.to_array(),
        "forward": (-back).to_array(),
        "centre_pixels": [width / 2.0, height / 2.0],
    });
    let pixels_per_unit = height / 2.0 / camera.half_height;
    if camera.projection == Projection::Perspective {
        fields["projection"] = "perspective".into();
        fields["focal_pixels"] = (pixels_per_unit * camera.distance()).into();
    } else {
        fields["projection"] = "parallel".into();
        fields["pixels_per_unit"] = pixels_per_unit.into();
    }
    fields
}

/// A grey image has sixteen bits for each pixel, and a colour image eight for each channel.
fn write_image([width, height]: [u32; 2], colour: png::ColorType, bytes: &[u8], out: impl Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(colour);
    encoder.set_depth(if colour == png::ColorType::Grayscale { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
    let mut writer = encoder.write_header().map_err(png_to_io)?;
    writer.write_image_data(bytes).and_then(|()| writer.finish()).map_err(png_to_io)
}
