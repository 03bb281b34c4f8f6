//! Paints and their images in glTF's terms.

use std::collections::HashMap;
use std::io;

use florigen_scene::Scene;
use glam::Vec3;
use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{RgbImage, RgbaImage};
use serde_json::json;

use super::document::{Document, short};
use crate::bakery::{Bakery, has_holes, relief_of};
use crate::palette::{Ground, MaterialNames, Palette, Side};
use crate::surface::{linear, unit};

const UNLIT: &str = "KHR_materials_unlit";
const TRANSLUCENT: &str = "KHR_materials_diffuse_transmission";
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const JPEG_QUALITY: u8 = 92;
/// A smaller image is as short in PNG, and a model's own is never made lossy.
const LEAST_JPEG_TEXELS: usize = 4096;

pub(crate) struct Materials {
    bakery: Bakery,
    names: MaterialNames,
    known: HashMap<(usize, Side), usize>,
    /// For each of the bakery's images: the glTF texture, and whether it has holes.
    colours: HashMap<usize, (usize, bool)>,
    normal_maps: HashMap<Ground, usize>,
}

impl Materials {
    pub fn new(scene: &Scene) -> Self {
        Self {
            bakery: Bakery::new(scene),
            names: MaterialNames::new(scene),
            known: HashMap::new(),
            colours: HashMap::new(),
            normal_maps: HashMap::new(),
        }
    }

    /// The glTF material for one side of a paint, added at its first use.
    pub fn add(&mut self, palette: &Palette, number: usize, side: Side, document: &mut Document) -> io::Result<usize> {
        if let Some(&known) = self.known.get(&(number, side)) {
            return Ok(known);
        }
        let paint = &palette.paints[number];
        let finish = paint.finish(side);
        let image = self.bakery.number(paint, side);
        let colour = if image.is_some() { Vec3::ONE } else { linear(finish.diffuse) };
        // The usual match between a Blinn-Phong exponent and perceived roughness.
        let roughness = if finish.specular == Vec3::ZERO { 1.0 } else { (2.0 / (finish.shininess + 2.0)).powf(0.25) };
        let mut entry = json!({
            "name": self.names.add(paint.material.name, side),
            "doubleSided": side == Side::Both,
            "emissiveFactor": linear(finish.emission).to_array().map(short),
            "pbrMetallicRoughness": {
                "baseColorFactor": colour.extend(unit(finish.alpha)).to_array().map(short),
                "metallicFactor": 0,
                "roughnessFactor": short(unit(roughness)),
            },
        });
        let texture = image.map(|image| self.colour(image, document)).transpose()?;
        if let Some((index, has_holes)) = texture {
            entry["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": index });
            entry["alphaMode"] = if has_holes { "MASK" } else { "OPAQUE" }.into();
        }
        if finish.alpha < 1.0 {
            entry["alphaMode"] = "BLEND".into();
        }
        if let Some((ground, strength)) = relief_of(paint) {
            entry["normalTexture"] = json!({ "index": self.normal_map(ground, document)?, "scale": short(strength) });
        }
        // On screen, what passes through is added to what is reflected. Here it is taken from it.
        let passing = unit(0.6 * paint.material.translucency);
        let extension = match paint.ground {
            Ground::Line => Some((UNLIT, json!({}))),
            Ground::Sheet(_) if passing > 0.0 => {
                let mut fields = json!({
                    "diffuseTransmissionFactor": short(passing),
                    "diffuseTransmissionColorFactor": colour.to_array().map(short),
                });
                if let Some((index, _)) = texture {
                    fields["diffuseTransmissionColorTexture"] = json!({ "index": index });
                }
                Some((TRANSLUCENT, fields))
            }
            _ => None,
        };
        if let Some((name, fields)) = extension {
            entry["extensions"] = json!({ name: fields });
            document.extensions.insert(name);
        }
        Ok(*self.known.entry((number, side)).or_insert(document.add("materials", &entry)))
    }

    fn colour(&mut self, number: usize, document: &mut Document) -> io::Result<(usize, bool)> {
        if let Some(&known) = self.colours.get(&number) {
            return Ok(known);
        }
        let image = self.bakery.image(number);
        let of_model = self.bakery.texture(number);
        let texture = add_texture(&image, of_model.is_none(), of_model.is_none_or(|texture| texture.smooth), document)?;
        Ok(*self.colours.entry(number).or_insert((texture, has_holes(&image))))
    }

    fn normal_map(&mut self, ground: Ground, document: &mut Document) -> io::Result<usize> {
        if let Some(&known) = self.normal_maps.get(&ground) {
            return Ok(known);
        }
        let texture = add_texture(&self.bakery.normal_map(ground), true, true, document)?;
        Ok(*self.normal_maps.entry(ground).or_insert(texture))
    }
}

fn add_texture(image: &RgbaImage, may_be_lossy: bool, is_smooth: bool, document: &mut Document) -> io::Result<usize> {
    let mut bytes = Vec::new();
    let (encoded, kind) = if may_be_lossy && image.pixels().len() >= LEAST_JPEG_TEXELS {
        let opaque: RgbImage = image.convert();
        (opaque.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)), "image/jpeg")
    } else {
        (image.write_with_encoder(PngEncoder::new(&mut bytes)), "image/png")
    };
    encoded.map_err(io::Error::other)?;
    let image = json!({ "bufferView": document.view(&bytes, None)?, "mimeType": kind });
    let sampler = json!({ "magFilter": if is_smooth { LINEAR } else { NEAREST } });
    let texture = json!({ "source": document.add("images", &image), "sampler": document.add("samplers", &sampler) });
    Ok(document.add("textures", &texture))
}
