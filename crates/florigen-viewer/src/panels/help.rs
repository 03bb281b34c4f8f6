//! The manual's pages, under F1.

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Frame, Label, RichText, ScrollArea, TextEdit, Ui, vec2};
use include_dir::{Dir, include_dir};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::embedded::Pictures;
use crate::state::State;
use crate::theme;

macro_rules! page {
    ($title:literal, $file:literal) => {
        ($title, include_str!(concat!("../../../../docs/", $file)))
    };
}

const PAGES: [(&str, &str); 12] = [
    page!("Keys", "viewer.md"),
    page!("Tutorial", "tutorial.md"),
    page!("Films", "films.md"),
    page!("Language", "language.md"),
    page!("Turtle", "turtle.md"),
    page!("Notations", "notations.md"),
    page!("Shapes", "shapes.md"),
    page!("Interaction", "interaction.md"),
    page!("Mechanics", "mechanics.md"),
    page!("Cells", "cells-and-mountains.md"),
    page!("Export", "export.md"),
    page!("Data", "data.md"),
];

static TUTORIAL_PICTURES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../docs/tutorial");

#[derive(Default)]
pub(super) struct Help {
    page: usize,
    search: String,
    pictures: Pictures,
}

impl Help {
    pub fn show(&mut self, ctx: &egui::Context, state: &State, open: &mut bool) {
        let room = ctx.content_rect();
        let size = vec2(720.0, 680.0).min(room.size() - vec2(60.0, 110.0));
        let window = egui::Window::new("Manual").open(open).collapsible(false).default_size(size);
        window.default_pos(room.right_top() + vec2(-size.x - 40.0, 50.0)).show(ctx, |ui| {
            about(ui, state);
            ui.horizontal_wrapped(|ui| {
                for (page, (title, _)) in PAGES.into_iter().enumerate() {
                    if ui.selectable_label(self.page == page && self.search.is_empty(), title).clicked() {
                        self.page = page;
                        self.search.clear();
                    }
                }
                let field = ui.add(TextEdit::singleline(&mut self.search).hint_text("Search").desired_width(150.0));
                ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Search"));
            });
            ui.separator();
            let wanted = self.search.trim().to_lowercase();
            ScrollArea::vertical().id_salt((self.page, &wanted)).auto_shrink(false).show(ui, |ui| {
                match wanted.is_empty() {
                    true => markdown(ui, PAGES[self.page].1, &mut self.pictures),
                    false => markdown(ui, &found(&wanted), &mut self.pictures),
                }
            });
        });
    }
}

/// A page of the paragraphs and table rows that hold all the words, each under its own page's and section's heading.
fn found(wanted: &str) -> String {
    let has_words = |text: &&str| {
        let text = text.to_lowercase();
        wanted.split_whitespace().all(|word| text.contains(word))
    };
    let mut results = String::new();
    for (title, page) in PAGES {
        // Every other piece is an example, which is left out.
        let prose: String = page.split("```").step_by(2).collect();
        for section in prose.split("\n#") {
            let (heading, body) = section.split_once('\n').unwrap_or_default();
            let matching = |block: &str| match block.trim().lines().collect::<Vec<_>>()[..] {
                [head, rule, ref rows @ ..] if head.starts_with('|') => {
                    let rows: Vec<&str> = rows.iter().copied().filter(has_words).collect();
                    (!rows.is_empty()).then(|| format!("{head}\n{rule}\n{}\n\n", rows.join("\n")))
                }
                _ => has_words(&block).then(|| format!("{block}\n\n")),
            };
            let blocks: String = body.split("\n\n").filter_map(matching).collect();
            if !blocks.is_empty() {
                results += &format!("## {title}: {}\n\n{blocks}", heading.trim_start_matches(['#', ' ']));
            }
        }
    }
    if results.is_empty() { "Nothing in the manual has all these words.".to_owned() } else { results }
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

fn markdown(ui: &mut Ui, page: &str, pictures: &mut Pictures) {
    let mut text = LayoutJob::default();
    let mut cells = Vec::new();
    let mut picture = String::new();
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
            Event::Start(Tag::Image { dest_url, .. }) => picture = dest_url.trim_start_matches("tutorial/").to_owned(),
            Event::End(TagEnd::Image) => {
                let description = std::mem::take(&mut text).text;
                if let Some(texture) = pictures.get(ui.ctx(), &TUTORIAL_PICTURES, &picture) {
                    ui.add(egui::Image::new(texture).max_width(ui.available_width()).alt_text(description));
                }
            }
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
                Frame::new().fill(theme::WELL).inner_margin(8).show(ui, |ui| {
                    ui.add(Label::new(block.clone()).selectable(true));
                    if ui.small_button("Copy this").clicked() {
                        ui.ctx().copy_text(format!("{}\n", block.text()));
                    }
                });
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
