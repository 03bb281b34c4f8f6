//! What a file calls its materials.

use std::collections::HashMap;
use std::sync::Arc;

use florigen_scene::{Mixture, Scene};

use super::Side;

/// For a material that no model has named, such as a tint.
const UNNAMED: &str = "material";

/// Gives out names, no two of them the same.
pub(crate) struct MaterialNames {
    of_model: Arc<[String]>,
    /// How often each name has been asked for.
    counts: HashMap<String, usize>,
}

impl MaterialNames {
    /// It serves every scene of the same model.
    pub fn new(scene: &Scene) -> Self {
        Self { of_model: scene.material_names.clone(), counts: HashMap::new() }
    }

    /// `leafy`, or `leafy-to-rust-40` for a blend with 40% of the second. One material of a model becomes several in a
    /// file if it has bark on stems and veins on leaves, and the later ones are then `leafy.2` and so on.
    pub fn add(&mut self, mixture: Mixture, side: Side) -> String {
        let mut name = self.describe(mixture);
        if side == Side::Back {
            name += "-underside";
        }
        let count = self.counts.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}.{count}") }
    }

    /// A blend's two are in the model's order, so that those of one pair sort together.
    fn describe(&self, mixture: Mixture) -> String {
        if mixture.is_pure() {
            return self.safe_name(mixture.main);
        }
        let from = mixture.main.min(mixture.second);
        let to = mixture.main.max(mixture.second);
        let percent = (100.0 * mixture.share_of(to)).round().clamp(1.0, 99.0);
        format!("{}-to-{}-{percent}", self.safe_name(from), self.safe_name(to))
    }

    /// It has nothing that OBJ gives a meaning to, and no point, so it cannot be taken for a numbered one.
    fn safe_name(&self, number: u16) -> String {
        let name = usize::from(number).checked_sub(1).and_then(|index| self.of_model.get(index));
        name.map_or(UNNAMED, String::as_str).replace(|ch: char| !ch.is_alphanumeric() && ch != '-', "_")
    }
}
