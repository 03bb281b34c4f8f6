//! The names that a model defines, and where.

use std::ops::Range;
use std::path::PathBuf;

use crate::ast::{DeclarationKind as Kind, Grammar, Name};

#[derive(Clone, PartialEq)]
pub struct Definition {
    pub name: String,
    /// What it is, in a word.
    pub kind: &'static str,
    pub bytes: Range<usize>,
    /// `None` if it is the text in hand.
    pub file: Option<PathBuf>,
}

impl Definition {
    const SHAPE: &str = "shape";
    const MODULE: &str = "module";

    /// How it is written where it is used.
    pub fn usage(&self) -> String {
        if self.is_shape() { format!("~{}", self.name) } else { self.name.clone() }
    }

    pub fn is_shape(&self) -> bool {
        self.kind == Self::SHAPE
    }

    pub(crate) fn is_module(&self) -> bool {
        self.kind == Self::MODULE
    }
}

/// A module counts as defined by its first production, if it has one.
pub(crate) fn definitions(grammar: &Grammar) -> Vec<Definition> {
    let mut all = Vec::new();
    let mut seen = std::collections::HashSet::new();
    let mut add = |name: &Name, kind: &'static str| {
        if name.text.starts_with(char::is_alphabetic) && seen.insert((name.text.clone(), kind)) {
            all.push(Definition { name: name.text.clone(), kind, bytes: name.span.range(), file: None });
        }
    };
    for system in &grammar.systems {
        let sections = [&system.productions, &system.decomposition.productions, &system.homomorphism.productions];
        for production in sections.into_iter().flatten() {
            add(&production.predecessor[0].name, Definition::MODULE);
        }
        system.variables.iter().for_each(|variable| add(&variable.name, "variable"));
        system.tables.iter().for_each(|table| add(table, "table"));
    }
    grammar.modules.iter().for_each(|module| add(module, Definition::MODULE));
    for param in &grammar.params {
        add(&param.name, "parameter");
        param.choices.iter().for_each(|choice| add(choice, "choice"));
    }
    for definition in &grammar.definitions {
        add(&definition.name, if definition.formals.is_some() { "function" } else { "constant" });
    }
    for declaration in &grammar.declarations {
        let kind = match declaration.kind {
            Kind::Material => "material",
            Kind::Curve => "curve",
            Kind::Contour => "contour",
            Kind::Patch | Kind::Blade | Kind::Solid | Kind::Surface | Kind::Plant => Definition::SHAPE,
            _ => continue,
        };
        add(&declaration.name, kind);
    }
    all
}
