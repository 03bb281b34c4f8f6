//! Colouring a plant by what is known of each module, in place of its own materials.

use florigen_rewrite::{Lineage, State};
use florigen_scene::{Finish, Material};
use glam::Vec3;

use super::descent::descents;
use crate::Model;
use crate::checkpoint::Checkpoint;

const AGE_LEVELS: u32 = 64;
const ORDER_LEVELS: usize = 7;

/// From young to old. Lightness falls all the way, so the order survives grey print and colour blindness.
const RAMP: [[u8; 3]; 5] = [[250, 226, 60], [110, 200, 90], [32, 150, 140], [52, 92, 146], [70, 26, 100]];

/// Okabe and Ito's colours for categories, and three more.
const CATEGORIES: [[u8; 3]; 10] = [
    [0, 158, 115],
    [230, 159, 0],
    [0, 114, 178],
    [204, 121, 167],
    [213, 94, 0],
    [86, 180, 233],
    [240, 228, 66],
    [120, 80, 40],
    [120, 60, 170],
    [60, 60, 60],
];
const UNNAMED: [u8; 3] = [150, 150, 145];

/// What a plant's colours show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colouring {
    /// The model's own materials.
    #[default]
    Materials,
    /// How many steps ago each part came to be.
    Age,
    /// How many branches deep each part lies.
    Order,
    /// Which module drew each part.
    Module,
    /// How hard each part is bent, in a plant that has mechanics.
    Stress,
}

pub(crate) struct Tints {
    pub materials: Vec<Material>,
    /// For each module of the word, a position in `materials`.
    pub by_module: Vec<u8>,
    /// Likewise for each limb, if limbs have colours of their own.
    pub by_limb: Vec<u8>,
}

fn from_bytes(colour: [u8; 3]) -> Vec3 {
    Vec3::from(colour.map(f32::from)) / 255.0
}

fn ramp(share: f32) -> Vec3 {
    let position = share * (RAMP.len() - 1) as f32;
    let below = (position as usize).min(RAMP.len() - 2);
    from_bytes(RAMP[below]).lerp(from_bytes(RAMP[below + 1]), position - below as f32)
}

/// From blue through yellow to red.
fn heat(share: f32) -> Vec3 {
    let [cold, warm, hot] = [[50, 100, 190], [240, 214, 80], [205, 30, 30]].map(from_bytes);
    if share < 0.5 { cold.lerp(warm, 2.0 * share) } else { warm.lerp(hot, 2.0 * share - 1.0) }
}

fn oldest(model: &Model) -> u32 {
    model.derivation_length().max(*model.playback.steps.end()).max(1)
}

impl Colouring {
    /// Each sRGB colour worth naming, with its meaning.
    pub fn legend(self, model: &Model) -> Vec<(String, Vec3)> {
        let colours = self.colours();
        match self {
            Colouring::Materials => Vec::new(),
            Colouring::Age => [0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|share| (format!("{} steps", share * oldest(model) as f32), ramp(share)))
                .into(),
            Colouring::Stress => [("most bent", 1.0), ("half", 0.5), ("unstressed", 0.0)]
                .map(|(name, share)| (name.to_owned(), heat(share)))
                .into(),
            Colouring::Order => {
                colours.into_iter().enumerate().map(|(order, colour)| (format!("order {order}"), colour)).collect()
            }
            Colouring::Module => {
                model.organ_names().into_iter().zip(CATEGORIES.map(from_bytes).into_iter().cycle()).collect()
            }
        }
    }

    fn colours(self) -> Vec<Vec3> {
        match self {
            Colouring::Materials => Vec::new(),
            Colouring::Age => (0..=AGE_LEVELS).map(|level| ramp(level as f32 / AGE_LEVELS as f32)).collect(),
            Colouring::Order => {
                (0..ORDER_LEVELS).map(|order| ramp(1.0 - order as f32 / (ORDER_LEVELS - 1) as f32)).collect()
            }
            Colouring::Stress => (0..=AGE_LEVELS)
                .map(|level| heat(level as f32 / AGE_LEVELS as f32))
                .chain([from_bytes(UNNAMED)])
                .collect(),
            Colouring::Module => CATEGORIES.into_iter().chain([UNNAMED]).map(from_bytes).collect(),
        }
    }

    pub(crate) fn tints(self, model: &Model, checkpoint: &Checkpoint) -> Option<Tints> {
        let alphabet = &model.program.alphabet;
        let symbols = checkpoint.state.word.symbols.iter();
        let by_module = match self {
            Colouring::Materials => return None,
            Colouring::Stress => vec![AGE_LEVELS as u8 + 1; symbols.len()],
            Colouring::Age => {
                let level = |birth: &u32| {
                    u64::from(checkpoint.state.step() - birth) * u64::from(AGE_LEVELS) / u64::from(oldest(model))
                };
                checkpoint.births.as_ref()?.iter().map(|birth| level(birth).min(AGE_LEVELS.into()) as u8).collect()
            }
            Colouring::Order => {
                depths(model, symbols).map(|depth| depth.clamp(0, ORDER_LEVELS as i32 - 1) as u8).collect()
            }
            Colouring::Module => {
                let names = model.organ_names();
                let category =
                    |symbol| names.iter().position(|name| name == alphabet.name(symbol)).map(|i| i % CATEGORIES.len());
                let by_symbol: Vec<u8> =
                    alphabet.symbols().map(|symbol| category(symbol).unwrap_or(CATEGORIES.len()) as u8).collect();
                symbols.map(|&symbol| by_symbol[usize::from(symbol)]).collect()
            }
        };
        let stresses =
            checkpoint.posture.iter().filter(|_| self == Colouring::Stress).flat_map(|posture| posture.stresses());
        Some(Tints {
            materials: self.colours().into_iter().map(|colour| Material::new(Finish::new(colour, 0.15))).collect(),
            by_module,
            by_limb: stresses.map(|share| (share * AGE_LEVELS as f32).round() as u8).collect(),
        })
    }
}

/// How many branches deep each module lies.
pub(crate) fn depths<'a>(
    model: &'a Model,
    symbols: impl Iterator<Item = &'a u16> + 'a,
) -> impl Iterator<Item = i32> + 'a {
    let [open, close] = ["[", "]"].map(|bracket| model.program.alphabet.find(bracket, 0));
    symbols.scan(0, move |depth, &symbol| {
        *depth += i32::from(Some(symbol) == open) - i32::from(Some(symbol) == close);
        Some(*depth)
    })
}

/// A module keeps its age if it is its parent's only child, or continues its parent's axis under the same name.
pub(crate) fn births(model: &Model, parent: Option<&Checkpoint>, lineage: &Lineage, state: &State) -> Vec<u32> {
    let mut births = vec![state.step(); state.word.len()];
    let Some((old, old_births)) = parent.and_then(|parent| Some((&parent.state.word, parent.births.as_ref()?))) else {
        return births;
    };
    let name = |symbol: u16| model.program.alphabet.name(symbol);
    for descent in descents(lineage) {
        let children = &state.word.symbols[descent.children.clone()];
        for ((child, &symbol), depth) in descent.children.zip(children).zip(depths(model, children.iter())) {
            let continues =
                |&parent: &usize| children.len() == 1 || depth == 0 && name(old.symbols[parent]) == name(symbol);
            births[child] = descent.parents.clone().find(continues).map_or(births[child], |parent| old_births[parent]);
        }
    }
    births
}
