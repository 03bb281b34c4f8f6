//! View commands with lettered fields, such as `tropism: T: 0 1 0 E: 0.1`.

use glam::Vec3;

use super::{Light, Reference, Texture, Tropism};
use crate::Span;
use crate::companions::words::leading_numbers;

pub(super) struct Fields(Vec<(char, String)>);

impl Fields {
    pub fn new(text: &str) -> Self {
        let mut fields: Vec<(char, String)> = Vec::new();
        for word in text.replace(':', ": ").replace(',', " ").split_whitespace() {
            // Real files sometimes forget the colon after a capital.
            let labels = word.len() == 2 && word.ends_with(':')
                || word.len() == 1 && word.starts_with(|c: char| c.is_ascii_uppercase());
            match (word.chars().next().filter(|_| labels), fields.last_mut()) {
                (Some(letter), _) => fields.push((letter.to_ascii_uppercase(), String::new())),
                (None, Some((_, value))) => *value += &format!("{word} "),
                (None, None) => {}
            }
        }
        Self(fields)
    }

    fn text(&self, letter: char) -> Option<&str> {
        self.0.iter().rfind(|(field, _)| *field == letter).map(|(_, value)| value.trim())
    }

    fn numbers<const N: usize>(&self, letter: char) -> Option<[f32; N]> {
        leading_numbers(self.text(letter)?).first_chunk().copied()
    }

    fn number(&self, letter: char) -> Option<f32> {
        self.numbers(letter).map(|[number]| number)
    }

    fn vector(&self, letter: char) -> Option<Vec3> {
        self.numbers(letter).map(Vec3::from_array)
    }
}

pub(super) fn bounding_box(fields: &Fields) -> Option<[Vec3; 2]> {
    let [x, y, z]: [[f32; 2]; 3] = [fields.numbers('X')?, fields.numbers('Y')?, fields.numbers('Z')?];
    Some([0, 1].map(|side| Vec3::new(x[side], y[side], z[side])))
}

pub(super) fn tropism(fields: &Fields, is_torque: bool) -> Option<Tropism> {
    Some(Tropism {
        is_torque,
        vector: fields.vector('T')?.normalize_or_zero() * fields.number('I').unwrap_or(1.0),
        angle: fields.number('A').unwrap_or(0.0),
        elasticity: fields.number('E').unwrap_or(0.0),
        step: fields.number('S').unwrap_or(0.0),
    })
}

pub(super) fn light(fields: &Fields) -> Light {
    let colour = |letter| fields.vector(letter).unwrap_or(Vec3::ONE);
    Light {
        place: fields.vector('V').or(fields.vector('O')).unwrap_or(Vec3::Z),
        is_point: fields.vector('V').is_none(),
        ambient: colour('A'),
        diffuse: colour('D'),
        specular: colour('S'),
        spot: fields.numbers('P').map(|[x, y, z, exponent, cutoff]| (Vec3::new(x, y, z), exponent, cutoff)),
    }
}

pub(super) fn texture(fields: &Fields, span: Span) -> Option<Texture> {
    let initial = |letter| fields.text(letter).and_then(|word| word.to_lowercase().chars().next());
    Some(Texture {
        file: Reference { name: fields.text('F').filter(|name| !name.is_empty())?.to_owned(), span },
        smooth: initial('H') == Some('l'),
        mode: initial('E').unwrap_or('m'),
        ratio: fields.number('R').filter(|&ratio| ratio > 0.0).unwrap_or(1.0),
        whole_surface: fields.text('S').is_some(),
    })
}
