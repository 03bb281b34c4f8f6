//! Wavefront OBJ, with its material library.

mod library;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Write};

use florigen_scene::{Mesh, Scene, Vertex};
use glam::Vec3;

pub use self::library::Library;
use crate::groups::{Names, by_material, coarseness, groups};
use crate::palette::{Ground, MaterialNames, Paint, Side};
use crate::surface;

/// A scene as an OBJ file, in the model's own coordinates.
pub struct Obj<'a> {
    scene: &'a Scene,
    towards_eye: Vec3,
    names: Names<'a>,
    has_undersides: bool,
}

impl<'a> Obj<'a> {
    /// Ribbons, which turn to the camera on screen, face along `towards_eye`.
    pub fn new(scene: &'a Scene, towards_eye: Vec3) -> Self {
        Self { scene, towards_eye, names: Box::new(|_| None), has_undersides: true }
    }

    /// Makes a group for each name that `names` gives to the scene's `source` numbers.
    pub fn grouped_by(self, names: impl Fn(u32) -> Option<&'a str> + 'a) -> Self {
        Self { names: Box::new(names), ..self }
    }

    /// Sets whether [`Obj::write_baked`] adds a second sheet for an underside of another colour, as it does at first.
    pub fn with_undersides(self, has_undersides: bool) -> Self {
        Self { has_undersides, ..self }
    }

    /// Writes the geometry for materials that have veins, bark and undersides, and adds those to `library`.
    /// `library_file` is the name of the file that [`Library::write`] fills.
    pub fn write_baked(&self, out: &mut impl Write, library_file: &str, library: &mut Library) -> io::Result<()> {
        self.write_with(out, library_file, |number, ground| {
            let paint = Paint::new(self.scene.materials[number as usize], ground);
            paint.sides(self.has_undersides).iter().map(|&side| (side, library.name(paint, side))).collect()
        })
    }

    /// Writes the geometry for plain materials. `library` is the name of the file that [`Obj::write_materials`] fills.
    pub fn write(&self, out: &mut impl Write, library: &str) -> io::Result<()> {
        let names = self.plain_names();
        self.write_with(out, library, |number, _| vec![(Side::Both, names[&number].clone())])
    }

    /// The name of each of the scene's materials that is in use.
    fn plain_names(&self) -> BTreeMap<u32, String> {
        let mut names = MaterialNames::new(self.scene);
        let named = |number: u32| (number, names.add(self.scene.materials[number as usize].name, Side::Both));
        self.scene.used_materials().into_iter().map(named).collect()
    }

    fn write_with(
        &self,
        out: &mut impl Write,
        library: &str,
        sides: impl FnMut(u32, Ground) -> Sides,
    ) -> io::Result<()> {
        writeln!(out, "mtllib {library}")?;
        let scene = self.scene;
        let mut part = Mesh::default();
        let meshes = scene.organ_meshes();
        let mut writer = Writer { out, sides, known: HashMap::new(), vertices: 0, material: String::new() };
        for (name, group) in groups(scene, self.towards_eye, &self.names) {
            // In OBJ, a space starts another name, `#` a comment, and `\` joins lines.
            writeln!(writer.out, "g {}", name.replace(|ch: char| ch.is_whitespace() || "#\\".contains(ch), "_"))?;
            // Some readers forget the material at a new group.
            writer.material.clear();
            for stem in &group.stems {
                part.clear();
                stem.tessellate(scene.line_style, &mut part);
                writer.mesh(&part, stem.ground)?;
                if stem.ground == Ground::Line {
                    writer.line([stem.segment.start, stem.segment.end], stem.segment.materials[0])?;
                }
            }
            for &(shape, instance) in &group.organs {
                part.clear();
                surface::place(&meshes.of(shape, instance, coarseness(scene, shape)), instance, &mut part);
                writer.mesh(&part, Ground::Sheet(Some(shape)))?;
            }
            writer.mesh(&group.mesh(scene), Ground::Sheet(None))?;
        }
        Ok(())
    }

    /// Writes the materials that [`Obj::write`] uses. `texture_file` names the image of each of [`Obj::textures`].
    pub fn write_materials(&self, out: &mut impl Write, texture_file: impl Fn(usize) -> String) -> io::Result<()> {
        for (number, name) in self.plain_names() {
            let material = &self.scene.materials[number as usize];
            library::write_finish(out, &name, &material.front, material.front.diffuse)?;
            if let Some(texture) = usize::from(material.texture).checked_sub(1) {
                writeln!(out, "map_Kd {}", texture_file(texture))?;
            }
        }
        Ok(())
    }

    /// The positions in [`Scene::textures`] of those in use.
    pub fn textures(&self) -> BTreeSet<usize> {
        let numbers =
            self.scene.used_materials().into_iter().map(|number| self.scene.materials[number as usize].texture);
        numbers.filter_map(|texture| usize::from(texture).checked_sub(1)).collect()
    }
}

/// The sheets that a surface is written as, each with the name of its material.
type Sides = Vec<(Side, String)>;

struct Writer<'a, W, F> {
    out: &'a mut W,
    sides: F,
    known: HashMap<(u32, Ground), Sides>,
    vertices: usize,
    material: String,
}

impl<W: Write, F: FnMut(u32, Ground) -> Sides> Writer<'_, W, F> {
    /// Every vertex has all three records, so that one number names it.
    fn vertex(&mut self, vertex: &Vertex) -> io::Result<()> {
        let p = vertex.position;
        let n = vertex.normal;
        let uv = vertex.uv;
        self.vertices += 1;
        writeln!(self.out, "v {} {} {}\nvt {:.4} {:.4}\nvn {:.4} {:.4} {:.4}", p.x, p.y, p.z, uv.x, uv.y, n.x, n.y, n.z)
    }

    fn sides(&mut self, material: u32, ground: Ground) -> Sides {
        self.known.entry((material, ground)).or_insert_with(|| (self.sides)(material, ground)).clone()
    }

    fn select(&mut self, material: String) -> io::Result<()> {
        if self.material != material {
            writeln!(self.out, "usemtl {material}")?;
            self.material = material;
        }
        Ok(())
    }

    fn mesh(&mut self, mesh: &Mesh, ground: Ground) -> io::Result<()> {
        for (material, part) in by_material(mesh) {
            for (side, name) in self.sides(material, ground) {
                let sheet = surface::on_side(&part, side);
                let first = self.vertices + 1;
                sheet.vertices.iter().try_for_each(|vertex| self.vertex(vertex))?;
                self.select(name)?;
                for triangle in &sheet.triangles {
                    let [a, b, c] = triangle.map(|corner| first + corner as usize);
                    writeln!(self.out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, ends: [Vec3; 2], material: u32) -> io::Result<()> {
        ends.iter().try_for_each(|&end| self.vertex(&Vertex::new(end, Vec3::Z, glam::Vec2::ZERO)))?;
        self.sides(material, Ground::Line).into_iter().try_for_each(|(_, name)| self.select(name))?;
        writeln!(self.out, "l {} {}", self.vertices - 1, self.vertices)
    }
}
