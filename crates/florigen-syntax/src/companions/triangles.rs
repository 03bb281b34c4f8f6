//! The file of a `tsurface:`. After each word `triangle` come three lines of `x y z [nx ny nz [u v]]`.

use glam::{Vec2, Vec3};

use super::words::{Words, leading_numbers};
use crate::{Diagnostic, FileId, Sources};

pub struct Corner {
    pub position: Vec3,
    pub normal: Option<Vec3>,
    pub uv: Vec2,
}

pub fn parse(sources: &Sources, file: FileId) -> Result<Vec<[Corner; 3]>, Diagnostic> {
    let mut words = Words::new(sources, file, "after the word `triangle`, give three lines of `x y z`");
    let mut triangles = Vec::new();
    while !words.peek().is_empty() {
        if words.word() == "triangle" {
            triangles.push([corner(&mut words)?, corner(&mut words)?, corner(&mut words)?]);
        }
    }
    if triangles.is_empty() { Err(words.expected("`triangle`")) } else { Ok(triangles) }
}

fn corner(words: &mut Words<'_>) -> Result<Corner, Diagnostic> {
    let position = glam::DVec3::new(words.number()?, words.number()?, words.number()?).as_vec3();
    let rest = leading_numbers(words.rest_of_line());
    let normal = rest.first_chunk().and_then(|&normal| Vec3::from_array(normal).try_normalize());
    Ok(Corner { position, normal, uv: rest.get(3..5).map_or(Vec2::ZERO, Vec2::from_slice) })
}
