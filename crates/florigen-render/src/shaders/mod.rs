//! The shaders' text, and which of their entry points and constants draw each thing.

mod constants;

use crate::masks::Readout;

macro_rules! shader {
    ($($file:literal),+) => { concat!($(include_str!(concat!("../../../../shaders/", $file))),+) };
}

macro_rules! lit {
    ($($file:literal),+) => { shader!("common.wgsl", "sway.wgsl", "soft_shadow.wgsl", "shading.wgsl", $($file),+) };
}

/// How surfaces are lit. All but the first are cpfg's ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Lighting {
    #[default]
    SunAndSky,
    Unlit,
    ColourMap,
    /// It has so many lamps.
    Lamps(u8),
}

impl Lighting {
    /// The value of `LIGHTING` in `common.wgsl`.
    fn number(self) -> u32 {
        match self {
            Lighting::SunAndSky => 0,
            Lighting::Unlit => 1,
            Lighting::ColourMap => 2,
            Lighting::Lamps(_) => 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Mesh,
    /// The scene's own mesh in the wind.
    SkinnedMesh,
    /// These two are organs with forms of their own.
    Blade {
        is_packed: bool,
    },
    PliantSolid,
    Wood,
    Solid,
    Strip,
    FaintStrip,
    Label,
    Backdrop,
    GroundShade,
    Ground,
    /// The two passes of the shade where parts touch.
    ContactShade,
    Darken,
    /// The two passes of depth of field.
    BlurRadii,
    Blur,
    /// Copies a picture to its target, reduced by a factor, and perhaps into the red channel alone.
    Finish {
        factor: u32,
        is_red: bool,
        format: wgpu::TextureFormat,
    },
}

impl Primitive {
    pub fn is_filter(self) -> bool {
        matches!(self, Primitive::ContactShade | Primitive::Darken | Primitive::BlurRadii | Primitive::Blur)
    }

    fn is_mesh(self) -> bool {
        matches!(self, Primitive::Mesh | Primitive::SkinnedMesh | Primitive::Blade { .. } | Primitive::PliantSolid)
    }
}

/// The shaders' `override` constants, and the state that goes with them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub lighting: Lighting,
    pub textured: bool,
    /// Whether a material may show two images at once.
    pub fading: bool,
    pub veined: bool,
    pub wireframe: bool,
    /// Whether the wind moves it, and whether it is an organ that also flutters.
    pub sways: bool,
    pub flutters: bool,
    pub shadow_taps: u32,
    pub clear_pass: bool,
    pub shadow_pass: bool,
    pub samples: u32,
    pub readout: Option<Readout>,
    /// Whether a readout leaves out what can be seen through.
    pub skips_clear: bool,
}

impl Variant {
    pub fn is_classic(&self) -> bool {
        self.lighting != Lighting::SunAndSky
    }

