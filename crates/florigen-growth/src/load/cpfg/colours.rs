//! A cpfg model's 512 colours, from its maps or its material tables.

use florigen_scene::{Finish, Material};
use florigen_syntax::Diagnostic;
use florigen_syntax::companions::colours::{self, MaterialRecord};
use florigen_syntax::reader::Reader;
use glam::Vec3;

use super::companions::Found;

const TABLE_SIZE: usize = 256;
const TABLES: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Map,
    Materials,
    /// No table could be read.
    Florigen,
}

pub(super) struct Colours {
    pub origin: Origin,
    pub materials: Vec<Material>,
}

pub(super) fn read(reader: &mut Reader<'_>, found: &Found) -> Colours {
    let mut tables: [Option<Vec<Material>>; TABLES] = Default::default();
    for (number, path) in &found.colour_tables {
        let table = reader.bytes(path).and_then(|bytes| {
            let table = match found.uses_materials {
                true => colours::material_table(&bytes).map(|records| records.iter().map(from_record).collect()),
                false => colours::colour_map(&bytes).map(|map| map.into_iter().map(plain).collect()),
            };
            table.map_err(|cause| Diagnostic::error(format!("{} cannot be read: {cause}", path.display())))
        });
        let table =
            reader.accept(table.map_err(|fault| fault.into_warning().hint("Florigen's own colours apply instead")));
        if let Some(slot) = tables.get_mut(number.wrapping_sub(1)) {
            *slot = table;
        }
    }
    let origin = match found.uses_materials {
        _ if tables.iter().all(Option::is_none) => Origin::Florigen,
        true => Origin::Materials,
        false => Origin::Map,
    };
    let mut stand_in: Vec<Material> =
        tables.iter().flatten().next().cloned().unwrap_or_else(|| (0..TABLE_SIZE).map(default_colour).collect());
    // This grey is cpfg's background where the first table is missing.
    stand_in[0] = plain(Vec3::splat(0.78));
    let mut materials: Vec<Material> =
        tables.into_iter().flat_map(|table| table.unwrap_or_else(|| stand_in.clone())).collect();
    for (entry, material) in materials.iter_mut().enumerate() {
        material.front.map_entries = [entry as f32, entry as f32, 0.0];
        material.back = material.front;
    }
    Colours { origin, materials }
}

fn plain(colour: Vec3) -> Material {
    Material::new(Finish::new(colour, 0.2))
}

pub(in crate::load) fn from_record(record: &MaterialRecord) -> Material {
    let mut finish = Finish::new(record.diffuse, 0.0);
    finish.ambient = record.ambient;
    finish.specular = record.specular;
    finish.emission = record.emission;
    finish.shininess = record.shininess;
    finish.alpha = record.alpha;
    Material::new(finish)
}

/// The colour of an entry when there is no table.
///
/// Models number either a few colours from 1, or ramps of 64; both get greens first and flowers later.
fn default_colour(entry: usize) -> Material {
    const COLOURS: [[u8; 3]; 8] = [
        [86, 110, 48],
        [72, 128, 46],
        [120, 160, 56],
        [226, 186, 52],
        [204, 72, 56],
        [190, 84, 150],
        [90, 120, 200],
        [122, 92, 56],
    ];
    let index = if entry < 32 { entry % COLOURS.len() } else { [7, 1, 0, 3][entry / 64] };
    plain(Vec3::from(COLOURS[index].map(f32::from)) / 255.0)
}
