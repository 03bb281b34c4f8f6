//! Wavefront OBJ, with its material library.

use std::collections::BTreeSet;
use std::io::{self, Write};

use florigen_turtle::{LineStyle, Mesh, Scene, Vertex};
use glam::Vec3;

use crate::groups::{Names, groups};
use crate::surface;

/// A scene as an OBJ file, in the model's own coordinates.
pub struct Obj<'a> {
    scene: &'a Scene,
    towards_eye: Vec3,
    names: Names<'a>,
}

impl<'a> Obj<'a> {
    /// Ribbons, which turn to the camera on screen, face along `towards_eye`.
    pub fn new(scene: &'a Scene, towards_eye: Vec3) -> Self {
        Self { scene, towards_eye, names: Box::new(|_| None) }
    }

    /// Makes a group for each name that `names` gives to the scene's `source` numbers.
    pub fn grouped_by(self, names: impl Fn(u32) -> Option<&'a str> + 'a) -> Self {
        Self { names: Box::new(names), ..self }
    }

    /// Writes the geometry. `library` is the name of the file that [`Obj::write_materials`] fills.
    pub fn write(&self, out: &mut impl Write, library: &str) -> io::Result<()> {
        writeln!(out, "mtllib {library}")?;
        let (scene, mut part) = (self.scene, Mesh::default());
        let meshes = scene.organ_meshes();
        let mut writer = Writer { out, vertices: 0, material: None };
        for (name, group) in groups(scene, &self.names) {
            // In OBJ, a space starts another name, `#` a comment, and `\` joins lines.
            writeln!(writer.out, "g {}", name.replace(|ch: char| ch.is_whitespace() || "#\\".contains(ch), "_"))?;
            // Some readers forget the material at a new group.
            writer.material = None;
            for segment in &group.segments {
                part.clear();
                segment.tessellate(scene.line_style, self.towards_eye, &mut part);
                writer.mesh(&part)?;
                if scene.line_style == LineStyle::Pixel {
                    writer.line([segment.start, segment.end], segment.materials[0])?;
                }
            }
            for &(shape, instance) in &group.organs {
                part.clear();
                surface::place(&meshes.of(shape, instance, 0), instance, &mut part);
                writer.mesh(&part)?;
            }
            writer.mesh(&group.mesh(scene))?;
        }
        Ok(())
    }

    /// Writes the materials in use. `texture_file` names the image of each of [`Obj::textures`].
    pub fn write_materials(&self, out: &mut impl Write, texture_file: impl Fn(usize) -> String) -> io::Result<()> {
        for number in self.scene.used_materials() {
            let material = &self.scene.materials[number as usize];
            let finish = &material.front;
            writeln!(out, "newmtl material{number}")?;
            for (key, colour) in
                [("Ka", finish.ambient), ("Kd", finish.diffuse), ("Ks", finish.specular), ("Ke", finish.emission)]
            {
                writeln!(out, "{key} {:.4} {:.4} {:.4}", colour.x, colour.y, colour.z)?;
            }
            writeln!(out, "Ns {}\nd {}", finish.shininess, finish.alpha)?;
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

struct Writer<'a, W> {
    out: &'a mut W,
    vertices: usize,
    material: Option<u32>,
}

impl<W: Write> Writer<'_, W> {
    /// Every vertex has all three records, so that one number names it.
    fn vertex(&mut self, vertex: &Vertex) -> io::Result<()> {
        let p = vertex.position;
        let n = vertex.normal;
        let uv = vertex.uv;
        self.vertices += 1;
        writeln!(self.out, "v {} {} {}\nvt {:.4} {:.4}\nvn {:.4} {:.4} {:.4}", p.x, p.y, p.z, uv.x, uv.y, n.x, n.y, n.z)
    }

    fn select(&mut self, material: u32) -> io::Result<()> {
        if self.material.replace(material) == Some(material) {
            Ok(())
        } else {
            writeln!(self.out, "usemtl material{material}")
        }
    }

    fn mesh(&mut self, mesh: &Mesh) -> io::Result<()> {
        let first = self.vertices + 1;
        mesh.vertices.iter().try_for_each(|vertex| self.vertex(vertex))?;
        for triangle in &mesh.triangles {
            self.select(mesh.vertices[triangle[0] as usize].material)?;
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            writeln!(self.out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
        Ok(())
    }

    fn line(&mut self, ends: [Vec3; 2], material: u32) -> io::Result<()> {
        ends.iter().try_for_each(|&end| self.vertex(&Vertex::new(end, Vec3::Z, glam::Vec2::ZERO)))?;
        self.select(material)?;
        writeln!(self.out, "l {} {}", self.vertices - 1, self.vertices)
    }
}
