//! The container: lists of JSON objects, and one buffer.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value, json};

pub(super) const UNLIT: &str = "KHR_materials_unlit";

#[derive(Default)]
pub(super) struct Document {
    /// Kept as text, since a tree of values for a million organs would take gigabytes.
    lists: BTreeMap<&'static str, Vec<String>>,
    buffer: Vec<u8>,
    pub uses_unlit: bool,
}

impl Document {
    /// Adds to a top-level list, and gives the position there.
    pub fn add(&mut self, list: &'static str, item: &Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(item.to_string());
        list.len() - 1
    }

    /// Stores bytes, and gives their buffer view.
    pub fn view(&mut self, bytes: &[u8], target: Option<u32>) -> io::Result<usize> {
        let mut view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        let padded = bytes.len().next_multiple_of(4);
        let end = length(self.buffer.len() + padded)?;
        self.buffer.try_reserve(padded)?;
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(end as usize, 0);
        Ok(self.add("bufferViews", &view))
    }

    pub fn write(mut self, roots: &[usize], out: &mut impl Write) -> io::Result<()> {
        self.add("scenes", &if roots.is_empty() { json!({}) } else { json!({ "nodes": roots }) });
        if !self.buffer.is_empty() {
            self.add("buffers", &json!({ "byteLength": self.buffer.len() }));
        }
        if self.uses_unlit {
            self.add("extensionsUsed", &UNLIT.into());
        }
        let asset = json!({ "version": "2.0", "generator": concat!("Florigen ", env!("CARGO_PKG_VERSION")) });
        let mut text = format!(r#"{{"asset":{asset},"scene":0"#).into_bytes();
        for (name, items) in self.lists {
            write!(text, r#","{name}":[{}]"#, items.join(","))?;
        }
        text.push(b'}');
        text.resize(text.len().next_multiple_of(4), b' ');

        let chunks = [(b"JSON", &text), (b"BIN\0", &self.buffer)].into_iter().filter(|(_, bytes)| !bytes.is_empty());
        let total = length(12 + chunks.clone().map(|(_, bytes)| 8 + bytes.len()).sum::<usize>())?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
        for (kind, bytes) in chunks {
            out.write_all([length(bytes.len())?.to_le_bytes(), *kind].as_flattened())?;
            out.write_all(bytes)?;
        }
        Ok(())
    }
}

fn length(bytes: usize) -> io::Result<u32> {
    u32::try_from(bytes).map_err(|_| io::Error::other("the plant needs more than the 4 GB that a .glb file can hold"))
}
