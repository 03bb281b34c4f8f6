//! Binary glTF 2.0: a node for each group, and under it one for each organ.

mod document;
mod geometry;
mod materials;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use florigen_turtle::{Instance, LineStyle, Mesh, Scene, Vertex};
use glam::{Mat3, Quat, Vec3};
use serde_json::{Value, json};

use self::document::Document;
use self::materials::{Materials, Style};
use crate::groups::{Group, Names, by_material, groups};
use crate::surface;

/// Merged geometry is written in batches of about this size, which 16-bit indices can number.
const BATCH_VERTICES: usize = 60_000;

/// A scene as one `.glb` file that holds its textures, in the model's own coordinates.
pub struct Glb<'a> {
    scene: &'a Scene,
    towards_eye: Vec3,
    names: Names<'a>,
}

impl<'a> Glb<'a> {
    /// Ribbons, which turn to the camera on screen, face along `towards_eye`.
    pub fn new(scene: &'a Scene, towards_eye: Vec3) -> Self {
        Self { scene, towards_eye, names: Box::new(|_| None) }
    }

    /// Makes a node for each name that `names` gives to the scene's `source` numbers.
    pub fn grouped_by(self, names: impl Fn(u32) -> Option<&'a str> + 'a) -> Self {
        Self { names: Box::new(names), ..self }
    }

    /// Writes the file. It fails if the file would pass the format's limit of 4 GB.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut builder = Builder {
            scene: self.scene,
            towards_eye: self.towards_eye,
            document: Document::default(),
            materials: Materials::new(self.scene),
            shapes: HashMap::new(),
            organs: HashMap::new(),
        };
        let groups = groups(self.scene, &self.names);
        let roots = groups.iter().map(|(name, group)| builder.group(name, group)).collect::<io::Result<Vec<_>>>()?;
        builder.document.write(&roots, out)
    }
}

struct Builder<'a> {
    scene: &'a Scene,
    towards_eye: Vec3,
    document: Document,
    materials: Materials<'a>,
    /// Each shape's parts, stored once whatever materials they are drawn in.
    shapes: HashMap<usize, Vec<(u32, Mesh, Value)>>,
    /// The glTF mesh for a shape in a material.
    organs: HashMap<(usize, u32), usize>,
}

impl Builder<'_> {
    fn group(&mut self, name: &str, group: &Group) -> io::Result<usize> {
        let scene = self.scene;
        let mut primitives = Vec::new();
        let mut children = Vec::new();
        let (mut batch, mut lines) = (Mesh::default(), BTreeMap::<u32, Vec<Vec3>>::new());
        for segment in &group.segments {
            segment.tessellate(scene.line_style, self.towards_eye, &mut batch);
            if scene.line_style == LineStyle::Pixel {
                lines.entry(segment.materials[0]).or_default().extend([segment.start, segment.end]);
            }
            if batch.vertices.len() > BATCH_VERTICES {
                self.flush(&mut batch, false, &mut primitives)?;
            }
        }
        self.flush(&mut batch, false, &mut primitives)?;
        for (material, ends) in lines {
            let mut primitive = self.document.lines(&ends)?;
            primitive["material"] = self.materials.add(material, Style::Unlit, &mut self.document)?.into();
            primitives.push(primitive);
        }

        batch = group.mesh(scene);
        let meshes = scene.organ_meshes();
        for &(shape, instance) in &group.organs {
            let Some((rotation, scale)) = decompose(instance).filter(|_| !scene.shapes[shape].is_pliant) else {
                surface::place(&meshes.of(shape, instance, 0), instance, &mut batch);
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
        self.flush(&mut batch, true, &mut primitives)?;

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

    /// Moves a batch of merged geometry into the file.
    fn flush(&mut self, batch: &mut Mesh, shows_base: bool, primitives: &mut Vec<Value>) -> io::Result<()> {
        for (material, part) in by_material(batch) {
            let primitive = self.document.triangles(&part)?;
            primitives.push(self.paint(primitive, &part, material, shows_base)?);
        }
        batch.clear();
        Ok(())
    }

    fn organ(&mut self, shape: usize, material: u32) -> io::Result<usize> {
        if let Some(&known) = self.organs.get(&(shape, material)) {
            return Ok(known);
        }
        let parts = match self.shapes.remove(&shape) {
            Some(parts) => parts,
            None => by_material(&self.scene.shapes[shape].mesh)
                .map(|(own, part)| self.document.triangles(&part).map(|primitive| (own, part, primitive)))
                .collect::<io::Result<_>>()?,
        };
        let mut primitives = Vec::new();
        for (own, part, primitive) in &parts {
            let material = if *own == Vertex::INHERITED { material } else { *own };
            primitives.push(self.paint(primitive.clone(), part, material, true)?);
        }
        self.shapes.insert(shape, parts);
        let mesh =
            self.document.add("meshes", &json!({ "name": self.scene.shapes[shape].name, "primitives": primitives }));
        self.organs.insert((shape, material), mesh);
        Ok(mesh)
    }

    fn paint(&mut self, mut primitive: Value, part: &Mesh, number: u32, shows_base: bool) -> io::Result<Value> {
        let material = &self.scene.materials[number as usize];
        let mut style = Style::Plain;
        if shows_base && material.base_strength > 0.0 {
            let colour = |vertex| materials::linear(surface::with_base(material.front.diffuse, material, vertex));
            let colours: Vec<Vec3> = part.vertices.iter().map(colour).collect();
            primitive["attributes"]["COLOR_0"] = self.document.vectors(&colours)?.into();
            style = Style::Tinted;
        }
        primitive["material"] = self.materials.add(number, style, &mut self.document)?.into();
        Ok(primitive)
    }
}

/// An organ's rotation and scale. `None` if it is sheared, which a node cannot say, or flattened,
/// which would leave a reader with no normals.
fn decompose(instance: &Instance) -> Option<(Quat, Vec3)> {
    let Mat3 { x_axis, y_axis, z_axis } = instance.axes;
    let x = x_axis.try_normalize()?;
    let y = y_axis.try_normalize()?;
    let z = z_axis.try_normalize()?;
    let handedness = x.cross(y).dot(z).signum();
    let scale = Vec3::new(x_axis.length() * handedness, y_axis.length(), z_axis.length());
    let is_square = Vec3::new(x.dot(y), y.dot(z), z.dot(x)).abs().max_element() < 1e-4;
    is_square.then(|| (Quat::from_mat3(&Mat3::from_cols(x * handedness, y, z)).normalize(), scale))
}

/// Through text, so that a single-precision 0.1 is written as 0.1.
fn short(number: f32) -> f64 {
    number.to_string().parse().unwrap_or_default()
}
