//! A picture on its way to the device, a slice at a time.
//!
//! A queue does its work in order and cannot be interrupted. A plant that took seconds to draw would hold up the
//! window that shares the queue, and Windows would reset the driver. So the passes are cut into slices of bounded
//! cost, and whoever draws may wait, or give up, after any of them. A slice ends between two instances or triangles.
//! A single piece that covers too many pixels, such as the backdrop, is drawn in bands of rows.
//!
//! ```text
//! passes   | shadows        | ground | plant                                | finish |
//! slices   | 1     | 2     | 3          | 4      | 5      | 6      | 7             |
//! ```
//!
//! A later slice loads what the earlier ones stored, so the picture does not depend on where the cuts fall.

use std::collections::VecDeque;

use crate::Error;
use crate::batch::{Batch, Batches};
use crate::gpu::Gpu;
use crate::pipelines::{Pipelines, Primitive, Variant};
use crate::targets::Attachments;

/// Bands are whole tiles of Mesa's software rasteriser, which misplaces the samples of any other scissor's edge.
const BAND_ROWS: u32 = 64;
/// What one look at a neighbouring pixel is worth in triangles.
const TAP_COST: f32 = 0.02;

pub(crate) struct Pass {
    attachments: Attachments,
    batches: VecDeque<Batch>,
    is_begun: bool,
    /// How much of the first batch is done: whole pieces, and rows of the next piece.
    pieces_done: u32,
    rows_done: u32,
}

impl Pass {
    pub fn new(attachments: Attachments, batches: Vec<Batch>) -> Self {
        Self { attachments, batches: batches.into(), is_begun: false, pieces_done: 0, rows_done: 0 }
    }

    /// Fills a texture from others, with so many looks at them for each pixel.
    pub fn filter(
        pipelines: &mut Pipelines,
        primitive: Primitive,
        groups: Vec<wgpu::BindGroup>,
        target: &wgpu::TextureView,
        [width, height]: [u32; 2],
        taps: f32,
    ) -> Self {
        let mut batches = Batches::new(pipelines, Variant { samples: 1, ..Variant::default() });
        batches.groups = groups;
        batches.add_square(primitive, TAP_COST * taps * width as f32 * height as f32);
        Self::new(Attachments::flat("filter", target.clone(), [0, 0, width, height], true), batches.list)
    }

    fn cost_left(&self) -> f32 {
        let of_batch = |(index, batch): (usize, &Batch)| {
            let (geometry, pixels) = batch.piece_costs();
            (geometry + pixels) * (batch.pieces() - if index == 0 { self.pieces_done } else { 0 }) as f32
        };
        self.batches.iter().enumerate().map(of_batch).sum::<f32>() + self.attachments.resolve_cost()
    }

    /// Records as much as the slice has room for, and says whether that was all.
    fn record(&mut self, encoder: &mut wgpu::CommandEncoder, slice: &mut Slice) -> bool {
        if !self.is_begun {
            slice.spent += self.attachments.clear_cost();
        }
        let is_last = self.cost_left() <= slice.room() || self.batches.is_empty();
        let mut pass = self.attachments.begin(encoder, !self.is_begun, is_last);
        self.is_begun = true;
        let [left, top, width, height] = self.attachments.region;
        while let Some(batch) = self.batches.front().filter(|_| is_last || slice.room() > 0.0) {
            let (geometry, pixels) = batch.piece_costs();
            let pieces_left = batch.pieces() - self.pieces_done;
            let fitting =
                if is_last { pieces_left } else { ((slice.room() / (geometry + pixels)) as u32).min(pieces_left) };
            let (count, rows) = if fitting > 0 && self.rows_done == 0 {
                (fitting, height)
            } else if is_last || geometry > pixels {
                (1, height - self.rows_done)
            } else {
                let affordable = (height as f32 * slice.room() / pixels) as u32;
                (1, ((affordable / BAND_ROWS).max(1) * BAND_ROWS).min(height - self.rows_done))
            };
            pass.set_scissor_rect(left, top + self.rows_done, width, rows);
            batch.draw(&mut pass, self.pieces_done..self.pieces_done + count);
            slice.spent += count as f32 * (geometry + pixels * rows as f32 / height as f32);
            slice.draw_calls += 1;

            self.rows_done = (self.rows_done + rows) % height;
            if self.rows_done == 0 {
                self.pieces_done += count;
            }
            if self.pieces_done == batch.pieces() {
                self.batches.pop_front();
                self.pieces_done = 0;
            }
        }
        if is_last {
            slice.spent += self.attachments.resolve_cost();
        }
        is_last
    }
}

/// The account of one slice. Costs are in triangles.
pub(crate) struct Slice {
    allowance: f32,
    pub spent: f32,
    pub draw_calls: usize,
}

impl Slice {
    fn room(&self) -> f32 {
        self.allowance - self.spent
    }
}

/// What is left to do for a picture. Dropping it gives the picture up.
pub struct Drawing {
    passes: VecDeque<Pass>,
    has_new_pipelines: bool,
    last_pass_sizes: Vec<u64>,
}

impl Drawing {
    pub(crate) fn new(passes: Vec<Pass>, has_new_pipelines: bool) -> Self {
        Self { passes: passes.into(), has_new_pipelines, last_pass_sizes: Vec::new() }
    }

    /// Whether all of it has been sent.
    pub fn is_complete(&self) -> bool {
        self.passes.is_empty()
    }

    /// Whether shaders are compiled for it, which makes it slower than the next will be.
    pub fn has_new_pipelines(&self) -> bool {
        self.has_new_pipelines
    }

    /// The rough cost of the rest, in triangles.
    pub fn cost_left(&self) -> f32 {
        self.passes.iter().map(Pass::cost_left).sum()
    }

    /// For each pass that the last slice touched, a number in proportion to the samples in its attachments.
    pub fn last_pass_sizes(&self) -> &[u64] {
        &self.last_pass_sizes
    }

    /// Whether the last slice ended within a pass, whose attachments the next must load again.
    pub fn is_within_pass(&self) -> bool {
        self.passes.front().is_some_and(|pass| pass.is_begun)
    }

    /// Sends the next slice, of about the cost allowed. It always makes some progress.
    pub(crate) fn submit(&mut self, gpu: &Gpu, allowance: f32) -> Result<Slice, Error> {
        let mut slice = Slice { allowance: allowance.max(1.0), spent: 0.0, draw_calls: 0 };
        self.last_pass_sizes.clear();
        gpu.guarded(|| {
            let descriptor = wgpu::CommandEncoderDescriptor { label: Some("slice of a picture") };
            let mut encoder = gpu.device.create_command_encoder(&descriptor);
            while let Some(pass) = self.passes.front_mut().filter(|_| slice.room() > 0.0) {
                self.last_pass_sizes.push(pass.attachments.clear_cost() as u64);
                if !pass.record(&mut encoder, &mut slice) {
                    break;
                }
                self.passes.pop_front();
            }
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        })?;
        Ok(slice)
    }
}
