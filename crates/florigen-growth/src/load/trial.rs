//! A few quick steps of a model, with no turtle, to learn what its text does not say.

use florigen_rewrite::{Program, Run, Word};

/// A word with this many lines is enough to show a form.
const ENOUGH_LINES: usize = 5000;
/// A step with more modules or statements than these is too slow for a trial.
const MOST_MODULES: usize = 100_000;
const MOST_STATEMENTS: u64 = 200_000;
/// A plant that grows slowly, or not at all, is followed for this many steps.
const MOST_STEPS: u32 = 30;
/// A plant with fewer lines than this may well be meant to be stubby.
const FEWEST_OVERWIDE_LINES: usize = 8;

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
    run.limits.modules = MOST_MODULES;
    run.limits.statements = MOST_STATEMENTS;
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
pub(super) fn steps_to_show_form(program: &Program) -> u32 {
    last_small_step(program, MOST_STEPS).map_or(1, |(step, _)| step.max(1))
}

/// A plant whose stems are about as wide as it is tall. Books give widths in pixels, which is the usual cause.
pub(super) struct Overwide {
    pub greatest_width: f32,
    /// The length of the longest path from the root.
    pub reach: f32,
}

/// `None` if the widths are plausible, or if they cannot be told without drawing.
pub(super) fn overwide(program: &Program, steps: u32, usual_length: f32) -> Option<Overwide> {
    let alphabet = &program.alphabet;
    let sets_width = |symbol| matches!(alphabet.name(symbol), "!" | "#") && alphabet.written_arity(symbol) > 0;
    let hides_sizes = |symbol| program.has_form(symbol) || alphabet.name(symbol).starts_with(['@', '~', '?']);
    if !alphabet.symbols().any(sets_width) || alphabet.symbols().any(hides_sizes) {
        return None;
    }
    let (last, word) = last_small_step(program, steps.min(MOST_STEPS))?;
    let mut distance = 0.0f32;
    let mut distances_at_branches = Vec::new();
    let mut reach = 0.0f32;
    let mut greatest_width = 0.0f32;
    let mut lines = 0;
    for (name, parameters) in modules(program, &word) {
        match name {
            "[" => distances_at_branches.push(distance),
            "]" => distance = distances_at_branches.pop().unwrap_or(distance),
            "F" | "G" | "f" | "g" => {
                distance += parameters.first().unwrap_or(&usual_length).abs();
                lines += 1;
            }
            "!" | "#" => greatest_width = greatest_width.max(parameters.first().copied().unwrap_or(0.0)),
            _ => {}
        }
        reach = reach.max(distance);
    }
    // An axis that is still lengthening may outgrow its width.
    reach *= (steps as f32 / last.max(1) as f32).max(1.0);
    (lines >= FEWEST_OVERWIDE_LINES && greatest_width > 0.7 * reach).then_some(Overwide { greatest_width, reach })
}
