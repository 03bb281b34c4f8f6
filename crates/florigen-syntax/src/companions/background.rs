//! Background scenes: fixed objects drawn around the plant.

use glam::{Mat4, Vec3};

use super::colours::MaterialRecord;
use crate::cpfg::{Predefined, preprocess};
use crate::parse::{Letter, span_of, text_of};
use crate::reader::Reader;
use crate::{Diagnostic, FileId, Span};

pub struct Object {
    pub primitive: Primitive,
    pub world_from_object: Mat4,
    pub material: MaterialRecord,
}

pub enum Primitive {
    Sphere {
        radius: f32,
    },
    /// Along +y from the origin.
    Cone {
        base_radius: f32,
        top_radius: f32,
        height: f32,
    },
    /// From the origin to `size`.
    Box {
        size: Vec3,
    },
    /// Half of that box, cut along a diagonal.
    Prism {
        size: Vec3,
    },
    Polygon {
        vertices: Vec<Vec3>,
        normals: Vec<Vec3>,
    },
    QuadStrip {
        vertices: Vec<Vec3>,
    },
}

/// Unreadable entries are reported as warnings and skipped.
pub fn parse(reader: &mut Reader<'_>, file: FileId) -> Vec<Object> {
    let (text, _) = preprocess::run(reader, file, &Predefined::default());
    let mut objects = Vec::new();
    let mut material = MaterialRecord::default();
    let mut matrix = Mat4::IDENTITY;
    let mut saved = Vec::new();
    for (keyword, span, numbers) in entries(&text) {
        let vectors = || numbers.chunks_exact(3).map(Vec3::from_slice);
        let colour = |at: usize| Vec3::from_slice(&numbers[at..]);
        let mut place = |primitive| objects.push(Object { primitive, world_from_object: matrix, material });
        match (&*keyword, &numbers[..]) {
            ("sphere", &[radius, ..]) => place(Primitive::Sphere { radius }),
            ("cylinder", &[radius, height, ..]) => place(Primitive::Cone { base_radius: radius, top_radius: radius, height }),
            ("cone", &[base_radius, top_radius, height, ..]) => place(Primitive::Cone { base_radius, top_radius, height }),
            ("box", &[_, _, _, ..]) => place(Primitive::Box { size: colour(0) }),
            ("prism", &[_, _, _, ..]) => place(Primitive::Prism { size: colour(0) }),
            ("rectangle", &[a, b, ..]) => {
                let vertices = vec![Vec3::ZERO, Vec3::X * a, Vec3::new(a, b, 0.0), Vec3::Y * b];
                place(Primitive::Polygon { vertices, normals: Vec::new() });
            }
            ("polygon", _) => place(Primitive::Polygon { vertices: vectors().collect(), normals: Vec::new() }),
            ("polygonuv", _) => {
                place(Primitive::Polygon { vertices: vectors().step_by(2).collect(), normals: vectors().skip(1).step_by(2).collect() });
            }
            ("mesh", _) => place(Primitive::QuadStrip { vertices: vectors().collect() }),
            ("material", _) if numbers.len() >= 17 => {
                let [ambient, diffuse, specular, emission] = [0, 4, 8, 12].map(colour);
                material = MaterialRecord { alpha: numbers[7], ambient, diffuse, specular, emission, shininess: numbers[16] };
            }
            ("pushmatrix", _) => saved.push(matrix),
            ("popmatrix", _) => matrix = saved.pop().unwrap_or(matrix),
            ("translate", &[_, _, _, ..]) => matrix *= Mat4::from_translation(colour(0)),
            ("scale", &[_, _, _, ..]) => matrix *= Mat4::from_scale(colour(0)),
            ("rotate", &[degrees, _, _, _, ..]) => {
                matrix *= Mat4::from_axis_angle(colour(1).normalize_or(Vec3::Y), degrees.to_radians());
            }
            ("multmatrix", _) if numbers.len() >= 16 => matrix *= Mat4::from_cols_slice(&numbers),
            _ => reader.report(
                Diagnostic::warning(format!("`{keyword}` is unknown here or lacks numbers, and is skipped"))
                    .at(span)
                    .hint("a scene holds sphere, cylinder, cone, box, prism, rectangle, polygon, mesh, material and transforms"),
            ),
        }
    }
    objects
}

/// Each keyword with the numbers after it.
fn entries(text: &[Letter]) -> Vec<(String, Span, Vec<f32>)> {
    let mut entries: Vec<(String, Span, Vec<f32>)> = Vec::new();
    for word in text.split(|letter| letter.ch.is_whitespace() || ",;:".contains(letter.ch)) {
        let Some(span) = span_of(word) else { continue };
        match (text_of(word).parse::<f32>(), entries.last_mut()) {
            (Ok(number), Some((.., numbers))) if number.is_finite() => numbers.push(number),
            _ => entries.push((text_of(word).to_lowercase(), span, Vec::new())),
        }
    }
    entries
}
