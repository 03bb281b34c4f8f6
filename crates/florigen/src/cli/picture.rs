//! The options that `render` and `record` share. The comments here are the program's help.

use clap::{Args, ValueEnum, value_parser};
use florigen_film::{Camerawork, Look, USUAL_LARGEST_SIDE};
use florigen_growth::{Aim, Colouring, Diagnostic};
use florigen_render::{Picture, Quality, Stereo};
use florigen_scene::{Backdrop, Projection};
use glam::Vec3;

use super::values;

#[derive(Args)]
#[command(next_help_heading = "Picture")]
pub(super) struct PictureOptions {
    /// Width and height in pixels, or one of: 720p, 1080p, 4k, square, upright
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size)]
    size: [u32; 2],
    /// What is behind the plant: studio, paper, black, or a colour such as '#203040'
    #[arg(long, value_parser = values::backdrop)]
    backdrop: Option<(Backdrop, Option<Vec3>)>,
    /// Leave the backdrop out
    #[arg(long)]
    transparent: bool,
    /// How depth is shown
    #[arg(long)]
    projection: Option<ProjectionName>,
    /// Look from this far round to the right
    #[arg(long, value_name = "DEGREES", value_parser = values::angle, allow_negative_numbers = true)]
    azimuth: Option<f32>,
    /// Look from this far above
    #[arg(long, value_name = "DEGREES", value_parser = values::angle, allow_negative_numbers = true)]
    elevation: Option<f32>,
    /// Magnify the framed plant
    #[arg(long, value_name = "FACTOR", value_parser = values::positive)]
    zoom: Option<f64>,
    /// Frame this module, with all that it carries: Flower, Flower:3 for the third, or a key
    #[arg(long, value_name = "NAME", value_parser = str::parse::<Aim>)]
    target: Option<Aim>,
    /// Depth of field: how soft things are before and behind the target; 1 is like a macro lens
    #[arg(long, value_name = "AMOUNT", default_value_t = 0.0, value_parser = values::up_to_ten)]
    aperture: f32,
    /// Sway the plant; 1 is a light breeze [default: the model's own]
    #[arg(long, value_name = "STRENGTH", value_parser = values::up_to_ten)]
    wind: Option<f32>,
    /// Write the step and the stage's name in a corner
    #[arg(long)]
    captions: bool,
    /// Beside each PNG picture, write masks by part and by module, depth, and a JSON file that explains them
    #[arg(long, conflicts_with = "stereo")]
    masks: bool,
    /// Light a cpfg model with sun and sky instead of its own lights
    #[arg(long)]
    natural_light: bool,
    /// Colour the plant by something other than its materials
    #[arg(long, alias = "color-by", value_name = "WHAT")]
    colour_by: Option<ColouringName>,
    /// Draw for two eyes
    #[arg(long, value_name = "HOW")]
    stereo: Option<StereoName>,
    /// Show each step as it is, with nothing in between
    #[arg(long)]
    whole_steps: bool,
    /// How fine shadows and edges are
    #[arg(long, default_value = "high")]
    quality: QualityName,
    /// Draw this many times larger, then reduce [default: 2 for a still, 1 for a film]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=4))]
    supersample: Option<u32>,
    /// Pixels along each side of a picture
    #[arg(long, value_name = "N", default_value_t = USUAL_LARGEST_SIDE, value_parser = value_parser!(u32).range(1..=i64::from(Picture::MAX_SIDE)), help_heading = "Limits")]
    max_side: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum ProjectionName {
    Perspective,
    Parallel,
}

#[derive(Clone, Copy, ValueEnum)]
enum ColouringName {
    Age,
    Order,
    Module,
    Stress,
}

#[derive(Clone, Copy, ValueEnum)]
enum StereoName {
    Anaglyph,
    SideBySide,
}

#[derive(Clone, Copy, ValueEnum)]
enum QualityName {
    Draft,
    Normal,
    High,
}

impl PictureOptions {
    pub fn size(&self) -> Result<[u32; 2], Diagnostic> {
        let [width, height] = self.size;
        let most = self.max_side;
        let message = || format!("a picture of {width}x{height} passes the limit of {most} pixels a side");
        let fault = || Diagnostic::error(message()).hint("ask for a smaller one, or raise the limit with --max-side");
        (width.max(height) <= most).then_some(self.size).ok_or_else(fault)
    }

    pub fn look(&self) -> Look {
        let mut look = Look::default();
        look.backdrop = self.backdrop.map(|(backdrop, _)| backdrop);
        look.backdrop_colour = self.backdrop.and_then(|(_, colour)| colour);
        look.wind = self.wind;
        look.projection = self.projection.map(|name| match name {
            ProjectionName::Perspective => Projection::Perspective,
            ProjectionName::Parallel => Projection::Parallel,
        });
        look.azimuth = self.azimuth;
        look.elevation = self.elevation;
        look.zoom = self.zoom.map(|zoom| zoom as f32);
        look.camerawork = self.target.clone().map_or(Camerawork::Whole, Camerawork::Module);
        look.aperture = self.aperture;
        look.captions = self.captions;
        look.masks = self.masks;
        look.natural_light = self.natural_light;
        look.colouring = match self.colour_by {
            None => Colouring::Materials,
            Some(ColouringName::Age) => Colouring::Age,
            Some(ColouringName::Order) => Colouring::Order,
            Some(ColouringName::Module) => Colouring::Module,
            Some(ColouringName::Stress) => Colouring::Stress,
        };
        look.stereo = self.stereo.map(|name| match name {
            StereoName::Anaglyph => Stereo::Anaglyph,
            StereoName::SideBySide => Stereo::SideBySide,
        });
        look.whole_steps = self.whole_steps;
        look.transparent = self.transparent;
        look.quality = match self.quality {
            QualityName::Draft => Quality::Draft,
            QualityName::Normal => Quality::Normal,
            QualityName::High => Quality::High,
        };
        look.supersampling = self.supersample;
        look
    }
}
