//! The container: lists of JSON objects, and one buffer.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde_json::{Value, json};

#[derive(Default)]
pub(crate) struct Document {
    /// Kept as text, since a tree of values for a million organs would take gigabytes.
    lists: BTreeMap<&'static str, Vec<String>>,
    buffer: Vec<u8>,
    /// The extensions in use. None is required.
    pub extensions: BTreeSet<&'static str>,
    /// All keys of animations share one view, to keep the JSON short: its number, and their bytes.
    keys: Option<(usize, Vec<u8>)>,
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
        let view = self.store(bytes, target)?;
        Ok(self.add("bufferViews", &view))
    }

    /// Stores an animation's numbers, and gives their buffer view and their offset in it.
    pub fn keys(&mut self, bytes: impl Iterator<Item = u8>) -> (usize, usize) {
        let (view, mut stored) =
            self.keys.take().unwrap_or_else(|| (self.add("bufferViews", &Value::Null), Vec::new()));
        let offset = stored.len();
        stored.extend(bytes);
        self.keys = Some((view, stored));
        (view, offset)
    }

    fn store(&mut self, bytes: &[u8], target: Option<u32>) -> io::Result<Value> {
        let mut view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        let padded = bytes.len().next_multiple_of(4);
        let end = length(self.buffer.len() + padded)?;
        self.buffer.try_reserve(padded)?;
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(end as usize, 0);
        Ok(view)
    }

    pub fn write(mut self, roots: &[usize], out: &mut impl Write) -> io::Result<()> {
        if let Some((number, bytes)) = self.keys.take() {
            let view = self.store(&bytes, None)?.to_string();
            self.lists.entry("bufferViews").or_default()[number] = view;
        }
        self.add("scenes", &if roots.is_empty() { json!({}) } else { json!({ "nodes": roots }) });
        if !self.buffer.is_empty() {
            self.add("buffers", &json!({ "byteLength": self.buffer.len() }));
        }
        for extension in std::mem::take(&mut self.extensions) {
            self.add("extensionsUsed", &extension.into());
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

/// Through text, so that a single-precision 0.1 is written as 0.1.
pub(crate) fn short(number: f32) -> f64 {
    number.to_string().parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or_default()
}
