//! egui's textures, such as its font. egui sends each only once, so a copy is kept for a new device.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::ImageDelta;
use egui::{ColorImage, ImageData, TextureId, TextureOptions, TexturesDelta};

struct Texture {
    image: Arc<ColorImage>,
    options: TextureOptions,
    revision: u64,
}

/// What a device has yet to be told.
pub(super) enum Change {
    Set(TextureId, ImageDelta),
    Free(TextureId),
}

#[derive(Default)]
pub(super) struct Textures {
    known: HashMap<TextureId, Texture>,
    revisions: u64,
    /// The last frame may still show them.
    to_free: Vec<TextureId>,
    changes: Vec<Change>,
}

impl Textures {
    pub fn update(&mut self, mut delta: TexturesDelta) {
        for id in std::mem::replace(&mut self.to_free, delta.free.drain().collect()) {
            self.known.remove(&id);
            self.changes.push(Change::Free(id));
        }
        for (id, deltas) in delta.set.drain() {
            for delta in deltas {
                self.set(id, delta);
            }
        }
    }

    fn set(&mut self, id: TextureId, delta: ImageDelta) {
        let ImageData::Color(image) = &delta.image;
        self.revisions += 1;
        match (delta.pos, self.known.get_mut(&id)) {
            (None, _) => {
                let texture = Texture { image: image.clone(), options: delta.options, revision: self.revisions };
                self.known.insert(id, texture);
            }
            (Some([left, top]), Some(texture)) => {
                let whole = Arc::make_mut(&mut texture.image);
                let rows = whole.pixels.chunks_mut(whole.size[0]).skip(top);
                for (row, patch) in rows.zip(image.pixels.chunks(image.width().max(1))) {
                    row[left..][..patch.len()].copy_from_slice(patch);
                }
                // A new letter goes where nothing was, so the text on show stays as it is.
                if id != TextureId::default() {
                    texture.revision = self.revisions;
                }
            }
            (Some(_), None) => return,
        }
        self.changes.push(Change::Set(id, delta));
    }

    /// Changes whenever what is drawn with the texture would.
    pub fn revision(&self, id: TextureId) -> u64 {
        self.known.get(&id).map_or(0, |texture| texture.revision)
    }

    pub fn take_changes(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.changes)
    }

    /// Makes the next changes those that a new device needs.
    pub fn start_again(&mut self) {
        let whole = |(id, texture): (&TextureId, &Texture)| {
            Change::Set(*id, ImageDelta::full(ImageData::Color(texture.image.clone()), texture.options))
        };
        self.changes = self.known.iter().map(whole).collect();
    }
}
