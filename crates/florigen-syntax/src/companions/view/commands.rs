//! What each line of a view file sets.

use glam::Vec3;

use super::fields::{self, Fields};
use super::{LineStyle, Reference, RenderMode, Surface, View};
use crate::Span;
use crate::companions::words::{MAX_COUNT, leading_numbers};

const MAX_TROPISMS: usize = 10;
const MAX_SIDES: f32 = 256.0;

/// Commands that cpfg knows and that change nothing in Florigen.
const IGNORED: [&str; 14] = [
    "min zoom",
    "max zoom",
    "background color",
    "ambient light",
    "ps linecap",
    "cue range",
    "font",
    "winfont",
    "shadow map",
    "interpretation step",
    "rayshade objects",
    "rayshade scale",
    "backface culling",
    "antialiasing",
];

impl View {
    /// The error is a hint at what the line should hold.
    pub(super) fn apply(&mut self, name: &str, value: &str, span: Span) -> Result<(), &'static str> {
        let numbers = leading_numbers(value);
        let words: Vec<String> = value.split_whitespace().map(str::to_lowercase).collect();
        let word = words.first().map_or("", String::as_str);
        let number = || numbers.first().copied().ok_or("give a number");
        let vector = || numbers.first_chunk().map(|&xyz| Vec3::from_array(xyz)).ok_or("give three numbers: x,y,z");
        let switch = || match word {
            "on" | "1" => Ok(true),
            "off" | "0" => Ok(false),
            _ => Err("give `on` or `off`"),
        };
        match name {
            "angle increment" => self.angle_increment = number()?,
            "angle factor" => {
                self.angle_increment = Some(360.0 / number()?).filter(|a| a.is_finite()).ok_or("it cannot be 0")?
            }
            "initial color" => self.initial_colour = (number()? as u16, numbers.get(1).map(|&back| back as u16)),
            "color increment" => {
                self.colour_increment = [number()? as i32, numbers.get(1).map_or(1, |&back| back as i32)]
            }
            "initial line width" => {
                self.initial_width = number()?;
                self.line_style = match words.get(1).and_then(|word| word.chars().next()) {
                    Some('p') => LineStyle::Pixel,
                    Some('s') => LineStyle::Cylinder,
                    _ => LineStyle::Polygon,
                };
            }
            "line style" => {
                self.line_style = match word {
                    "pixel" => LineStyle::Pixel,
                    "polygon" => LineStyle::Polygon,
                    "cylinder" => LineStyle::Cylinder,
                    _ => self.line_style,
                };
            }
            "line width increment" => self.width_increment = number()?,
            "tapered lines" => self.tapered = switch()?,
            "initial scale" => self.initial_scale = number()?,
            "scale multiplier" => self.scale_multiplier = number()?,
            "contour sides" => self.sides = number()?.clamp(3.0, MAX_SIDES) as u32,
            "polygonization level" => self.sides = (number()?.trunc() + 1.0).exp2().clamp(3.0, MAX_SIDES) as u32,
            "twist of cylinders" => self.twist_cylinders = switch()?,
            "concave polygons" => self.concave_polygons = switch()?,
            "render mode" => {
                self.render_mode =
                    render_mode(word).ok_or("give filled, interpolated, flat, shaded, shadows or wireframe")?
            }
            "shade mode" => self.render_mode = shade_mode(number()? as u32).ok_or("give a number from 1 to 7")?,
            "z buffer" => self.z_buffer = switch()?,
            "projection" => self.perspective = word == "perspective",
            "viewpoint" => self.viewpoint = vector()?,
            "view reference point" => self.reference_point = vector()?,
            "twist" => self.twist_degrees = number()? / 10.0,
            "viewing angle" => self.viewing_angle = number()?,
            "scale factor" => self.scale_factor = Some(number()?).filter(|&factor| factor != 0.0).unwrap_or(1.0),
            "front distance" => self.front_distance = number()?,
            "back distance" => self.back_distance = number()?,
            "box" => {
                self.bounding_box =
                    Some(fields::bounding_box(&Fields::new(value)).ok_or("write `box: x: a,b y: a,b z: a,b`")?)
            }
            "light direction" => self.light_direction = vector()?,
            "diffuse reflection" => self.diffuse_reflection = number()?,
            "surface ambient" => self.surface_ambient = number()?,
            "surface diffuse" => self.surface_diffuse = number()?,
            "tropism direction" => self.tropism_direction = vector()?,
            "initial elasticity" => self.initial_elasticity = number()?,
            "elasticity increment" => self.elasticity_increment = number()?,
            "interpretation past %" => self.interpret_past_cut = switch()?,
            "tropism" | "torque" if self.tropisms.len() == MAX_TROPISMS => {
                return Err("at most ten tropisms and torques count");
            }
            "tropism" | "torque" => {
                self.tropisms
                    .push(fields::tropism(&Fields::new(value), name == "torque").ok_or("give a vector: `T: x y z`")?);
            }
            "environment display" => self.answers_shown_word = word == "before",
            "generate on view change" => self.follows_view = switch().unwrap_or(true).then_some(span),
            "blob" => self.blob = Some(span),
            "light" => self.lights.push(fields::light(&Fields::new(value))),
            "texture" => {
                self.textures.push(fields::texture(&Fields::new(value), span).ok_or("name the image: `F: file`")?)
            }
            _ => return self.name_file(name, value, span),
        }
        Ok(())
    }

    fn name_file(&mut self, name: &str, value: &str, span: Span) -> Result<(), &'static str> {
        let words: Vec<&str> = value.split_whitespace().collect();
        let file =
            |at: usize| words.get(at).map(|name| Reference { name: (*name).to_owned(), span }).ok_or("name the file");
        let numbers_from = |at: usize| leading_numbers(&words.get(at..).unwrap_or_default().join(" "));
        let samples = || numbers_from(1).first().map_or(0, |&samples| (samples as usize).min(MAX_COUNT));
        match name {
            "surface" | "line" => {
                let file = file(1)?;
                let numbers = numbers_from(2);
                let (precision, texture) = match numbers[..] {
                    [_, texture] => (None, texture),
                    [_, m, n] => (Some([m as u32, n as u32]), 0.0),
                    [_, m, n, texture, ..] => (Some([m as u32, n as u32]), texture),
                    _ => (None, 0.0),
                };
                let size = numbers.first().copied().filter(|&size| size > 0.0).unwrap_or(1.0);
                let letter = words[0].chars().next().unwrap_or_default();
                self.surfaces.push(Surface { letter, file, size, precision, texture: texture as u16 });
            }
            "tsurface" => {
                let size = numbers_from(2).first().copied().filter(|&size| size > 0.0).unwrap_or(1.0);
                let file = file(1)?;
                let letter = words[0].chars().next().unwrap_or_default();
                let texture = numbers_from(2).get(1).map_or(0, |&texture| texture as u16);
                self.triangle_surfaces.push(Surface { letter, file, size, precision: None, texture });
            }
            "contour" => {
                self.contours.push((*numbers_from(0).first().ok_or("write `contour: id file`")? as u16, file(1)?))
            }
            "function" => self.functions.push((file(0)?, samples())),
            "curve" => self.curves.push((file(0)?, samples())),
            "function set" => {
                self.function_set = Some(file(0)?);
                self.functions.clear();
            }
            "background scene" => self.background_scene = Some(file(0)?),
            _ if IGNORED.contains(&name) => {}
            _ => return Err("this is not a view command that Florigen knows"),
        }
        Ok(())
    }
}

fn render_mode(word: &str) -> Option<RenderMode> {
    Some(match word {
        "filled" | "fast" => RenderMode::Filled,
        "interpolated" => RenderMode::Interpolated,
        "flat" => RenderMode::Flat,
        "shaded" => RenderMode::Shaded,
        "shadows" => RenderMode::Shadows,
        "wireframe" => RenderMode::Wireframe,
        _ => return None,
    })
}

fn shade_mode(number: u32) -> Option<RenderMode> {
    Some(match number {
        1 => RenderMode::Filled,
        2 => RenderMode::Interpolated,
        3 | 6 => RenderMode::Shaded,
        4 | 5 | 7 => RenderMode::Wireframe,
        _ => return None,
    })
}
