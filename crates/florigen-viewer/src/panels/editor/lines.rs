//! Laying out a long text at the cost of a short one.
//!
//! egui's text box wants one galley for the whole text. That is joined here from one for each line. Lines in view are
//! laid out in every frame, with their colours. The others are never painted, so the last layout of each serves for as
//! long as its letters and its wrapping stay the same.

use std::ops::Range;
use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{FontId, Galley, Rangef, Ui};

use super::undo::Change;
use crate::theme;

/// The rest of a wrapped line is set in by this much, so that it is not taken for a line of its own.
const HANGING_INDENT: f32 = 16.0;

#[derive(Default)]
pub(super) struct Lines {
    text: String,
    /// `None` for a line that has to be laid out.
    galleys: Vec<Option<Arc<Galley>>>,
    /// The width and the pixels per point that they were laid out for.
    measure: [f32; 2],
    joined: Option<Arc<Galley>>,
}

impl Lines {
    /// `seen` is the stretch in view, from the top of the text. `job_of` gives the look of some bytes.
    pub fn lay_out(
        &mut self,
        ui: &Ui,
        text: &str,
        width: f32,
        seen: Rangef,
        job_of: impl Fn(Range<usize>) -> LayoutJob,
    ) -> Arc<Galley> {
        let width = width - HANGING_INDENT;
        self.follow_text(text);
        self.follow_measure([width, ui.pixels_per_point()]);
        let mut start = 0;
        let mut top = 0.0;
        let mut seen_sizes = [0; 2];
        for (line, slot) in text.split('\n').zip(&mut self.galleys) {
            let is_seen = |galley: &Galley| seen.intersects(Rangef::new(top, top + galley.rect.height()));
            if slot.as_deref().is_none_or(is_seen) {
                let mut job = job_of(start..start + line.len());
                job.wrap.max_width = width;
                let fresh = theme::with_one_glyph_per_character(ui.fonts_mut(|fonts| fonts.layout_job(job)));
                self.joined.take_if(|_| slot.as_ref().is_none_or(|old| !Arc::ptr_eq(old, &fresh)));
                if is_seen(&fresh) {
                    seen_sizes = [seen_sizes[0] + fresh.num_vertices, seen_sizes[1] + fresh.num_indices];
                }
                *slot = Some(fresh);
            }
            top += slot.as_ref().map_or(0.0, |galley| galley.rect.height());
            start += line.len() + 1;
        }
        let joined = self.joined.take().unwrap_or_else(|| Arc::new(self.join(seen_sizes)));
        self.joined.insert(joined).clone()
    }

    fn follow_text(&mut self, text: &str) {
        if self.galleys.is_empty() {
            self.galleys.push(None);
        }
        if self.text != text {
            let change = Change::between(&self.text, text);
            let breaks = |text: &str| text.bytes().filter(|&byte| byte == b'\n').count();
            let first = breaks(&self.text[..change.replaced().start]);
            let last = first + breaks(&self.text[change.replaced()]);
            self.galleys.splice(first..=last, vec![None; 1 + breaks(&change.inserted)]);
            text.clone_into(&mut self.text);
        }
    }

    fn follow_measure(&mut self, measure: [f32; 2]) {
        let [old_width, old_scale] = std::mem::replace(&mut self.measure, measure);
        if [old_width, old_scale] != measure {
            let still_fits =
                |galley: &Galley| old_scale == measure[1] && galley.rows.len() == 1 && galley.rect.width() < measure[0];
            for slot in &mut self.galleys {
                slot.take_if(|galley| !still_fits(galley));
            }
        }
    }

    /// The painter sets aside memory for `sizes`: the vertices and the indices of the lines in view.
    fn join(&self, sizes: [usize; 2]) -> Galley {
        let job = LayoutJob::simple(self.text.clone(), FontId::default(), egui::Color32::PLACEHOLDER, self.measure[0]);
        let galleys: Vec<Arc<Galley>> = self.galleys.iter().flatten().cloned().collect();
        let mut galley = Galley::concat(Arc::new(job), &galleys, self.measure[1]);
        let mut is_wrapped = false;
        for row in &mut galley.rows {
            row.pos.x += if is_wrapped { HANGING_INDENT } else { 0.0 };
            is_wrapped = !row.ends_with_newline;
        }
        galley.rect.max.x += HANGING_INDENT;
        galley.mesh_bounds.max.x += HANGING_INDENT;
        [galley.num_vertices, galley.num_indices] = sizes;
        galley
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use proptest::prelude::*;

    use super::*;

    fn plain(text: &str) -> LayoutJob {
        LayoutJob::simple(text.to_owned(), FontId::monospace(13.0), egui::Color32::WHITE, f32::INFINITY)
    }

    fn rows(galley: &Galley) -> Vec<(String, egui::Pos2, bool)> {
        galley.rows.iter().map(|row| (row.text(), row.pos, row.ends_with_newline)).collect()
    }

    fn in_a_frame(show: impl FnMut(&mut Ui)) {
        egui::Context::default().run_ui(Default::default(), show).textures_delta.clear();
    }

    #[test]
    fn a_key_in_a_long_text_lays_out_only_what_is_in_view() {
        let mut text = "A -> F [+A] A\n".repeat(5000);
        let mut lines = Lines::default();
        let count = Cell::new(0);
        in_a_frame(|ui| {
            for _ in 0..2 {
                count.set(0);
                text.insert(20, 'F');
                lines.lay_out(ui, &text, 400.0, Rangef::new(0.0, 300.0), |bytes| {
                    count.set(count.get() + 1);
                    plain(&text[bytes])
                });
            }
        });
        assert!((10..40).contains(&count.get()), "{}", count.get());
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_edits_and_widths_give_the_rows_of_a_fresh_layout(steps in prop::collection::vec(("(ab |é|\n|long words ){0,12}", 60..200u8), 1..6)) {
            let mut lines = Lines::default();
            in_a_frame(|ui| {
                for (text, width) in &steps {
                    let lay_out = |lines: &mut Lines| lines.lay_out(ui, text, (*width).into(), Rangef::point(0.0), |bytes| plain(&text[bytes]));
                    let kept = lay_out(&mut lines);
                    assert_eq!((rows(&kept), kept.text()), (rows(&lay_out(&mut Lines::default())), &**text));
                }
            });
        }
    }
}
