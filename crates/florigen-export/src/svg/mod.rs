//! SVG: the plant as flat marks, painted from back to front.

mod mark;
mod outline;
mod plane;
mod stems;
mod surfaces;
mod view;

use std::io::{self, Write};

use florigen_scene::{Label, Scene};
use glam::{IVec2, Vec2, Vec3};

use self::mark::{Ink, Mark, UNITS, paths, snap, write_path};
pub use self::plane::flat_side;
pub use self::view::View;
use crate::stems::with_surfaces;

const LABEL_PIXELS: f32 = 13.0;
/// The width of a monospaced letter, as a share of its size.
const LETTER_WIDTH: f32 = 0.62;
const MARGIN_PIXELS: f32 = 8.0;

/// A scene as a vector drawing, cropped to what is drawn.
pub struct Svg<'a> {
    scene: &'a Scene,
    view: View,
    background: Option<Vec3>,
    is_shaded: bool,
    is_cropped: bool,
}

impl<'a> Svg<'a> {
    /// A shaded drawing with nothing behind it.
    pub fn new(scene: &'a Scene, view: View) -> Self {
        Self { scene, view, background: None, is_shaded: true, is_cropped: true }
    }

    /// Sets an sRGB colour to put behind the plant.
    pub fn background(self, background: Option<Vec3>) -> Self {
        Self { background, ..self }
    }

    /// Sets whether surfaces are darker as they turn from the light.
    pub fn shaded(self, is_shaded: bool) -> Self {
        Self { is_shaded, ..self }
    }

    /// Sets whether the page is cropped. The frames of a film need the whole view.
    pub fn cropped(self, is_cropped: bool) -> Self {
        Self { is_cropped, ..self }
    }

    /// Writes the file.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let scene = self.scene;
        let view = &self.view;
        let mut marks = surfaces::marks(scene, view, self.is_shaded);
        if plane::is_line_figure(scene) {
            marks.extend(scene.segments.iter().filter_map(|segment| stems::mark(scene, segment, None, view)));
        } else {
            marks.extend(
                with_surfaces(scene).filter_map(|(segment, wood)| stems::mark(scene, segment, wood.as_ref(), view)),
            );
        }
        let marks = in_painting_order(marks);
        let labels: Vec<_> = scene.labels.iter().filter_map(|label| Some((self.place(label)?, label))).collect();

        let (corner, size) = self.crop(&marks, &labels);
        let IVec2 { x, y } = corner;
        let IVec2 { x: width, y: height } = size;
        let pixels = size.as_vec2() / UNITS;
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}""#, pixels.x, pixels.y)?;
        writeln!(out, r#" viewBox="{x} {y} {width} {height}">"#)?;
        if let Some(colour) = self.background {
            let fill = Ink::new(colour, 1.0).hex();
            writeln!(
                out,
                r#"<rect id="background" x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#
            )?;
        }
        writeln!(out, r#"<g id="plant" fill="none" stroke-width="7" stroke-linecap="round" stroke-linejoin="round">"#)?;
        for path in paths(&marks) {
            write_path(path, out)?;
        }
        let size = LABEL_PIXELS * UNITS;
        writeln!(out, "</g>\n<g id=\"labels\" font-family=\"monospace\" font-size=\"{size}\" xml:space=\"preserve\">")?;
        for ([start, _], label) in labels {
            let at = snap(start);
            let fill = Ink::new(scene.materials[label.material as usize].front.diffuse, 1.0).hex();
            writeln!(out, r#"<text x="{}" y="{}" fill="{fill}">{}</text>"#, at.x, at.y, escape(&label.text))?;
        }
        writeln!(out, "</g>\n</svg>")
    }

    /// The start of a label's baseline and the opposite corner, if it shows.
    fn place(&self, label: &Label) -> Option<[Vec2; 2]> {
        let seen = self.view.seen(label.position);
        let start = self.view.on_page(seen);
        let end = start + Vec2::new(LETTER_WIDTH * label.text.chars().count() as f32, -1.0) * LABEL_PIXELS;
        (seen.z <= self.view.nearest() && self.view.shows(start.min(end), start.max(end))).then_some([start, end])
    }

    /// The corner and size of the part of the page that is drawn on, widened to hold whole labels.
    fn crop(&self, marks: &[Mark], labels: &[([Vec2; 2], &Label)]) -> (IVec2, IVec2) {
        let page = snap(self.view.size);
        let mut min = IVec2::MAX;
        let mut max = IVec2::MIN;
        for mark in marks {
            let reach = mark.width.unwrap_or(0) / 2;
            for &point in mark.runs.iter().flatten() {
                min = min.min((point - reach).max(IVec2::ZERO));
                max = max.max((point + reach).min(page));
            }
        }
        for corner in labels.iter().flat_map(|(corners, _)| corners.map(snap)) {
            min = min.min(corner);
            max = max.max(corner);
        }
        let margin = snap(Vec2::splat(MARGIN_PIXELS));
        if !self.is_cropped || min.cmpgt(max).any() {
            (IVec2::ZERO, page)
        } else {
            (min - margin, max - min + 2 * margin)
        }
    }
}

/// From back to front, but in the turtle's order wherever that looks the same, so that lines stay joined.
fn in_painting_order(marks: Vec<Mark>) -> Vec<Mark> {
    let mut numbered: Vec<(usize, Mark)> = marks.into_iter().enumerate().collect();
    // Rounded, since the marks of a flat figure differ in depth by rounding errors.
    numbered.sort_by_key(|(_, mark)| (mark.depth * UNITS).round() as i64);
    for alike in numbered.chunk_by_mut(|(_, one), (_, next)| one.joins(next)) {
        alike.sort_by_key(|&(number, _)| number);
    }
    numbered.into_iter().map(|(_, mark)| mark).collect()
}

/// Text as XML holds it. Control characters cannot be written at all.
fn escape(text: &str) -> String {
    let text = text.replace(|ch: char| ch.is_control() || matches!(ch, '\u{fffe}' | '\u{ffff}'), "");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
