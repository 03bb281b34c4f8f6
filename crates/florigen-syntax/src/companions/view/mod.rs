//! View files (`.v`): the turtle's settings, the camera, and the names of other companions.

mod commands;
mod fields;

use glam::Vec3;

use crate::cpfg::{Predefined, preprocess};
use crate::parse::{span_of, text_of};
use crate::reader::Reader;
use crate::{Diagnostic, FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStyle {
    Pixel,
    Polygon,
    Cylinder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RenderMode {
    Filled,
    Interpolated,
    Flat,
    Shaded,
    Shadows,
    Wireframe,
}

/// A file that a view file names, and the line that names it.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Tropism {
    pub is_torque: bool,
    pub vector: Vec3,
    pub angle: f32,
    pub elasticity: f32,
    pub step: f32,
}

#[derive(Clone, Debug)]
pub struct Light {
    /// A position, or the direction towards the light.
    pub place: Vec3,
    pub is_point: bool,
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
    /// A spotlight's direction, exponent and cut-off angle.
    pub spot: Option<(Vec3, f32, f32)>,
}

#[derive(Clone, Debug)]
pub struct Surface {
    pub letter: char,
    pub file: Reference,
    pub size: f32,
    pub precision: Option<[u32; 2]>,
    pub texture: u16,
}

#[derive(Clone, Debug)]
pub struct Texture {
    pub file: Reference,
    pub smooth: bool,
    /// `m` to modulate, `d` for a decal or `b` to blend.
    pub mode: char,
    pub ratio: f32,
    pub whole_surface: bool,
}

#[derive(Clone, Debug)]
pub struct View {
    pub angle_increment: f32,
    pub initial_colour: (u16, Option<u16>),
    pub colour_increment: [i32; 2],
    pub initial_width: f32,
    pub width_increment: f32,
    pub line_style: LineStyle,
    pub tapered: bool,
    pub initial_scale: f32,
    pub scale_multiplier: f32,
    pub sides: u32,
    pub twist_cylinders: bool,
    pub concave_polygons: bool,
    pub render_mode: RenderMode,
    pub z_buffer: bool,
    pub perspective: bool,
    pub viewpoint: Vec3,
    pub reference_point: Vec3,
    pub twist_degrees: f32,
    pub viewing_angle: f32,
    pub scale_factor: f32,
    pub front_distance: f32,
    pub back_distance: f32,
    pub bounding_box: Option<[Vec3; 2]>,
    pub light_direction: Vec3,
    pub diffuse_reflection: f32,
    pub surface_ambient: f32,
    pub surface_diffuse: f32,
    pub tropism_direction: Vec3,
    pub initial_elasticity: f32,
    pub elasticity_increment: f32,
    pub interpret_past_cut: bool,
    pub tropisms: Vec<Tropism>,
    pub lights: Vec<Light>,
    pub surfaces: Vec<Surface>,
    pub triangle_surfaces: Vec<Surface>,
    /// Whether the environment answers the word that is shown, and not only the one that is about to be rewritten.
    pub answers_shown_word: bool,
    /// The lines that ask for two things that Florigen does not do.
    follows_view: Option<Span>,
    blob: Option<Span>,
    pub contours: Vec<(u16, Reference)>,
    /// Each file comes with its number of samples, or 0.
    pub functions: Vec<(Reference, usize)>,
    pub function_set: Option<Reference>,
    pub curves: Vec<(Reference, usize)>,
    pub textures: Vec<Texture>,
    pub background_scene: Option<Reference>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            angle_increment: 45.0,
            initial_colour: (128, None),
            colour_increment: [1, 1],
            initial_width: 1.0,
            width_increment: 0.0,
            line_style: LineStyle::Pixel,
            tapered: true,
            initial_scale: 1.0,
            scale_multiplier: 1.0,
            sides: 8,
            twist_cylinders: false,
            concave_polygons: false,
            render_mode: RenderMode::Filled,
            z_buffer: true,
            perspective: false,
            viewpoint: Vec3::Z,
            reference_point: Vec3::ZERO,
            twist_degrees: 0.0,
            viewing_angle: 45.0,
            scale_factor: 1.0,
            front_distance: -100_000.0,
            back_distance: 100_000.0,
            bounding_box: None,
            light_direction: Vec3::X,
            diffuse_reflection: 10.0,
            surface_ambient: 0.15,
            surface_diffuse: 0.75,
            tropism_direction: Vec3::Y,
            initial_elasticity: 0.0,
            elasticity_increment: 0.0,
            interpret_past_cut: true,
            tropisms: Vec::new(),
            lights: Vec::new(),
            surfaces: Vec::new(),
            triangle_surfaces: Vec::new(),
            answers_shown_word: false,
            follows_view: None,
            blob: None,
            contours: Vec::new(),
            functions: Vec::new(),
            function_set: None,
            curves: Vec::new(),
            textures: Vec::new(),
            background_scene: None,
        }
    }
}

impl View {
    /// A line that cannot be read is reported as a warning and skipped, as in cpfg.
    pub fn parse(reader: &mut Reader<'_>, file: FileId) -> Self {
        let (text, _) = preprocess::run(reader, file, &Predefined::default());
        let mut view = View::default();
        for line in text.split(|letter| letter.ch == '\n') {
            let Some(span) = span_of(line) else { continue };
            let text = text_of(line);
            let (name, value) = text.split_once(':').unwrap_or((&text, ""));
            let name = name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            if let Err(hint) = view.apply(&name, value.trim(), span) {
                reader.report(
                    Diagnostic::warning(format!("`{name}` cannot be read here, and is skipped")).at(span).hint(hint),
                );
            }
        }
        let unsupported = [
            (
                view.follows_view,
                "the plant is not derived again when the view turns",
                "it keeps the form that it has at first",
            ),
            (view.blob, "`blob` environments are not supported", "the plant grows as if the blob were not there"),
        ];
        for (span, message, hint) in unsupported.into_iter().filter(|(span, ..)| span.is_some()) {
            reader.report(Diagnostic::warning(message).at(span).hint(hint));
        }
        view
    }
}
