//! A triangle L-system's steps: a production turns the labels at each edge's ends into its midpoint.

use std::sync::Arc;

use florigen_cells::{Edges, Terrain};
use florigen_rewrite::{Fate, Halt, Lineage, Run, State, Word};
use florigen_syntax::Diagnostic;
use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{Labels, derived_key};
use super::{Layer, LayerRules, Looks, Sheet, notation};
use crate::Model;

/// Roughly what a triangle takes once it is drawn.
const BYTES_PER_TRIANGLE: usize = 160;
/// Corners of the axiom that agree to this precision are one point.
const PLACES_PER_UNIT: f32 = 4096.0;
/// Normals need the fourth power of a coordinate to fit in an `f32`.
const FARTHEST: f32 = 1e9;

pub(super) fn start(
    model: &Model,
    rules: &LayerRules,
    mut state: State,
    run: &mut Run,
) -> Result<(State, Layer), Halt> {
    let labels = Labels::new(&model.program.alphabet, &state.word);
    let triangles =
        notation::first_triangles(&labels.tokens(0..state.word.len())).map_err(|fault| fault.at(rules.axiom))?;
    let mut terrain = Terrain::default();
    let mut corners = Vec::new();
    let mut known = FxHashMap::default();
    for triangle in &triangles {
        let points = triangle.corners.map(|[place, label]| {
            let point = Vec3::from_slice(labels.parameters(place));
            *known.entry((point * PLACES_PER_UNIT).round().as_i64vec3()).or_insert_with(|| {
                terrain.points.push(point);
                corners.push(label);
                corners.len() as u32 - 1
            })
        });
        terrain.add_triangle(points);
    }
    if !terrain.points.iter().all(is_in_reach) {
        let error = Diagnostic::error("a corner's place is not finite, or is too far away").at(rules.axiom);
        return Err(error.hint("look for a division by zero").into());
    }
    let mut word = Word::default();
    for (number, triangle) in triangles.iter().enumerate() {
        add_face(&labels, triangle.face, labels.key(triangle.face), terrain.survey(number), &mut word);
    }
    for corner in corners {
        labels.copy(corner, &mut word);
    }
    state.word = Arc::new(word);
    let looks = Looks::of(model, &state, None, run)?;
    let start = terrain.points.clone();
    Ok((state, Layer { sheet: Sheet::Triangles(terrain, start), looks, parents: Vec::new() }))
}

pub(super) fn step(
    model: &Model,
    rules: &LayerRules,
    from: &State,
    old: &Terrain,
    run: &mut Run,
) -> Result<(State, Layer), Halt> {
    let program = &model.program;
    let faces = old.triangles.len();
    let step = from.step() + 1;
    run.check_size(4 * faces, 4 * faces * BYTES_PER_TRIANGLE, step)?;
    let labels = Labels::new(&program.alphabet, &from.word);
    let edges = old.edges();
    let mut pairs = from.clone();
    let mut lineage = Lineage::default();
    pairs.word = Arc::new(pair_up(model, rules, &labels, faces, &edges));
    // The limit is on triangles, which this word outnumbers.
    let limit = std::mem::replace(&mut run.limits.modules, usize::MAX);
    let stepped = program.step(&pairs, run, Some(&mut lineage));
    run.limits.modules = limit;
    let mut state = stepped?;

    let produced = Labels::new(&program.alphabet, &state.word);
    let mut rises = Vec::new();
    let mut midpoints = Vec::new();
    for (edge, ends) in edges.ends.iter().enumerate() {
        let Fate::Rewritten(production) = lineage.fate(4 * edge + 1) else {
            let [a, b] = ends.map(|end| labels.text(faces + end as usize));
            let message = format!("at step {step}, no production applies to the edge between `{a}` and `{b}`");
            let hint = "every pair of labels that meet needs one, as in `A B -> f(0.1) C`";
            return Err(Diagnostic::error(message).at(rules.axiom).hint(hint).into());
        };
        let line = program.production_lines[production as usize];
        let (rise, label) =
            notation::midpoint(&produced.tokens(lineage.children(4 * edge + 1))).map_err(|fault| fault.at(line))?;
        rises.push(rise.map_or(0.0, |rise| produced.parameters(rise)[0]));
        midpoints.push((label, line));
    }
    let mut terrain = old.subdivided(&edges);
    let start = terrain.points.clone();
    terrain.raise(&edges, &rises);
    if let Some(edge) = terrain.points[old.points.len()..].iter().position(|point| !is_in_reach(point)) {
        let error = Diagnostic::error(format!("at step {step}, `f` gets {}", rises[edge])).at(midpoints[edge].1);
        return Err(error.hint("a rise is a share of its edge's length; look for a division by zero").into());
    }
    run.cancel.check()?;

    let mut word = Word::default();
    for face in 0..4 * faces {
        add_face(
            &labels,
            face / 4,
            derived_key(labels.key(face / 4), face as u64 % 4),
            terrain.survey(face),
            &mut word,
        );
    }
    (faces..from.word.len()).for_each(|corner| labels.copy(corner, &mut word));
    for (label, _) in midpoints {
        produced.copy(label, &mut word);
    }
    state.word = Arc::new(word);
    let looks = Looks::of(model, &state, None, run)?;
    let parents = (0..4 * faces as u32).map(|face| Some(face / 4));
    Ok((state, Layer { sheet: Sheet::Triangles(terrain, start), looks, parents: parents.collect() }))
}

/// The word `[ a b ]` for every edge. The brackets keep a production from matching across two edges.
fn pair_up(model: &Model, rules: &LayerRules, labels: &Labels<'_>, faces: usize, edges: &Edges) -> Word {
    let [open, close] = ["[", "]"].map(|bracket| model.program.alphabet.find(bracket, 0));
    let written: FxHashSet<[&str; 2]> = rules.pairs.iter().map(|[a, b]| [&**a, &**b]).collect();
    let mut word = Word::default();
    for ends in &edges.ends {
        let mut ends = ends.map(|end| faces + end as usize);
        let key = derived_key(labels.key(ends[0]), labels.key(ends[1]));
        if !written.contains(&ends.map(|end| labels.name(end))) {
            ends.reverse();
        }
        word.symbols.extend(open);
        word.keys.push(0);
        for end in ends {
            labels.copy_as(end, key, &mut word);
        }
        word.symbols.extend(close);
        word.keys.push(0);
    }
    word
}

/// Copies a triangle's module, with its first parameters filled in like those of a query.
fn add_face(labels: &Labels<'_>, module: usize, key: u64, survey: [f32; 4], word: &mut Word) {
    let first = word.parameters.len();
    labels.copy_as(module, key, word);
    for (parameter, value) in word.parameters[first..].iter_mut().zip(survey) {
        *parameter = value;
    }
}

fn is_in_reach(point: &Vec3) -> bool {
    point.abs().cmple(Vec3::splat(FARTHEST)).all()
}
