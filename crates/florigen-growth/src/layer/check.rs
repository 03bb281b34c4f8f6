//! Finding wrong rules as a map or a triangle L-system loads.

use florigen_syntax::ast::{DeclarationKind, Grammar, Module, Name, Production, Topology};
use florigen_syntax::reader::Reader;
use florigen_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::LayerRules;
use super::notation::{self, Misreading, Token, is_label};

/// The rules of a model that is one of these; `None` for a string.
pub(crate) fn check(reader: &mut Reader<'_>, grammar: &Grammar) -> Option<LayerRules> {
    let system = &grammar.systems[0];
    let (topology, keyword) = system.topology?;
    let axiom = system.axiom.as_deref()?;
    let span = axiom.first().zip(axiom.last()).map_or(keyword, |(first, last)| first.name.span.to(last.name.span));
    let mut faults = Vec::new();
    faults.extend(misreading(axiom, span, |tokens| match topology {
        Topology::Map => notation::first_cell(tokens).err(),
        Topology::Triangles => notation::first_triangles(tokens).err(),
    }));
    for production in &system.productions {
        let count = if topology == Topology::Map { 1 } else { 2 };
        faults.extend(wrong_predecessor(production, count));
        faults.extend(misreading(&production.successor, production.whole_span, |tokens| match topology {
            Topology::Map => notation::wall(tokens, |_| 0).err(),
            Topology::Triangles => notation::midpoint(tokens).err(),
        }));
    }
    for production in &system.homomorphism.productions {
        faults.extend(wrong_predecessor(production, 1));
        faults.extend(production.successor.iter().filter_map(|module| undrawable(module, topology)));
    }
    let sections = system.decomposition.productions.iter().chain(&system.interaction).map(|rule| rule.span);
    let forces = grammar.declarations.iter().filter(|declaration| {
        use DeclarationKind::{Environment, Mechanics, Torque, Tropism};
        matches!(declaration.kind, Environment | Mechanics | Torque | Tropism)
    });
    faults.extend(sections.chain(forces.map(|declaration| declaration.name.span)).map(|span| {
        let error = Diagnostic::error("this applies only to branching plants").at(span);
        error.related(keyword, "and this model is not one").hint("remove it")
    }));
    for fault in faults {
        reader.report(fault);
    }
    let markers = markers(&system.productions);
    if !reader.has_errors() {
        for warning in lone_ends(&markers) {
            reader.report(warning);
        }
    }
    let pair = |production: &Production| match &production.predecessor[..] {
        [a, b] => Some([a, b].map(|corner| corner.name.text.clone())),
        _ => None,
    };
    let directed = markers.iter().filter(|(_, is_end)| *is_end).map(|(name, _)| name.text.clone()).collect();
    Some(LayerRules { topology, directed, axiom: span, pairs: system.productions.iter().filter_map(pair).collect() })
}

fn tokens(modules: &[Module]) -> Vec<Token<'_>> {
    let all = modules.iter().enumerate();
    all.map(|(at, module)| Token { at, name: &module.name.text, arity: module.arguments.len() }).collect()
}

/// A word with a `repeat` is left until it has been written out, as the model runs.
fn misreading(
    modules: &[Module],
    whole: Span,
    read: impl Fn(&[Token<'_>]) -> Option<Misreading>,
) -> Option<Diagnostic> {
    let fault = read(&tokens(modules)).filter(|_| modules.iter().all(|module| module.name.text != Module::REPEAT))?;
    let span = fault.at.map_or(whole, |module| modules[module].name.span);
    Some(fault.at(span))
}

fn wrong_predecessor(production: &Production, count: usize) -> Option<Diagnostic> {
    if let Some(context) = production.left.iter().chain(&production.right).next() {
        let error = Diagnostic::error("cells, walls and triangles have no context").at(context.name.span);
        return Some(error.hint("remove it, and carry what it would tell in a parameter"));
    }
    let (message, hint) = match count {
        1 => ("this production must rewrite exactly one label", "give each label a production of its own"),
        _ => ("this production must name the two ends of an edge", "write it as in `A B -> f(0.1) C`"),
    };
    let labels = &production.predecessor;
    let is_right = labels.len() == count && labels.iter().all(|label| is_label(&label.name.text));
    (!is_right).then(|| Diagnostic::error(message).at(production.span).hint(hint))
}

fn undrawable(module: &Module, topology: Topology) -> Option<Diagnostic> {
    let hint = match (&*module.name.text, module.arguments.len(), topology) {
        (Module::REPEAT | Module::END_REPEAT, ..) | (";", 1 | 3, _) | ("!" | "@c", 1, Topology::Map) => return None,
        (name, ..) if is_label(name) => return None,
        (.., Topology::Map) => "a wall takes `;(material) !(width) F(slack)`, and a cell `;(material) @c(turgor)`",
        (.., Topology::Triangles) => "a triangle takes `;(material)`, or a blend such as `;(grass, rock, 0.3)`",
    };
    let error = Diagnostic::error(format!("`{}` has no meaning here", module.name.text));
    Some(error.at(module.name.span).hint(hint))
}

/// The wall of every marker in the productions, and whether the marker is an end.
fn markers(productions: &[Production]) -> Vec<(&Name, bool)> {
    let mut markers = Vec::new();
    for Production { successor, .. } in productions {
        let mut written = tokens(successor);
        written.retain(|token| ![Module::REPEAT, Module::END_REPEAT].contains(&token.name));
        let found = notation::wall(&written, |_| 0).map(|wall| wall.markers).unwrap_or_default();
        markers.extend(found.iter().map(|marker| (&successor[marker.label].name, marker.is_end)));
    }
    markers
}

/// Warnings for the ends of walls that nothing starts.
fn lone_ends(markers: &[(&Name, bool)]) -> Vec<Diagnostic> {
    let started: FxHashSet<_> = markers.iter().filter(|(_, is_end)| !is_end).map(|(name, _)| &name.text).collect();
    let warning = |(Name { text, span }, _): &(&Name, bool)| {
        Diagnostic::warning(format!("this marker can never make a wall: no marker starts `{text}`"))
            .at(*span)
            .hint(format!("put `[+{text}]` or `[-{text}]` on the wall across the cell"))
    };
    markers.iter().filter(|(name, _)| !started.contains(&name.text)).map(warning).collect()
}
