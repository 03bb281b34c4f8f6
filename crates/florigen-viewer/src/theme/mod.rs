//! Colours, spacing and fonts.

mod glyphs;

use egui::{Color32, FontId, TextStyle, Theme, vec2};

pub(super) use self::glyphs::with_one_glyph_per_character;

pub(super) const ACCENT: Color32 = Color32::from_rgb(132, 196, 100);
pub(super) const ERROR: Color32 = Color32::from_rgb(255, 118, 108);
pub(super) const WARNING: Color32 = Color32::from_rgb(238, 188, 84);
pub(super) const EVENT: Color32 = Color32::from_rgb(90, 176, 255);
pub(super) const SHOT: Color32 = Color32::from_rgb(226, 150, 240);
pub(super) const TEXT: Color32 = Color32::from_rgb(218, 222, 214);
pub(super) const FAINT: Color32 = Color32::from_rgb(140, 150, 140);
pub(super) const PANEL: Color32 = Color32::from_rgb(36, 40, 38);
pub(super) const WELL: Color32 = Color32::from_rgb(24, 27, 26);

pub(super) fn install(ctx: &egui::Context) {
    crate::system::fall_back_on_system_fonts(ctx);
    ctx.set_theme(Theme::Dark);
    ctx.style_mut_of(Theme::Dark, |style| {
        let sizes =
            [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 11.5), (TextStyle::Heading, 18.0)];
        style.text_styles.extend(sizes.map(|(text_style, size)| (text_style, FontId::proportional(size))));
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(13.0));
        style.spacing.item_spacing = vec2(8.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.menu_margin = egui::Margin::same(10);
        style.spacing.interact_size.y = 22.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = WELL;
        visuals.error_fg_color = ERROR;
        visuals.warn_fg_color = WARNING;
        visuals.hyperlink_color = ACCENT;
        visuals.selection.bg_fill = Color32::from_rgb(62, 104, 54);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.widgets.noninteractive.fg_stroke.color = TEXT;
        visuals.widgets.inactive.fg_stroke.color = TEXT;
        visuals.slider_trailing_fill = true;
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
    });
}
