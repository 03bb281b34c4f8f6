//! The edits that a picture of a production can ask for. Modules are named by their position in the successor.

use std::collections::HashSet;

use super::production::{Role, WrittenModule, WrittenProduction};
use super::{Edit, removal, written};
use crate::Dialect;
use crate::ast::{Expr, Grammar, Module, Production, System};
use crate::parse::is_name_letter;
use crate::reference::TurtleCommand;

/// One of the model's own modules, as it could be added to a successor.
#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    /// Its text, with as many arguments as the model gives it elsewhere.
    pub written: String,
    /// Where the first production that rewrites it starts, or else the first that draws it.
    pub production: Option<usize>,
}

/// The predecessor comes first, and keeps its parameters. The others start with the numbers of their first use.
pub(super) fn choices(grammar: &Grammar, system: &System, production: Option<&Production>, text: &str) -> Vec<Choice> {
    const MOST: usize = 40;
    let written = |name: &str, arguments: Vec<&str>| match arguments.is_empty() {
        true => (name.to_owned(), name.to_owned()),
        false => (name.to_owned(), format!("{name}({})", arguments.join(", "))),
    };
    let predecessor = production.map(|production| &production.predecessor[0]).map(|pattern| {
        written(
            &pattern.name.text,
            pattern.formals.iter().map(|formal| if formal.text == "_" { "0" } else { &formal.text }).collect(),
        )
    });
    let first_use = |module: &Module| {
        let number = |argument: &Expr| argument.literal().and(text.get(argument.span.range())).unwrap_or("1");
        written(&module.name.text, module.arguments.iter().map(number).collect())
    };
    let mut seen = HashSet::new();
    let mut is_new = |name: &str| {
        name.starts_with(char::is_alphabetic) && TurtleCommand::named(name).is_none() && seen.insert(name.to_owned())
    };
    let mut all: Vec<(String, String)> = predecessor.filter(|(name, _)| is_new(name)).into_iter().collect();
    // In cpfg, a letter after `~` or `@` is the end of a command.
    let stands_alone = |module: &&Module| {
        let before = text.get(..module.span.range().start).unwrap_or_default();
        grammar.dialect == Dialect::Lsys || !before.trim_end_matches(char::is_alphabetic).ends_with(['~', '@', '?'])
    };
    all.extend(
        system.modules().filter(stands_alone).filter(|module| is_new(&module.name.text)).take(MOST).map(first_use),
    );
    all.extend(
        grammar.modules.iter().filter(|name| is_new(&name.text)).take(MOST).map(|name| written(&name.text, Vec::new())),
    );
    let production_of =
        |name: &str| system.all_productions().find(|production| production.predecessor[0].name.text == name);
    let choice = |(name, written): (String, String)| Choice {
        production: production_of(&name).map(|production| production.whole_span.range().start),
        name,
        written,
    };
    all.into_iter().map(choice).collect()
}

impl WrittenProduction {
    /// Adds some modules after the one at a position, or with `None` at the start. Also gives the byte at which they will start.
    pub fn insert(&self, text: &str, after: Option<usize>, modules: &str) -> (Edit, usize) {
        let after = after.map(|index| self.repeat_from(index).map_or(index, |[_, end]| end));
        let place = match (after, self.successor.first()) {
            (Some(index), _) => self.successor[index].bytes.end..self.successor[index].bytes.end,
            (None, Some(first)) => {
                return ((first.bytes.start..first.bytes.start, format!("{modules} ")), first.bytes.start);
            }
            (None, None) => {
                let rest = text[self.successor_start..].trim_start_matches([' ', '\t']);
                let end =
                    rest.strip_prefix(['*', 'ε', '∗']).map_or(self.successor_start, |rest| text.len() - rest.len());
                self.successor_start..end
            }
        };
        let start = place.start + 1;
        let space = if text[place.end..].starts_with(is_name_letter) { " " } else { "" };
        ((place, format!(" {modules}{space}")), start)
    }

    /// The positions of the brackets of the branch that a module lies in, or of those of its `repeat`.
    fn enclosing(&self, index: usize, [open, close]: [Role; 2]) -> Option<[usize; 2]> {
        let find = |mut positions: Box<dyn Iterator<Item = usize>>, wanted: Role, other: Role| {
            let mut depth = 0;
            positions.find(|&at| {
                let role = self.successor[at].role;
                depth += i32::from(role == other && at != index) - i32::from(role == wanted);
                depth < 0
            })
        };
        Some([
            find(Box::new((0..=index).rev()), open, close)?,
            find(Box::new(index..self.successor.len()), close, open)?,
        ])
    }

