//! Warnings for `.lsys` text that is legal but cannot be what its author meant.

use florigen_syntax::Diagnostic;
use florigen_syntax::ast::{ExprKind, Module, Pattern, Production, System};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compiler, is_ignored};

/// Each module name with the numbers of parameters that it is made with.
type Made<'a> = FxHashMap<&'a str, Vec<usize>>;

impl Compiler<'_> {
    pub(super) fn lint(&mut self) {
        let Some(system) = self.grammar.systems.first() else { return };
        let mut made = Made::default();
        note(&mut made, system.axiom.iter().flatten());
        note(&mut made, system.productions.iter().chain(&system.decomposition.productions).flat_map(|p| &p.successor));
        note(&mut made, system.interaction.iter().flat_map(|production| &production.successor));
        made.entry(crate::STUMP).or_default().push(0);
        self.lint_section(&system.interaction, "production", system, &made);
        self.lint_section(&system.productions, "production", system, &made);
        self.lint_section(&system.decomposition.productions, "production", system, &made);
        for stage in &system.stages {
            self.lint_section(std::slice::from_ref(&stage.test), "stage", system, &made);
        }
        note(&mut made, system.homomorphism.productions.iter().flat_map(|production| &production.successor));
        self.lint_section(&system.homomorphism.productions, "production", system, &made);

        let sections = [&system.productions, &system.decomposition.productions, &system.homomorphism.productions];
        let matched: FxHashSet<&str> =
            sections.into_iter().flatten().flat_map(Production::patterns).map(|p| &*p.name.text).collect();
        let modules = self
            .grammar
            .modules
            .iter()
            .filter(|name| !made.contains_key(&*name.text) && !matched.contains(&*name.text));
        // The turtle starts with the first material, and `'` reaches the others without naming them.
        let steps_colour =
            ["'", ";", ","].iter().any(|name| made.get(name).is_some_and(|arities| arities.contains(&0)));
        // Arithmetic reaches them too, as in `;(rose + hue)`.
        let all = sections
            .into_iter()
            .flatten()
            .flat_map(|production| &production.successor)
            .chain(system.axiom.iter().flatten());
        let mut chosen = all.filter(|module| module.name.text == ";").filter_map(|module| module.arguments.first());
        let steps_colour = steps_colour || chosen.any(|colour| matches!(colour.kind, ExprKind::Binary(..)));
        let is_implied = |entry: &super::names::Entry<'_>| {
            entry.kind == Some("material")
                && (steps_colour || matches!(entry.meaning, super::names::Meaning::Constant(0.0)))
        };
        let names = self.names.global.iter().filter(|(_, entry)| !entry.used && !is_implied(entry));
        let main_file = system.axiom.iter().flatten().next().map(|module| module.name.span.file());
        let unused: Vec<Diagnostic> = (modules.map(|name| ("module", &name.text, name.span)))
            .chain(names.filter_map(|(name, entry)| Some((entry.kind?, name, entry.span))))
            // An included library offers more than any one model needs.
            .filter(|(.., span)| Some(span.file()) == main_file)
            .map(|(kind, name, span)| {
                Diagnostic::warning(format!("the {kind} `{name}` is never used")).at(span).hint("use it, or remove it")
            })
            .collect();
        self.diagnostics.extend(unused);
    }

    fn lint_section(&mut self, productions: &[Production], kind: &str, system: &System, made: &Made<'_>) {
        let mut catch_alls: FxHashMap<(&str, usize, Option<usize>), &Production> = FxHashMap::default();
        for production in productions {
            let first = &production.predecessor[0];
            let has_context = !production.left.is_empty() || !production.right.is_empty();
            let key = |table| (&*first.name.text, first.formals.len(), table);
            let earlier = [None, production.table].into_iter().find_map(|table| catch_alls.get(&key(table)));
            let never = |reason: String| Diagnostic::warning(format!("this {kind} can never apply: {reason}"));
            let mut contexts = production.left.iter().chain(&production.right);
            if let Some(pattern) = production.patterns().find(|pattern| !is_made(pattern, made)) {
                let name = &pattern.name.text;
                let arity = pattern.formals.len();
                self.report(
                    match made.get(&**name) {
                        Some(arities) => {
                            never(format!("no `{name}` has {arity} parameter{}", if arity == 1 { "" } else { "s" }))
                                .hint(format!("it is made with {}, and the numbers must agree", arities[0]))
                        }
                        None => never(format!("nothing makes `{name}`")).hint("put it in the axiom or in a successor"),
                    }
                    .at(pattern.name.span),
                );
            } else if let Some(pattern) =
                contexts.find(|pattern| is_ignored(system, &pattern.name.text, self.program.conventions))
            {
                let warning = never(format!("contexts ignore `{}`", pattern.name.text));
                self.report(warning.at(pattern.name.span).hint("change the `ignore:` or `consider:` list"));
            } else if let Some(earlier) = earlier.filter(|_| !(has_context && system.context_first)) {
                let hint = match (has_context, &production.weight) {
                    (true, _) => "move it up, or write `precedence: context`",
                    (false, Some(_)) => "to choose between them by chance, give both a weight",
                    (false, None) => "move it up, or give the earlier one a condition",
                };
                let warning = never("an earlier one always does".to_owned());
                self.report(warning.at(production.span).related(earlier.span, "this one").hint(hint));
            }
            if !has_context
                && production.predecessor.len() == 1
                && production.condition.is_none()
                && production.weight.is_none()
            {
                catch_alls.entry(key(production.table)).or_insert(production);
            }
        }
    }
}

fn note<'a>(made: &mut Made<'a>, modules: impl Iterator<Item = &'a Module>) {
    for module in modules {
        let arities = made.entry(&module.name.text).or_default();
        if !arities.contains(&module.arguments.len()) {
            arities.push(module.arguments.len());
        }
    }
}

fn is_made(pattern: &Pattern, made: &Made<'_>) -> bool {
    made.get(&*pattern.name.text).is_some_and(|arities| arities.contains(&pattern.formals.len()))
}
