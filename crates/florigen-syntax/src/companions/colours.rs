//! Colour maps (`.map`) and material tables (`.mat`).

use glam::Vec3;

/// OpenGL's fixed-function material, with colours as stored: from 0 to 1, not linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaterialRecord {
    pub alpha: f32,
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub emission: Vec3,
    pub specular: Vec3,
    pub shininess: f32,
}

impl Default for MaterialRecord {
    fn default() -> Self {
        Self {
            alpha: 1.0,
            ambient: Vec3::ZERO,
            diffuse: Vec3::ONE,
            emission: Vec3::ZERO,
            specular: Vec3::ZERO,
            shininess: 0.0,
        }
    }
}

fn colour(bytes: &[u8]) -> Vec3 {
    Vec3::new(bytes[0].into(), bytes[1].into(), bytes[2].into()) / 255.0
}

/// 256 entries, or the reason why the bytes are not a colour map.
pub fn colour_map(bytes: &[u8]) -> Result<Vec<Vec3>, String> {
    match bytes.get(..768) {
        Some(bytes) => Ok(bytes.chunks_exact(3).map(colour).collect()),
        None => Err(format!("a colour map has 768 bytes, and this has {}", bytes.len())),
    }
}

/// 256 entries, or the reason why the bytes are not a material table.
pub fn material_table(bytes: &[u8]) -> Result<Vec<MaterialRecord>, String> {
    if bytes.len() < 15 {
        return Err(format!("a material takes 15 bytes, and this has {}", bytes.len()));
    }
    let mut table = vec![MaterialRecord::default(); 256];
    for record in bytes.chunks_exact(15) {
        table[usize::from(record[0])] = MaterialRecord {
            alpha: 1.0 - f32::from(record[1]) / 255.0,
            ambient: colour(&record[2..]),
            diffuse: colour(&record[5..]),
            emission: colour(&record[8..]),
            specular: colour(&record[11..]),
            shininess: record[14].min(128).into(),
        };
    }
    Ok(table)
}
