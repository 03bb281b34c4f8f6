//! A family in a coat of paint, as a glTF mesh.

use std::collections::hash_map::Entry;
use std::io;

use florigen_scene::{Mesh, Scene};
use glam::{UVec2, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::families::Family;
use super::tracks::Looks;
use crate::bakery::relief_of;
use crate::glb::document::Document;
use crate::glb::materials::Materials;
use crate::groups::by_material;
use crate::palette::Side;
use crate::surface::{on_side, thickness};

/// A family, a coat, and the tiles of bark round it and along it.
pub(super) type Outfit = (usize, u32, UVec2);

/// The triangles of a family that have one of its materials, on one side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sheet {
    family: usize,
    material: u32,
    is_underside: bool,
}

pub(super) struct Meshes {
    materials: Materials,
    has_undersides: bool,
    known: FxHashMap<Outfit, Vec<usize>>,
    /// With the tiles, and whether it has tangents.
    sheets: FxHashMap<(Sheet, UVec2, bool), Value>,
    targets: FxHashMap<Sheet, Vec<Value>>,
}

impl Meshes {
    pub fn new(scene: &Scene, has_undersides: bool) -> Self {
        let (known, sheets, targets) = Default::default();
        Self { materials: Materials::new(scene), has_undersides, known, sheets, targets }
    }

    /// With morph targets, each primitive is a mesh of its own. Otherwise three.js gives the weights of one node to all
    /// that share its mesh.
    pub fn add(
        &mut self,
        outfit: Outfit,
        name: &str,
        looks: &Looks,
        document: &mut Document,
    ) -> io::Result<Vec<usize>> {
        if let Some(known) = self.known.get(&outfit) {
            return Ok(known.clone());
        }
        let (number, coat, tiles) = outfit;
        let family = &looks.families.all[number];
        let coat = &looks.coats[coat as usize];
        let mut base = family.base.clone();
        // Each vertex keeps its place in the family, for its targets.
        for (index, vertex) in (0..).zip(&mut base.vertices) {
            vertex.source = index;
            vertex.uv *= tiles.as_vec2();
        }
        let mut primitives = Vec::new();
        if base.triangles.is_empty() {
            let mut line = document.lines(&[Vec3::ZERO, Vec3::Y])?;
            line["material"] = self.materials.add(&looks.palette, coat[0], Side::Both, document)?.into();
            primitives.push(line);
        }
        for (material, part) in by_material(&base) {
            let paint = coat[(material as usize).min(coat.len() - 1)];
            let tangents = relief_of(&looks.palette.paints[paint]).is_some();
            for &side in looks.palette.paints[paint].sides(self.has_undersides) {
                let sheet = Sheet { family: number, material, is_underside: side == Side::Back };
                if let Entry::Vacant(entry) = self.sheets.entry((sheet, tiles, tangents)) {
                    entry.insert(document.triangles(&on_side(&part, side), tangents)?);
                }
                if let Entry::Vacant(entry) = self.targets.entry(sheet) {
                    entry.insert(targets(family, &part, sheet.is_underside, document)?);
                }
                let mut primitive = self.sheets[&(sheet, tiles, tangents)].clone();
                primitive["material"] = self.materials.add(&looks.palette, paint, side, document)?.into();
                if !self.targets[&sheet].is_empty() {
                    primitive["targets"] = self.targets[&sheet].clone().into();
                }
                primitives.push(primitive);
            }
        }
        let together = if family.blends().next().is_some() { 1 } else { usize::MAX };
        let meshes = primitives
            .chunks(together)
            .map(|chunk| document.add("meshes", &json!({ "name": name, "primitives": chunk })));
        Ok(self.known.entry(outfit).or_insert(meshes.collect()).clone())
    }
}

fn targets(family: &Family, part: &Mesh, is_underside: bool, document: &mut Document) -> io::Result<Vec<Value>> {
    let (depth, sign) = if is_underside { (thickness(part), -1.0) } else { (0.0, 1.0) };
    let mut targets = Vec::new();
    for blend in family.blends() {
        let changes = part.vertices.iter().map(|vertex| blend.change(vertex.source as usize));
        let (positions, normals): (Vec<Vec3>, Vec<Vec3>) =
            changes.map(|[position, normal]| (position - depth * normal, sign * normal)).unzip();
        targets.push(json!({ "POSITION": document.vectors(&positions)?, "NORMAL": document.vectors(&normals)? }));
    }
    Ok(targets)
}
