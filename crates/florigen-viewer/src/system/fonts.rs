//! The system's fonts, for the characters that the built-in ones lack.

use std::sync::{Arc, LazyLock};

use egui::{FallbackRequest, FontInsert, FontProvider};
use egui_system_font_provider::SystemFontProvider;

/// Listing the system's fonts takes time and memory, so it waits for the first character that needs them.
struct SystemFonts(LazyLock<SystemFontProvider>);

impl FontProvider for SystemFonts {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<FontInsert> {
        // The provider searches by script. Marks such as `、` and `（` belong to none, but are in every font that has
        // Chinese characters. egui passes over a font that turns out to lack the character.
        let chinese = FallbackRequest { cluster: "中", family: request.family };
        self.0.font_for(request).or_else(|| self.0.font_for(&chinese))
    }
}

pub(crate) fn fall_back_on_system_fonts(ctx: &egui::Context) {
    ctx.add_font_provider(Arc::new(SystemFonts(LazyLock::new(SystemFontProvider::new))));
}
