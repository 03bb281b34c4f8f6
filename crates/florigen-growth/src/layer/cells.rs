//! A map L-system's steps: rewrite the labels, divide the cells, and let the map come to rest.

use std::sync::Arc;

use florigen_cells::{Map, Marker, Relaxation};
use florigen_rewrite::{Fate, Halt, Lineage, Run, State, Word};
use florigen_syntax::{Diagnostic, Remedy};
use rustc_hash::FxHashMap;

use super::labels::{Labels, derived_key};
use super::notation::{self, Misreading};
use super::{Layer, LayerRules, Looks, Sheet};
use crate::Model;

/// Roughly what a wall takes while its map is relaxed and drawn.
const BYTES_PER_WALL: usize = 512;

pub(super) fn start(
    model: &Model,
    rules: &LayerRules,
    mut state: State,
    run: &mut Run,
) -> Result<(State, Layer), Halt> {
    let labels = Labels::new(&model.program.alphabet, &state.word);
    let mut word = Word::default();
    let (cell, walls) =
        notation::first_cell(&labels.tokens(0..state.word.len())).map_err(|fault| fault.at(rules.axiom))?;
    labels.copy(cell, &mut word);
    walls.iter().for_each(|wall| labels.copy(wall.label, &mut word));
    state.word = Arc::new(word);
    let map = Map::polygon(&walls.iter().map(|wall| wall.is_reversed).collect::<Vec<_>>());
    settle(model, rules, state, map, Vec::new(), run)
}

pub(super) fn step(
    model: &Model,
    rules: &LayerRules,
    from: &State,
    map: &Map,
    run: &mut Run,
) -> Result<(State, Layer), Halt> {
    let program = &model.program;
    let cells = map.cells.len();
    let mut lineage = Lineage::default();
    let mut state = program.step(from, run, Some(&mut lineage))?;
    run.check_size(state.word.len(), map.walls.len() * BYTES_PER_WALL + state.word.len() * 64, state.step())?;
    let labels = Labels::new(&program.alphabet, &state.word);
    let successor = |parent: usize| labels.tokens(lineage.children(parent));
    let blame = |parent: usize, fault: Misreading| match lineage.fate(parent) {
        Fate::Rewritten(production) => fault.at(program.production_lines[production as usize]),
        _ => fault.at(rules.axiom),
    };
    let mut kinds = FxHashMap::default();
    let mut kind = |name| {
        let next = kinds.len();
        *kinds.entry(name).or_insert(next)
    };
    let mut successors = Vec::with_capacity(map.walls.len());
    for wall in cells..cells + map.walls.len() {
        let mut read = notation::wall(&successor(wall), &mut kind).map_err(|fault| blame(wall, fault))?;
        let neutral = read.markers.iter().filter(|marker| !rules.directed.contains(labels.name(marker.label)));
        let ends: Vec<Marker> = neutral.map(|&marker| Marker { is_end: true, ..marker }).collect();
        read.markers.extend(ends);
        successors.push(read);
    }
    let division = map.divide(&successors);

    // Each cell's label, its key, and its mother.
    let mut daughters = Vec::with_capacity(division.map.cells.len());
    for cell in 0..cells {
        let label = notation::cell(&successor(cell)).map_err(|fault| blame(cell, fault))?;
        daughters.push((label, labels.key(label), cell));
    }
    for &(mother, named) in &division.mothers {
        let (label, key, _) = daughters[mother];
        let [left, right] = named.unwrap_or([label; 2]);
        daughters[mother] = (left, derived_key(key, 0), mother);
        daughters.push((right, derived_key(key, 1), mother));
    }
    let mut word = Word::default();
    daughters.iter().for_each(|&(label, key, _)| labels.copy_as(label, key, &mut word));
    // A marker may bear the name, and so the key, of the wall that it stands on.
    for wall in &division.walls {
        let key = labels.key(wall.label);
        labels.copy_as(wall.label, wall.parent.map_or(derived_key(key, state.step().into()), |_| key), &mut word);
    }
    state.word = Arc::new(word);
    let of_walls = division.walls.iter().map(|wall| wall.parent.map(|parent| (cells + parent) as u32));
    let parents = daughters.iter().map(|&(.., mother)| Some(mother as u32)).chain(of_walls).collect();
    settle(model, rules, state, division.map, parents, run)
}

fn settle(
    model: &Model,
    rules: &LayerRules,
    state: State,
    mut map: Map,
    parents: Vec<Option<u32>>,
    run: &mut Run,
) -> Result<(State, Layer), Halt> {
    let cells = map.cells.len();
    let walls = map.walls.len();
    let step = state.step();
    run.check_size(cells + walls, walls * BYTES_PER_WALL, step)?;
    if (walls * Relaxation::MAX_ROUNDS) as u64 > run.limits.statements {
        let message = format!("step {step} passes the limit of {} statements", run.limits.statements);
        let hint = format!(
            "each of its {walls} walls counts for {}; stop at an earlier step, or raise the limit",
            Relaxation::MAX_ROUNDS
        );
        return Err(Diagnostic::error(message).hint(hint).remedy(Remedy::MoreStatements).into());
    }
    let looks = Looks::of(model, &state, Some(cells), run)?;
    let start = map.points.clone();
    Relaxation { slacks: &looks.slacks[cells..], turgors: &looks.turgors[..cells] }
        .apply(&mut map, || run.cancel.check())?;
    map.stand_upright();
    if let Some(cell) = map.inverted_cell() {
        let cell = Labels::new(&model.program.alphabet, &state.word).text(cell);
        return Err(Diagnostic::error(format!("at step {step}, the cell `{cell}` is crushed"))
            .at(rules.axiom)
            .hint("give it more turgor with `@c`, or its walls more slack with `F`")
            .into());
    }
    Ok((state, Layer { sheet: Sheet::Cells(map, start), looks, parents }))
}
