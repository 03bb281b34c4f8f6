//! The materials of OBJ files, with their images.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::{self, Write};

use florigen_scene::{Finish, Scene};
use glam::Vec3;
use image::{Rgba, RgbaImage};

use crate::bakery::{Bakery, has_holes, relief_of};
use crate::palette::{MaterialNames, Paint, Palette, Side};
use crate::surface::linear;

/// The materials that [`Obj::write_baked`](crate::Obj::write_baked) has used. All scenes of one model can share it.
pub struct Library {
    palette: Palette,
    bakery: Bakery,
    names: MaterialNames,
    /// The name of each side of a paint that is in use.
    used: BTreeMap<(usize, Side), String>,
}

impl Library {
    /// For the model that `scene` is of.
    pub fn new(scene: &Scene) -> Self {
        Self {
            palette: Palette::new(Palette::FINE),
            bakery: Bakery::new(scene),
            names: MaterialNames::new(scene),
            used: BTreeMap::new(),
        }
    }

    pub(super) fn name(&mut self, paint: Paint, side: Side) -> String {
        let number = self.palette.number(paint);
        let name = self.palette.paints[number].material.name;
        self.used.entry((number, side)).or_insert_with(|| self.names.add(name, side)).clone()
    }

    /// Writes the `.mtl` file. `keep` is given each image once, with a short name, and answers with its file's name.
    pub fn write(
        mut self,
        out: &mut impl Write,
        mut keep: impl FnMut(&str, &RgbaImage) -> io::Result<String>,
    ) -> io::Result<()> {
        let mut colours = BTreeMap::new();
        let mut reliefs = Vec::new();
        for (&(number, side), name) in &self.used {
            let paint = &self.palette.paints[number];
            let image = self.bakery.number(paint, side);
            // Some readers multiply an image by `Kd` and others replace it, so the image has all the colour.
            let finish = paint.finish(side);
            write_finish(out, name, finish, if image.is_some() { Vec3::ONE } else { finish.diffuse })?;
            if let Some(number) = image {
                if let Entry::Vacant(entry) = colours.entry(number) {
                    let image = self.bakery.image(number);
                    let mut lines = format!("map_Kd {}\n", keep(&format!("texture{}", number + 1), &image)?);
                    if has_holes(&image) {
                        lines += &format!("map_d {}\n", keep(&format!("cutout{}", number + 1), &cutout(image))?);
                    }
                    entry.insert(lines);
                }
                out.write_all(colours[&number].as_bytes())?;
            }
            if let Some((ground, strength)) = relief_of(paint) {
                if reliefs.iter().all(|(known, _)| *known != ground) {
                    let file = keep(&format!("normals{}", reliefs.len() + 1), &self.bakery.normal_map(ground))?;
                    reliefs.push((ground, file));
                }
                for (_, file) in reliefs.iter().filter(|(known, _)| *known == ground) {
                    writeln!(out, "map_Bump -bm {strength:.2} {file}")?;
                }
            }
        }
        Ok(())
    }
}

/// Blender reads the alpha of this, and most others its grey.
fn cutout(mut image: RgbaImage) -> RgbaImage {
    image.pixels_mut().for_each(|texel| *texel = Rgba([if texel[3] < 128 { 0 } else { 255 }; 4]));
    image
}

/// Blender takes the colours as linear.
pub(super) fn write_finish(out: &mut impl Write, name: &str, finish: &Finish, diffuse: Vec3) -> io::Result<()> {
    writeln!(out, "newmtl {name}")?;
    for (key, colour) in [("Ka", finish.ambient), ("Kd", diffuse), ("Ks", finish.specular), ("Ke", finish.emission)] {
        let Vec3 { x, y, z } = linear(colour);
        writeln!(out, "{key} {x:.4} {y:.4} {z:.4}")?;
    }
    writeln!(out, "Ns {}\nd {}\nillum 2", finish.shininess, finish.alpha)
}
