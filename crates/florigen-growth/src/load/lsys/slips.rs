//! Text that is legal, but is almost surely a slip of the hand.

use std::collections::{BTreeMap, BTreeSet};

use florigen_syntax::ast::{DeclarationKind as Kind, Expr, ExprKind, Grammar, Module, Name, Production, System};
use florigen_syntax::reference::TurtleCommand;
use florigen_syntax::{Diagnostic, Sources, Span};

use super::ready_shapes;

/// Shorter runs of letters are modules in many a classic grammar.
const SHORTEST_WORD: usize = 3;

fn text(sources: &Sources, span: Span) -> &str {
    sources.text(span.file()).get(span.range()).unwrap_or_default()
}

fn words(system: &System) -> impl Iterator<Item = &[Module]> {
    system.axiom.iter().chain(system.all_productions().map(|production| &production.successor)).map(Vec::as_slice)
}

pub(super) fn find(grammar: &Grammar, sources: &Sources) -> Vec<Diagnostic> {
    let system = &grammar.systems[0];
    let mut warnings = spelt_words(grammar, sources);
    if system.topology.is_none() {
        let mut matched = BTreeMap::<&str, BTreeSet<usize>>::new();
        for pattern in system.all_productions().flat_map(Production::patterns) {
            matched.entry(&pattern.name.text).or_default().insert(pattern.formals.len());
        }
        let mut made = BTreeMap::<&str, BTreeSet<usize>>::new();
        system
            .modules()
            .for_each(|module| _ = made.entry(&module.name.text).or_default().insert(module.arguments.len()));
        let none = BTreeSet::new();
        for module in system.modules() {
            let name = &*module.name.text;
            warnings.extend(wrong_count(module, matched.get(name).unwrap_or(&none), &made[name], sources));
        }
    }
    warnings
}

/// `matched` and `made` are the numbers of parameters that modules of its name have in patterns, and in words.
fn wrong_count(
    module: &Module,
    matched: &BTreeSet<usize>,
    made: &BTreeSet<usize>,
    sources: &Sources,
) -> Option<Diagnostic> {
    let name = &module.name.text;
    let count = module.arguments.len();
    if matched.contains(&count) || name == Module::REPEAT {
        return None;
    }
    let command = TurtleCommand::named(name);
    let is_too_long = match command {
        Some(command) => count > 1 && !command.help().usage.contains(',') && !matches!(&**name, ";" | "{"),
        None if name.starts_with('~') => {
            matches!(module.arguments.first().map(|first| &first.kind), Some(ExprKind::Number(0.0)))
        }
        None => count > 1 && matched.contains(&(count - 1)),
    };
    if let Some((span, number)) =
        module.arguments.array_windows().filter(|_| is_too_long).find_map(|[a, b]| decimal_comma(a, b, sources))
    {
        let warning = Diagnostic::warning(format!("this comma gives `{name}` one more parameter")).at(span);
        return Some(warning.hint(format!("decimals take a point: {number}")));
    }
    // If none of its name is ever matched, the productions have their own warning.
    let wanted = matched.intersection(made).next().filter(|_| command.is_none() && !name.starts_with('~'))?;
    let plural = |count: usize| format!("{count} parameter{}", if count == 1 { "" } else { "s" });
    let warning = Diagnostic::warning(format!("this `{name}` has {}, so no production sees it", plural(count)));
    Some(warning.at(module.span).hint(format!("give it {}, as the productions for `{name}` have", plural(*wanted))))
}

