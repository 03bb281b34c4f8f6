//! Binary glTF 2.0: a node for each group, and under it one for each organ.

pub(crate) mod document;
pub(crate) mod geometry;
pub(crate) mod materials;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use florigen_scene::{Mesh, Scene, Vertex};
use glam::Vec3;
use serde_json::{Value, json};

use self::document::{Document, short};
use self::materials::Materials;
use crate::bakery::relief_of;
use crate::groups::{Group, Names, by_material, coarseness, groups};
use crate::palette::{Ground, Paint, Palette, Side};
use crate::surface::{decompose, on_side, place};

/// Merged geometry is written in batches of about this size, which 16-bit indices can number.
const BATCH_VERTICES: usize = 60_000;

/// A scene as one `.glb` file that holds its textures, in the model's own coordinates.
pub struct Glb<'a> {
    scene: &'a Scene,
    towards_eye: Vec3,
    names: Names<'a>,
    has_undersides: bool,
}

impl<'a> Glb<'a> {
    /// Ribbons, which turn to the camera on screen, face along `towards_eye`.
    pub fn new(scene: &'a Scene, towards_eye: Vec3) -> Self {
        Self { scene, towards_eye, names: Box::new(|_| None), has_undersides: true }
    }

    /// Makes a node for each name that `names` gives to the scene's `source` numbers.
    pub fn grouped_by(self, names: impl Fn(u32) -> Option<&'a str> + 'a) -> Self {
        Self { names: Box::new(names), ..self }
    }

    /// Sets whether an underside of another colour is a second sheet, as it is at first.
    pub fn with_undersides(self, has_undersides: bool) -> Self {
        Self { has_undersides, ..self }
    }

    /// Writes the file. It fails if the file would pass the format's limit of 4 GB.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut builder = Builder {
            scene: self.scene,
            has_undersides: self.has_undersides,
            document: Document::default(),
            materials: Materials::new(self.scene),
            palette: Palette::new(Palette::FINE),
            paints: HashMap::new(),
            sheets: HashMap::new(),
            organs: HashMap::new(),
        };
        let groups = groups(self.scene, self.towards_eye, &self.names);
        let roots = groups.iter().map(|(name, group)| builder.group(name, group)).collect::<io::Result<Vec<_>>>()?;
        builder.document.write(&roots, out)
    }
}

struct Builder<'a> {
    scene: &'a Scene,
    has_undersides: bool,
    document: Document,
    materials: Materials,
    palette: Palette,
    /// The palette's number for each of the scene's materials on each ground.
    paints: HashMap<(u32, Ground), usize>,
    /// A shape's triangles of one material, stored once whatever they are painted in. The key ends
    /// with whether they are the underside, and whether they have tangents.
    sheets: HashMap<(usize, u32, bool, bool), Value>,
    /// The glTF mesh for a shape in a paint.
    organs: HashMap<(usize, usize), usize>,
}

/// Geometry that is merged, by what it is.
type Batches = Vec<(Ground, Mesh)>;

fn batch_for(batches: &mut Batches, ground: Ground) -> &mut Mesh {
    let is_open =
        |(batch_ground, mesh): &(Ground, Mesh)| *batch_ground == ground && mesh.vertices.len() < BATCH_VERTICES;
    let index = batches.iter().rposition(is_open).unwrap_or_else(|| {
        batches.push((ground, Mesh::default()));
        batches.len() - 1
    });
    &mut batches[index].1
}

impl Builder<'_> {
    fn group(&mut self, name: &str, group: &Group) -> io::Result<usize> {
        let scene = self.scene;
        let meshes = self.scene.organ_meshes();
        let mut batches = vec![(Ground::Sheet(None), group.mesh(scene))];
        let mut lines = BTreeMap::<u32, Vec<Vec3>>::new();
        for stem in &group.stems {
            stem.tessellate(scene.line_style, batch_for(&mut batches, stem.ground));
            if stem.ground == Ground::Line {
                lines.entry(stem.segment.materials[0]).or_default().extend([stem.segment.start, stem.segment.end]);
            }
        }
        let mut children = Vec::new();
        for &(shape, instance) in &group.organs {
            let Some((rotation, scale)) = decompose(instance).filter(|_| !scene.shapes[shape].is_pliant) else {
                let batch = batch_for(&mut batches, Ground::Sheet(Some(shape)));
                place(&meshes.of(shape, instance, coarseness(scene, shape)), instance, batch);
                continue;
            };
            let node = json!({
                "name": scene.shapes[shape].name,
                "mesh": self.organ(shape, instance.material)?,
                "translation": instance.position.to_array().map(short),
                "rotation": rotation.to_array().map(short),
                "scale": scale.to_array().map(short),
            });
            children.push(self.document.add("nodes", &node));
        }

        let mut primitives = Vec::new();
        for (material, ends) in lines {
            let lines = self.document.lines(&ends)?;
            let paint = self.paint(material, Ground::Line);
            primitives.push(self.painted(lines, paint, Side::Both)?);
        }
        for (ground, mut batch) in batches {
            batch.vertices.iter_mut().for_each(|vertex| vertex.material = self.paint(vertex.material, ground) as u32);
            for (number, part) in by_material(&batch) {
                let paint = self.palette.paints[number as usize];
                for &side in paint.sides(self.has_undersides) {
                    let triangles = self.document.triangles(&on_side(&part, side), relief_of(&paint).is_some())?;
                    primitives.push(self.painted(triangles, number as usize, side)?);
                }
            }
        }

        // glTF allows no empty list.
        let mut node = json!({ "name": name });
        if !primitives.is_empty() {
            node["mesh"] = self.document.add("meshes", &json!({ "name": name, "primitives": primitives })).into();
        }
        if !children.is_empty() {
            node["children"] = children.into();
        }
        Ok(self.document.add("nodes", &node))
    }

    fn organ(&mut self, shape: usize, material: u32) -> io::Result<usize> {
        let ground = Ground::Sheet(Some(shape));
        let inherited = self.paint(material, ground);
        if let Some(&known) = self.organs.get(&(shape, inherited)) {
            return Ok(known);
        }
        let mut primitives = Vec::new();
        for (material, part) in by_material(&self.scene.shapes[shape].mesh) {
            let number = if material == Vertex::INHERITED { inherited } else { self.paint(material, ground) };
            let paint = self.palette.paints[number];
            for &side in paint.sides(self.has_undersides) {
                let key @ (.., tangents) = (shape, material, side == Side::Back, relief_of(&paint).is_some());
                if !self.sheets.contains_key(&key) {
                    self.sheets.insert(key, self.document.triangles(&on_side(&part, side), tangents)?);
                }
                primitives.push(self.painted(self.sheets[&key].clone(), number, side)?);
            }
        }
        let mesh =
            self.document.add("meshes", &json!({ "name": self.scene.shapes[shape].name, "primitives": primitives }));
        self.organs.insert((shape, inherited), mesh);
        Ok(mesh)
    }

    fn paint(&mut self, material: u32, ground: Ground) -> usize {
        let number = || self.palette.number(Paint::new(self.scene.materials[material as usize], ground));
        *self.paints.entry((material, ground)).or_insert_with(number)
    }

    fn painted(&mut self, mut primitive: Value, paint: usize, side: Side) -> io::Result<Value> {
        primitive["material"] = self.materials.add(&self.palette, paint, side, &mut self.document)?.into();
        Ok(primitive)
    }
}