    /// The ends of the `repeat` that a module starts.
    fn repeat_from(&self, index: usize) -> Option<[usize; 2]> {
        self.enclosing(index, [Role::Repeat, Role::EndRepeat]).filter(|_| self.successor[index].role == Role::Repeat)
    }

    pub fn branch_of(&self, index: usize) -> Option<[usize; 2]> {
        self.enclosing(index, [Role::Open, Role::Close])
    }

    /// A branch that is left with only turns goes too, and a `repeat` goes with all that it repeats.
    pub fn remove(&self, text: &str, index: usize) -> Edit {
        let is_idle = |at: usize| at == index || matches!(self.successor[at].role, Role::Turn(_) | Role::Roll(_));
        let emptied = self.branch_of(index).filter(|&[open, close]| (open + 1..close).all(is_idle));
        self.remove_all(text, self.repeat_from(index).or(emptied).unwrap_or([index; 2]))
    }

    pub fn remove_all(&self, text: &str, [first, last]: [usize; 2]) -> Edit {
        let bytes = self.successor[first].bytes.start..self.successor[last].bytes.end;
        if first == 0 && last + 1 == self.successor.len() { (bytes, "*".to_owned()) } else { removal(text, bytes) }
    }

    /// Whether the first argument of a module, written or not, is a number that may be changed.
    pub fn is_adjustable(&self, index: usize) -> bool {
        self.successor[index].arguments.first().is_none_or(|argument| argument.is_literal)
    }

    /// The angle of a turn, the length of a move or the size of a shape, if it is always the same.
    pub fn amount(&self, module: &WrittenModule) -> Option<f64> {
        let usual = match module.role {
            Role::Turn(_) | Role::Roll(_) => self.angle,
            Role::Segment | Role::Gap => self.length,
            _ => 1.0,
        };
        module.arguments.first().map_or(Some(usual), |argument| argument.value)
    }

    pub fn set_argument(&self, index: usize, argument: usize, value: f64) -> Edit {
        let module = &self.successor[index];
        match module.arguments.get(argument) {
            Some(argument) => (argument.bytes.clone(), written(value)),
            // cpfg allows `F()`.
            None => (module.bytes.clone(), format!("{}({})", module.name, written(value))),
        }
    }

    /// A turn that passes through 0 becomes the opposite command.
    pub fn set_angle(&self, index: usize, degrees: f64) -> Edit {
        let module = &self.successor[index];
        let opposites = [("+", "-"), ("-", "+"), ("&", "^"), ("^", "&")];
        match opposites.iter().find(|(name, _)| *name == module.name && degrees < 0.0) {
            Some((_, opposite)) => (module.bytes.clone(), format!("{opposite}({})", written(-degrees))),
            None => self.set_argument(index, 0, degrees),
        }
    }

    /// Puts a turn, to the left if it is positive, before a module.
    pub fn turn_before(&self, index: usize, degrees: f64) -> Edit {
        let start = self.successor[index].bytes.start;
        (start..start, format!("{}({}) ", if degrees < 0.0 { "-" } else { "+" }, written(degrees.abs())))
    }

    /// Whether a module could be given this name.
    pub fn is_good_name(&self, name: &str) -> bool {
        let is_free = TurtleCommand::named(name).is_none() && name != "repeat";
        let fits = self.dialect == Dialect::Lsys || name.len() == 1;
        is_free && fits && name.starts_with(char::is_alphabetic) && name.chars().all(is_name_letter)
    }

    /// What a new name needs besides being used. It lies before this production.
    pub fn declare(&self, text: &str, name: &str) -> Option<Edit> {
        if name.chars().count() == 1 || self.choices.iter().any(|choice| choice.name == name) {
            return None;
        }
        let line = text[..self.bytes.start].rfind('\n').map_or(0, |end| end + 1);
        Some(self.last_declared.map_or((line..line, format!("module {name}\n")), |end| (end..end, format!(", {name}"))))
    }

