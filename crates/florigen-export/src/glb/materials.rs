//! The scene's materials and textures in glTF's terms.

use std::collections::HashMap;
use std::io;

use florigen_turtle::{Scene, TextureMode};
use glam::Vec3;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use serde_json::json;

use super::document::{Document, UNLIT};
use crate::surface::{byte, textured, unit};

const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Style {
    Plain,
    /// The vertices carry the colour.
    Tinted,
    /// For pixel lines.
    Unlit,
}

pub(super) struct Materials<'a> {
    scene: &'a Scene,
    known: HashMap<(u32, Style), usize>,
    /// For a texture and the colour under it: the glTF texture, and whether it has holes.
    textures: HashMap<(usize, [u8; 3]), (usize, bool)>,
}

impl<'a> Materials<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, known: HashMap::new(), textures: HashMap::new() }
    }

    /// The glTF material for one of the scene's, added at its first use.
    pub fn add(&mut self, number: u32, style: Style, document: &mut Document) -> io::Result<usize> {
        if let Some(&known) = self.known.get(&(number, style)) {
            return Ok(known);
        }
        let material = &self.scene.materials[number as usize];
        let finish = &material.front;
        let mut colour = if style == Style::Tinted { Vec3::ONE } else { finish.diffuse };
        // The usual match between a Blinn-Phong exponent and perceived roughness.
        let roughness = if finish.specular == Vec3::ZERO { 1.0 } else { (2.0 / (finish.shininess + 2.0)).powf(0.25) };
        let mut own = json!({
            "name": format!("material{number}"),
            "doubleSided": true,
            "emissiveFactor": linear(finish.emission).to_array(),
            "pbrMetallicRoughness": { "metallicFactor": 0, "roughnessFactor": unit(roughness) },
        });
        if style == Style::Unlit {
            (own["extensions"], document.uses_unlit) = (json!({ UNLIT: {} }), true);
        } else if let Some(texture) = usize::from(material.texture).checked_sub(1) {
            // glTF only multiplies, so the colour that shows through a decal goes into its image.
            let is_decal = self.scene.textures[texture].mode == TextureMode::Decal;
            let under = if is_decal { std::mem::replace(&mut colour, Vec3::ONE) } else { Vec3::ONE };
            let (index, has_holes) = self.texture(texture, under, document)?;
            own["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": index });
            if has_holes {
                own["alphaMode"] = "MASK".into();
            }
        }
        own["pbrMetallicRoughness"]["baseColorFactor"] = json!(linear(colour).extend(unit(finish.alpha)).to_array());
        if finish.alpha < 1.0 {
            own["alphaMode"] = "BLEND".into();
        }
        Ok(*self.known.entry((number, style)).or_insert(document.add("materials", &own)))
    }

    fn texture(&mut self, number: usize, under: Vec3, document: &mut Document) -> io::Result<(usize, bool)> {
        let key = (number, under.to_array().map(byte));
        if let Some(&known) = self.textures.get(&key) {
            return Ok(known);
        }
        let texture = &self.scene.textures[number];
        let texels = texture.rgba.as_chunks().0.iter();
        let texels: Vec<[u8; 4]> =
            texels.map(|&texel| textured(under, texel, texture.mode).to_array().map(byte)).collect();
        let ([width, height], mut png) = (texture.size, Vec::new());
        if texels.len() != width as usize * height as usize {
            return Err(io::Error::other("a texture's size does not match its texels"));
        }
        PngEncoder::new(&mut png)
            .write_image(texels.as_flattened(), width, height, ExtendedColorType::Rgba8)
            .map_err(io::Error::other)?;
        let image = json!({ "bufferView": document.view(&png, None)?, "mimeType": "image/png" });
        let sampler = json!({ "magFilter": if texture.smooth { LINEAR } else { NEAREST } });
        let own = json!({ "source": document.add("images", &image), "sampler": document.add("samplers", &sampler) });
        let has_holes = texels.iter().any(|texel| texel[3] < 128);
        Ok(*self.textures.entry(key).or_insert((document.add("textures", &own), has_holes)))
    }
}

pub(super) fn linear(srgb: Vec3) -> Vec3 {
    srgb.map(|value| unit(if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }))
}
