//! The manual's pages, under F1.

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Frame, Label, RichText, ScrollArea, Ui, vec2};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use crate::viewer::state::State;
use crate::viewer::theme;

macro_rules! page {
    ($title:literal, $file:literal) => {
        ($title, include_str!(concat!("../../../../../docs/", $file)))
    };
}

const PAGES: [(&str, &str); 6] = [
    page!("Keys", "viewer.md"),
    page!("Language", "language.md"),
    page!("Turtle", "turtle.md"),
    page!("Interaction", "interaction.md"),
    page!("Mechanics", "mechanics.md"),
    page!("Cells", "cells-and-mountains.md"),
];

#[derive(Default)]
pub(super) struct Help {
    page: usize,
}

impl Help {
    pub fn show(&mut self, ctx: &egui::Context, state: &State, open: &mut bool) {
        let room = ctx.content_rect();
        let size = vec2(720.0, 680.0).min(room.size() - vec2(60.0, 110.0));
        let window = egui::Window::new("Manual").open(open).collapsible(false).default_size(size);
        window.default_pos(room.right_top() + vec2(-size.x - 40.0, 50.0)).show(ctx, |ui| {
            about(ui, state);
            ui.horizontal(|ui| {
                (0..).zip(PAGES).for_each(|(page, (title, _))| _ = ui.selectable_value(&mut self.page, page, title))
            });
            ui.separator();
            ScrollArea::vertical()
                .id_salt(self.page)
                .auto_shrink(false)
                .show(ui, |ui| markdown(ui, PAGES[self.page].1));
        });
    }
}

/// What a bug report needs.
fn about(ui: &mut Ui, state: &State) {
    use std::env::consts::{ARCH, OS};
    let adapter = state.view.adapter.as_deref().unwrap_or("no adapter");
    let text = format!("florigen {} for {OS} {ARCH}, drawing with {adapter}", env!("CARGO_PKG_VERSION"));
    ui.horizontal(|ui| {
        if ui.button("Copy").on_hover_text("Copy this line, for a bug report").clicked() {
            ui.ctx().copy_text(text.clone());
        }
        ui.add(Label::new(RichText::new(text).color(theme::FAINT)).wrap());
    });
    ui.separator();
}

fn markdown(ui: &mut Ui, page: &str) {
    let (mut text, mut cells) = (LayoutJob::default(), Vec::new());
    let plain = TextFormat::simple(FontId::proportional(14.0), theme::TEXT);
    let code = TextFormat::simple(FontId::monospace(13.0), theme::ACCENT);
    for event in Parser::new_ext(page, Options::ENABLE_TABLES) {
        match event {
            // The interface's font has no glyph for the sign between a menu and its entry.
            Event::Text(words) => text.append(&words.replace('▸', ">"), 0.0, plain.clone()),
            Event::Code(words) => text.append(&words, 0.0, code.clone()),
            Event::SoftBreak => text.append(" ", 0.0, plain.clone()),
            Event::Start(Tag::Item) => text.append("•  ", 0.0, plain.clone()),
            Event::End(TagEnd::Paragraph | TagEnd::Item) => _ = ui.label(std::mem::take(&mut text)),
            Event::End(TagEnd::Heading(level)) => {
                ui.add_space(8.0);
                ui.label(RichText::new(std::mem::take(&mut text).text).strong().size(if level == HeadingLevel::H1 {
                    20.0
                } else {
                    16.5
                }));
            }
            Event::End(TagEnd::CodeBlock) => {
                let block = RichText::new(std::mem::take(&mut text).text.trim_end()).monospace();
                Frame::new()
                    .fill(theme::WELL)
                    .inner_margin(8)
                    .show(ui, |ui| ui.add(Label::new(block).selectable(true)));
            }
            Event::End(TagEnd::TableCell) => cells.push(std::mem::take(&mut text)),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                ui.columns(cells.len(), |columns| {
                    for (column, cell) in columns.iter_mut().zip(cells.drain(..)) {
                        column.vertical(|ui| ui.label(cell));
                    }
                });
                ui.add(egui::Separator::default().spacing(0.0));
            }
            _ => {}
        }
    }
}