/// The place of `0,6` between two arguments, and the number that it would be with a point.
fn decimal_comma(before: &Expr, after: &Expr, sources: &Sources) -> Option<(Span, String)> {
    let digits = |expr: &Expr, is_at_edge: &dyn Fn(Span) -> bool| {
        let number = expr.parts().find(|part| matches!(part.kind, ExprKind::Number(_)) && is_at_edge(part.span))?;
        Some((number.span, text(sources, number.span)))
            .filter(|(_, text)| text.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let (first, whole) = digits(before, &|span| span.range().end == before.span.range().end)?;
    let (second, decimals) = digits(after, &|span| span.range().start == first.range().end + 1)?;
    Some((first.to(second), format!("{whole}.{decimals}")))
}

/// Runs of one-letter modules that look like words, each with the position of its first in the list.
fn runs(names: &[&Name]) -> Vec<(usize, Name)> {
    let is_letter = |name: &Name| name.text.chars().count() == 1 && name.text.starts_with(char::is_lowercase);
    let touch = |a: &&Name, b: &&Name| {
        a.span.range().end == b.span.range().start && a.text.starts_with(char::is_alphabetic) && is_letter(b)
    };
    let mut found = Vec::new();
    let mut start = 0;
    for run in names.chunk_by(touch) {
        let word: String = run.iter().map(|name| &*name.text).collect();
        if run.len() >= SHORTEST_WORD && is_letter(run[0]) && word.contains(['a', 'e', 'i', 'o', 'u', 'y']) {
            found.push((start, Name { text: word, span: run[0].span.to(run[run.len() - 1].span) }));
        }
        start += run.len();
    }
    found
}

/// Warns of shapes without their `~`, comments without their marks, and names that were never declared.
fn spelt_words(grammar: &Grammar, sources: &Sources) -> Vec<Diagnostic> {
    let system = &grammar.systems[0];
    let is_shape = |word: &str| {
        let mut declared = grammar.declarations.iter().filter(|declaration| {
            matches!(declaration.kind, Kind::Blade | Kind::Solid | Kind::Patch | Kind::Surface | Kind::Plant)
        });
        declared.any(|declaration| declaration.name.text == word) || ready_shapes().any(|(name, _)| name == word)
    };
    let heads = || {
        system
            .all_productions()
            .map(|production| production.predecessor.iter().map(|pattern| &pattern.name).collect::<Vec<_>>())
    };
    let rewritten: BTreeSet<&str> = heads().filter(|names| names.len() == 1).map(|names| &*names[0].text).collect();
    let whole_heads: BTreeSet<String> = heads().flat_map(|names| runs(&names)).map(|(_, run)| run.text).collect();
    let mut warnings = Vec::new();
    let mut undeclared = Vec::<Name>::new();
    for names in words(system).map(|word| word.iter().map(|module| &module.name).collect()).chain(heads()) {
        let opens_comment = |index: usize| {
            matches!(
                (&*names[index].text, names.get(index + 1).map(|next| &*next.text)),
                ("/", Some("/")) | ("#", Some(_))
            )
        };
        for (start, run) in runs(&names) {
            let is_known = |letter: char| "fg".contains(letter) || rewritten.contains(&*letter.to_string());
            let comment = (start.saturating_sub(6)..start).rfind(|&index| {
                opens_comment(index)
                    && names[index + 2.min(start - index)..start]
                        .iter()
                        .all(|name| name.text.starts_with(char::is_alphanumeric))
            });
            if run.text.chars().all(is_known) {
            } else if let Some(index) = comment.filter(|_| !whole_heads.contains(&run.text) || names[0].text == "/") {
                let mark = if names[index].text == "#" { "#" } else { "//" };
                let warning =
                    Diagnostic::warning(format!("`{mark}` starts no comment, so the words after it are modules"));
                warnings
                    .push(warning.at(names[index].span.to(run.span)).hint("a comment is written `/* like this */`"));
                break;
            } else if is_shape(&run.text) && !whole_heads.contains(&run.text) {
                let warning =
                    Diagnostic::warning(format!("`{}` is read as several modules, and draws no shape", run.text));
                warnings.push(warning.at(run.span).hint(format!("write `~{}`", run.text)));
            } else if text(sources, run.span) == run.text && undeclared.iter().all(|known| known.text != run.text) {
                undeclared.push(run);
            }
        }
    }
    if let Some((moving, letter)) =
        undeclared.iter().find_map(|run| Some((run, run.text.chars().find(|letter| "fg".contains(*letter))?)))
    {
        let message = format!("`{}` is read as several modules, and its `{letter}` moves the turtle", moving.text);
        let names: Vec<&str> = undeclared.iter().map(|run| &*run.text).collect();
        warnings.push(
            Diagnostic::warning(message)
                .at(moving.span)
                .hint(format!("declare the names: `module {}`", names.join(", "))),
        );
    }
    warnings
}

/// Drops the errors that only follow from a faulty declaration, and tells a missing material from a missing number.
pub(super) fn name_true_causes(diagnostics: &mut Vec<Diagnostic>, grammar: &Grammar, sources: &Sources) {
    let named = |fault: &Diagnostic| fault.span.map_or("", |span| text(sources, span).trim_start_matches('~'));
    diagnostics.retain(|fault| {
        !grammar.faulty_names.iter().any(|name| name == named(fault) && fault.message.contains(&format!("`{name}`")))
    });
    let materials = grammar.systems[0].modules().filter(|module| matches!(&*module.name.text, ";" | "@;"));
    let places: BTreeSet<Span> =
        materials.flat_map(|module| module.arguments.iter().take(2)).map(|argument| argument.span).collect();
    for fault in
        diagnostics.iter_mut().filter(|fault| fault.is_error() && fault.span.is_some_and(|span| places.contains(&span)))
    {
        let name = named(fault);
        if fault.message == format!("`{name}` is not defined")
            && fault.hint.as_ref().is_none_or(|hint| !hint.starts_with("did you mean"))
        {
            fault.message = format!("there is no material `{name}`");
            fault.hint = Some(format!("declare it, as in `material {name} = #4f7d32`"));
        }
    }
}