    /// A production that leaves one of the successor's modules as it is, on the next line.
    pub fn production_for(&self, text: &str, index: usize) -> Edit {
        let WrittenModule { name, arguments, .. } = &self.successor[index];
        let formals: Vec<String> = ('a'..='z').take(arguments.len()).map(String::from).collect();
        let module = if formals.is_empty() { name.clone() } else { format!("{name}({})", formals.join(", ")) };
        let arrow = if self.dialect == Dialect::Cpfg { "-->" } else { "->" };
        let mut end = self.bytes.end;
        // A comment that starts on its line may end on a later one.
        loop {
            let line_end = text[end..].find('\n').map_or(text.len(), |length| end + length);
            match text[end..line_end].find("/*").and_then(|open| Some(open + text[end + open..].find("*/")?)) {
                Some(close) => end += close + 2,
                None => return (line_end..line_end, format!("\n{module} {arrow} {module}")),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::highlight::Highlighting;

    fn last_of(text: &str, dialect: Dialect) -> Option<WrittenProduction> {
        let end = text.trim_end_matches("\nendlsystem").len();
        Highlighting::of(text, dialect, &[]).production_at(text, end)
    }

    fn edited(text: &str, edit: impl Fn(&WrittenProduction) -> Edit) -> String {
        let (bytes, new) = edit(&last_of(text, Dialect::Lsys).unwrap());
        [&text[..bytes.start], &new, &text[bytes.end..]].concat()
    }

    #[test]
    fn an_edit_leaves_comments_expressions_and_layout_alone() {
        let text = "A(n) : n < 3 -> F(n*2) /* stem */\n    [+(30)  !(0.1) F] A(n + 1) : 2";
        assert_eq!(edited(text, |production| production.set_angle(2, -15.0)), text.replace("+(30)", "-(15)"));
        assert_eq!(edited(text, |production| production.set_argument(4, 0, 0.1 + 0.2)), text.replace("F]", "F(0.3)]"));
        assert_eq!(edited(text, |production| production.remove(text, 6)), text.replace(" A(n + 1)", ""));
        assert_eq!(
            edited(text, |production| production.insert(text, Some(0), "K").0),
            text.replace("2) /*", "2) K /*")
        );
        let production = last_of(text, Dialect::Lsys).unwrap();
        assert_eq!([0, 2, 4].map(|index| production.is_adjustable(index)), [false, true, true]);
    }

    #[test]
    fn a_successor_can_be_emptied_and_filled_again() {
        assert_eq!(edited("A -> [+F]", |production| production.remove("A -> [+F]", 2)), "A -> *");
        assert_eq!(edited("A -> * : 2", |production| production.insert("A -> * : 2", None, "F").0), "A -> F : 2");
        assert_eq!(
            edited("A -> repeat(2)( F ) B", |production| production.remove("A -> repeat(2)( F ) B", 0)),
            "A -> B"
        );
    }

    #[test]
    fn cpfg_commands_are_whole_and_macros_are_left_alone() {
        let model =
            |successor| format!("#define D 30\n#define LEAF [~l]\nLsystem: 1\nAxiom: A\nA --> {successor}\nendlsystem");
        let production = last_of(&model("+(D)~l(2)@Gc(3)A"), Dialect::Cpfg).unwrap();
        assert_eq!(
            production.successor.iter().map(|module| &*module.name).collect::<Vec<_>>(),
            ["+", "~l", "@Gc", "A"]
        );
        assert!(production.is_editable && !production.is_adjustable(0) && production.is_adjustable(1));
        assert!(!last_of(&model("F LEAF"), Dialect::Cpfg).unwrap().is_editable);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn adding_and_removing_a_module_changes_only_that_module(
            successor in "(F|Ab|A|~leaf| |\n  |/\\* é \\*/|\\[[+&]\\(3\\)FA\\]|repeat\\(2\\)\\(F\\)|;\\(1\\)){0,6}F",
            choice: prop::sample::Index,
        ) {
            let text = format!("module Ab, K\nB -> {successor}");
            let names = |text: &str| -> Vec<String> {
                last_of(text, Dialect::Lsys).unwrap().successor.into_iter().map(|module| module.name).collect()
            };
            prop_assume!(last_of(&text, Dialect::Lsys).is_some());
            let mut wanted = names(&text);
            let index = choice.index(wanted.len());
            prop_assume!(wanted[index] != Module::REPEAT);
            let longer = edited(&text, |production| production.insert(&text, Some(index), "~bud").0);
            prop_assert_eq!(names(&edited(&longer, |production| production.remove(&longer, index + 1))), wanted.clone());
            wanted.insert(index + 1, "~bud".to_owned());
            prop_assert_eq!(names(&longer), wanted);
        }
    }
}
