//! `stage` lines, and the names by which a homomorphism's productions can be told apart.

use florigen_syntax::ast::{self, DeclarationKind, ExprKind, Module};
use rustc_hash::FxHashSet;

use super::Compiler;
use super::production::Section;
use crate::stages::{Form, NamedStage};

impl Compiler<'_> {
    pub(super) fn add_stages(&mut self, stages: &[ast::Stage], section: Section) {
        for stage in stages {
            let test = self.rule(&stage.test, section);
            match self.program.stages.iter_mut().find(|known| known.name == stage.name.text) {
                Some(known) => known.tests.push(test),
                None => self.program.stages.push(NamedStage { name: stage.name.text.clone(), tests: vec![test] }),
            }
        }
    }

    /// Comes just before the section is compiled, so that its productions get the next numbers.
    pub(super) fn describe_forms(&mut self, homomorphism: &ast::Section) {
        let declared =
            self.grammar.declarations.iter().filter(|declaration| declaration.kind == DeclarationKind::Material);
        let materials: FxHashSet<&str> = declared.map(|material| &*material.name.text).collect();
        let organs: FxHashSet<&str> = self.grammar.modules.iter().map(|module| &*module.text).collect();
        let mut with_choice = FxHashSet::default();
        for (number, production) in (self.program.production_spans.len() as u32..).zip(&homomorphism.productions) {
            let first = &production.predecessor[0];
            let successor = &production.successor;
            let kind = (&first.name.text, first.formals.len());
            if production.condition.is_some() || production.patterns().count() > 1 {
                with_choice.insert(kind);
            }
            let names = || successor.iter().map(|module| &*module.name.text);
            self.program.forms.push(Form {
                production: number,
                module: first.name.text.clone(),
                may_come_later: with_choice.contains(&kind),
                shapes: names()
                    .filter_map(|name| Some(florigen_syntax::reference::NamedFields::of(name)?.0))
                    .filter(|name| !name.is_empty())
                    .map(str::to_owned)
                    .collect(),
                organs: names().filter(|name| organs.contains(name)).map(str::to_owned).collect(),
                materials: colours(successor).filter(|name| materials.contains(name)).map(str::to_owned).collect(),
            });
        }
    }
}

/// The names that `;` is given.
fn colours(modules: &[Module]) -> impl Iterator<Item = &str> {
    let arguments = modules.iter().filter(|module| module.name.text == ";").flat_map(|module| &module.arguments);
    arguments.filter_map(|argument| match &argument.kind {
        ExprKind::Variable(name, _) => Some(&*name.text),
        _ => None,
    })
}
