//! A few quick steps of a model, with no turtle, to learn what its text does not say.

use florigen_rewrite::{Program, Run, Word};

/// A word with more lines is enough to show a form, and one with more modules is too slow to look at.
const ENOUGH_LINES: usize = 5000;
const MOST_MODULES: usize = 100_000;
const MOST_STATEMENTS: u64 = 200_000;
/// For a plant that grows slowly, or not at all.
const MOST_STEPS: u32 = 30;
/// Fewer lines may well be meant to be stubs.
const FEWEST_DROWNED_LINES: usize = 8;

/// Each module's name and parameters.
fn modules<'a>(program: &'a Program, word: &'a Word) -> impl Iterator<Item = (&'a str, &'a [f32])> {
    word.symbols.iter().scan(0, |next, &symbol| {
        let first = std::mem::replace(next, *next + program.alphabet.arity(symbol));
        Some((program.alphabet.name(symbol), &word.parameters[first..first + program.alphabet.written_arity(symbol)]))
    })
}

/// The last step up to `most_steps` that is quick to draw, with its word.
fn last_small_step(program: &Program, most_steps: u32) -> Option<(u32, Word)> {
    let mut run = Run::default();
    (run.limits.modules, run.limits.statements) = (MOST_MODULES, MOST_STATEMENTS);
    let is_line = |symbol: &&u16| matches!(program.alphabet.name(**symbol), "F" | "G") || program.has_form(**symbol);
    let mut state = program.start(false, &mut run).ok()?;
    while state.step() < most_steps {
        let Ok(next) = program.step(&state, &mut run, None) else { break };
        let is_same = next.word.symbols == state.word.symbols && next.word.parameters == state.word.parameters;
        if state.step() > 0
            && (next.word.symbols.iter().filter(is_line).count() > ENOUGH_LINES || is_same && !program.is_stochastic)
        {
            break;
        }
        state = next;
    }
    Some((state.step(), Word::clone(&state.word)))
}

/// A number of steps that shows a grammar's form.
pub(super) fn telling_steps(program: &Program) -> u32 {
    last_small_step(program, MOST_STEPS).map_or(1, |(step, _)| step.max(1))
}

/// The greatest width and the longest way from the root, if the first is the larger. Books give widths in pixels.
pub(super) fn drowning_width(program: &Program, steps: u32, usual_length: f32) -> Option<[f32; 2]> {
    let alphabet = &program.alphabet;
    let sets_width = |symbol| matches!(alphabet.name(symbol), "!" | "#") && alphabet.written_arity(symbol) > 0;
    let hides_sizes = |symbol| program.has_form(symbol) || alphabet.name(symbol).starts_with(['@', '~', '?']);
    if !alphabet.symbols().any(sets_width) || alphabet.symbols().any(hides_sizes) {
        return None;
    }
    let (last, word) = last_small_step(program, steps.min(MOST_STEPS))?;
    let (mut way, mut saved, mut longest, mut widest, mut lines) = (0.0f32, Vec::new(), 0.0f32, 0.0f32, 0);
    for (name, parameters) in modules(program, &word) {
        match name {
            "[" => saved.push(way),
            "]" => way = saved.pop().unwrap_or(way),
            "F" | "G" | "f" | "g" => {
                (way, lines) = (way + parameters.first().unwrap_or(&usual_length).abs(), lines + 1)
            }
            "!" | "#" => widest = widest.max(parameters.first().copied().unwrap_or(0.0)),
            _ => {}
        }
        longest = longest.max(way);
    }
    // An axis that is still lengthening may outgrow its width.
    let longest = longest * (steps as f32 / last.max(1) as f32).max(1.0);
    (lines >= FEWEST_DROWNED_LINES && widest > 0.7 * longest).then_some([widest, longest])
}
