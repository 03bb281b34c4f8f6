//! Surfaces of bicubic Bézier patches (`.s`).

use glam::Vec3;

use super::words::Words;
use crate::{Diagnostic, FileId, Sources};

pub struct SurfaceFile {
    /// Steps across rows and along a row.
    pub precision: Option<[u32; 2]>,
    pub patches: Vec<PatchRecord>,
    contact: Vec3,
    end: Vec3,
    heading: Vec3,
    up: Vec3,
    size: f32,
}

pub struct PatchRecord {
    pub points: [[Vec3; 4]; 4],
    /// The top and bottom colour-map entries, each with its diffuse share; 0 leaves the turtle's.
    pub colours: [(u16, f32); 2],
    /// Whether the patch names any neighbour to share normals with.
    pub has_neighbours: bool,
}

impl SurfaceFile {
    pub fn parse(sources: &Sources, file: FileId) -> Result<Self, Diagnostic> {
        let mut words =
            Words::new(sources, file, "a surface file has a header up to `SIZE:`, then patches of 16 points");
        for _ in 0..6 {
            words.number()?;
        }
        let mut precision = None;
        if words.eat("PRECISION") {
            precision = Some([labelled(&mut words, "S:")? as u32, labelled(&mut words, "T:")? as u32]);
        }
        let mut vector = |label: &str| -> Result<Vec3, Diagnostic> {
            words.expect(label)?;
            Ok(Vec3::new(labelled(&mut words, "X:")?, labelled(&mut words, "Y:")?, labelled(&mut words, "Z:")?))
        };
        let contact = vector("CONTACT POINT")?;
        let end = vector("END POINT")?;
        let heading = vector("HEADING")?;
        let up = vector("UP")?;
        let size = labelled(&mut words, "SIZE:")?;
        let mut patches = Vec::new();
        while !words.peek().is_empty() {
            patches.push(patch(&mut words)?);
        }
        Ok(Self { precision, patches, contact, end, heading, up, size })
    }

    /// A file's point as multiples of the turtle's left, heading and up, for a surface drawn at `size`.
    pub fn in_turtle_frame(&self, point: Vec3, size: f32) -> Vec3 {
        let heading = self.heading.normalize_or(Vec3::Y);
        let left = heading.cross(self.up.normalize_or(Vec3::Z));
        let offset = (point - self.contact) * size / if self.size == 0.0 { 1.0 } else { self.size };
        offset.x * left + offset.y * heading + offset.z * left.cross(heading)
    }

    pub fn end_point(&self, size: f32) -> Vec3 {
        self.in_turtle_frame(self.end, size)
    }
}

fn labelled(words: &mut Words<'_>, label: &str) -> Result<f32, Diagnostic> {
    words.expect(label)?;
    Ok(words.number()? as f32)
}

fn patch(words: &mut Words<'_>) -> Result<PatchRecord, Diagnostic> {
    words.word();
    words.rest_of_line();
    let mut side = |label: &str| Ok::<_, Diagnostic>((labelled(words, label)? as u16, labelled(words, "DIFFUSE:")?));
    let colours = [side("TOP COLOR:")?, side("BOTTOM COLOR:")?];
    let mut has_neighbours = false;
    for label in ["AL:", "A:", "AR:", "L:", "R:", "BL:", "B:", "BR:"] {
        words.expect(label)?;
        has_neighbours |= words.word() != "~";
    }
    let mut points = [[Vec3::ZERO; 4]; 4];
    for point in points.as_flattened_mut() {
        *point = Vec3::new(words.number()? as f32, words.number()? as f32, words.number()? as f32);
    }
    Ok(PatchRecord { points, colours, has_neighbours })
}
