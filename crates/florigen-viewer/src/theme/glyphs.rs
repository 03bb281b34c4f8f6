//! Keeping a text box's cursor true in every script.
//!
//! egui finds the character under the pointer by counting glyphs. It makes too many for words that are written from
//! right to left, and for letters that a font builds from parts. A click anywhere after one would edit the wrong place.

use std::sync::Arc;

use egui::Galley;

/// Drops the surplus glyphs from the count. The picture of the text does not change.
pub(crate) fn with_one_glyph_per_character(mut galley: Arc<Galley>) -> Arc<Galley> {
    let job = galley.job.clone();
    let mut characters = job.text.chars().filter(|&ch| ch != '\n').peekable();
    let glyph_count: usize = galley.rows.iter().map(|row| row.glyphs.len()).sum();
    if job.text.is_ascii() || glyph_count <= characters.clone().count() {
        return galley;
    }
    for row in &mut Arc::make_mut(&mut galley).rows {
        // Each stretch of other scripts keeps as many glyphs as it has characters, so ASCII stays in step.
        Arc::make_mut(&mut row.row)
            .glyphs
            .retain(|glyph| characters.next_if(|&ch| ch == glyph.chr || !ch.is_ascii()).is_some());
    }
    galley
}

#[test]
fn every_ascii_character_is_found_at_its_own_index() {
    let ctx = egui::Context::default();
    super::install(&ctx);
    let mut output = ctx.run_ui(Default::default(), |ui| {
        for text in ["/* עץ גדול */ F", "/* شجرة كبيرة */ F(x) /* ورقة", "/* น้ำ கொடி 葉 e\u{301} */ F", "ע"]
        {
            for width in [50.0, f32::INFINITY] {
                let font = egui::FontId::monospace(13.0);
                let galley = ui.fonts_mut(|fonts| fonts.layout(text.to_owned(), font, egui::Color32::WHITE, width));
                let galley = with_one_glyph_per_character(galley);
                let counted: Vec<char> =
                    galley.rows.iter().flat_map(|row| &row.glyphs).map(|glyph| glyph.chr).collect();
                assert_eq!(counted.len(), text.chars().count(), "{text}");
                assert!(text.chars().zip(counted).all(|(ch, glyph)| ch == glyph || !ch.is_ascii()), "{text}");
            }
        }
    });
    output.textures_delta.clear();
}