    /// The same variant without what a primitive ignores, since each variant is a shader to compile.
    pub fn reduced_for(mut self, primitive: Primitive) -> Variant {
        self.textured &= primitive.is_mesh();
        self.fading &= self.textured;
        self.veined &= primitive.is_mesh() && !self.is_classic();
        self.wireframe &= matches!(primitive, Primitive::Mesh | Primitive::SkinnedMesh | Primitive::Solid);
        self.flutters &= self.sways && primitive.is_mesh() && primitive != Primitive::SkinnedMesh;
        if self.shadow_pass && self.is_classic() {
            self.lighting = Lighting::Unlit;
        }
        match primitive {
            Primitive::Wood => Variant { lighting: Lighting::SunAndSky, ..self },
            Primitive::Solid | Primitive::Strip | Primitive::FaintStrip => self,
            _ if primitive.is_mesh() => self,
            Primitive::Label => Variant { samples: self.samples, sways: self.sways, ..Variant::default() },
            _ => Variant { samples: self.samples, ..Variant::default() },
        }
    }
}

/// What a pipeline is compiled from.
pub(crate) struct Program {
    pub name: &'static str,
    /// The text of its files, one after another.
    files: &'static str,
    pub vertex: &'static str,
    /// A shadow needs none, unless a texture cuts holes in it.
    pub fragment: Option<&'static str>,
    /// The values of its `override` constants.
    pub overrides: Vec<(&'static str, f64)>,
}

impl Program {
    pub fn of(primitive: Primitive, variant: Variant) -> Program {
        const MESH: (&str, &str) = ("mesh", lit!("mesh.wgsl", "organ.wgsl"));
        const WOOD: (&str, &str) = ("wood", lit!("wood.wgsl"));
        const SEGMENT: (&str, &str) = ("segment", lit!("segment.wgsl"));
        const LABEL: (&str, &str) = ("label", shader!("common.wgsl", "sway.wgsl", "label.wgsl"));
        const SURROUNDINGS: (&str, &str) = ("surroundings", shader!("common.wgsl", "surroundings.wgsl"));
        const FINISH: (&str, &str) = ("finish", shader!("finish.wgsl"));
        const CONTACT: (&str, &str) = ("contact", shader!("contact.wgsl"));
        const LENS: (&str, &str) = ("lens", shader!("lens.wgsl"));
        let surface = if variant.veined { "veined" } else { "fragment" };
        let ((name, files), vertex, fragment) = match primitive {
            Primitive::Mesh => (MESH, "vertex", surface),
            Primitive::SkinnedMesh => (MESH, "skinned", surface),
            Primitive::Blade { .. } => (MESH, "blade", surface),
            Primitive::PliantSolid => (MESH, "solid", surface),
            Primitive::Wood => (WOOD, "vertex", "fragment"),
            Primitive::ContactShade => (CONTACT, "vertex", "measure"),
            Primitive::Darken => (CONTACT, "vertex", "darken"),
            Primitive::Solid => (SEGMENT, "solid", "fragment"),
            Primitive::Strip | Primitive::FaintStrip => (SEGMENT, "strip", "fragment"),
            Primitive::Label => (LABEL, "vertex", "fragment"),
            Primitive::Backdrop => (SURROUNDINGS, "whole_target", "backdrop"),
            Primitive::GroundShade => (SURROUNDINGS, "whole_target", "shade_ground"),
            Primitive::Ground => (SURROUNDINGS, "ground_corner", "ground"),
            Primitive::BlurRadii => (LENS, "vertex", "measure"),
            Primitive::Blur => (LENS, "vertex", "gather"),
            Primitive::Finish { .. } => (FINISH, "vertex", "fragment"),
        };
        let fragment = if variant.shadow_pass { variant.textured.then_some("cut_out") } else { Some(fragment) };
        Program { name, files, vertex, fragment, overrides: overrides(primitive, variant) }
    }

    /// The WGSL to compile: the constants that it shares with Rust, and then its files.
    pub fn text(&self) -> String {
        constants::declarations() + self.files
    }
}

fn overrides(primitive: Primitive, variant: Variant) -> Vec<(&'static str, f64)> {
    if let Primitive::Finish { factor, is_red, format } = primitive {
        return vec![("FACTOR", factor.into()), ("IS_RED", is_red.into()), ("TO_LINEAR", format.is_srgb().into())];
    }
    if primitive.is_filter() {
        return Vec::new();
    }
    let lamps = if let Lighting::Lamps(count) = variant.lighting { count } else { 0 };
    vec![
        ("LIGHTING", variant.lighting.number().into()),
        ("LAMP_COUNT", lamps.into()),
        ("TEXTURED", variant.textured.into()),
        ("FADING_IMAGES", variant.fading.into()),
        ("VEINED", variant.veined.into()),
        ("PACKED", (primitive == Primitive::Blade { is_packed: true }).into()),
        ("SWAYS", variant.sways.into()),
        ("FLUTTERS", variant.flutters.into()),
        ("SHADOW_TAPS", variant.shadow_taps.into()),
        ("CLEAR_PASS", variant.clear_pass.into()),
        ("SHADOW_PASS", variant.shadow_pass.into()),
        ("READOUT", variant.readout.map_or(0, |readout| readout as u8).into()),
        ("SKIPS_CLEAR", variant.skips_clear.into()),
    ]
}

#[cfg(test)]
mod surface_tests;
#[cfg(test)]
mod tests;
