//! The built-in models, as thumbnails by group.

use egui::{Align2, Color32, FontId, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use florigen_growth::gallery::{self, Entry};
use include_dir::{Dir, include_dir};

use super::embedded::Pictures;
use crate::command::{Command, Departure, FileCommand};
use crate::theme;

static THUMBNAILS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../assets/thumbnails");
const SIDE: f32 = 148.0;

#[derive(Default)]
pub(super) struct Gallery {
    thumbnails: Pictures,
}

impl Gallery {
    pub fn show(&mut self, ctx: &egui::Context, open: &mut bool, commands: &mut Vec<Command>) {
        if !*open {
            return;
        }
        let room = ctx.content_rect().size() - vec2(90.0, 150.0);
        let modal = egui::Modal::new(egui::Id::unique("gallery")).show(ctx, |ui| {
            let columns = (room.x / (SIDE + 8.0)).floor().clamp(1.0, 7.0);
            ui.set_width(columns * (SIDE + 8.0) + 8.0);
            egui::Sides::new().show(ui, |ui| ui.heading("Choose a model"), |ui| *open &= !ui.button("Close").clicked());
            ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
                for group in gallery::entries().chunk_by(|a, b| a.group == b.group) {
                    ui.add_space(6.0);
                    ui.label(egui::RichText::new(group[0].group).color(theme::ACCENT));
                    ui.horizontal_wrapped(|ui| {
                        for entry in group.iter().filter(|entry| self.tile(ui, entry)) {
                            commands.push(FileCommand::Leave(Departure::Open(entry.path())).into());
                            *open = false;
                        }
                    });
                }
            });
        });
        *open &= !modal.should_close();
    }

    fn tile(&mut self, ui: &mut Ui, entry: &Entry) -> bool {
        let (rect, response) = ui.allocate_exact_size(vec2(SIDE, SIDE + 22.0), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, entry.name));
        let picture = Rect::from_min_size(rect.min, vec2(SIDE, SIDE));
        if ui.is_rect_visible(rect)
            && let Some(texture) = self.thumbnails.get(ui.ctx(), &THUMBNAILS, &format!("{}.jpg", entry.name))
        {
            ui.painter().image(
                texture.id(),
                picture,
                Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        if response.hovered() || response.has_focus() {
            ui.painter().rect_stroke(picture, 0.0, Stroke::new(3.0, theme::ACCENT), StrokeKind::Inside);
        }
        ui.painter().text(
            rect.center_bottom(),
            Align2::CENTER_BOTTOM,
            entry.name,
            FontId::proportional(14.0),
            theme::TEXT,
        );
        response.on_hover_text(entry.summary).clicked()
    }
}
