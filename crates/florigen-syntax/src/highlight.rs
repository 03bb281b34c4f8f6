//! Classifies text for an editor. The parser does the reading, so the colours show what the model will mean.

use std::ops::Range;
use std::path::Path;

use crate::parse::Mark;
use crate::reader::Reader;
use crate::reference::{Help, TurtleCommand};
use crate::{Dialect, MemoryFiles, cpfg, lsys};

/// It is done at every key press, so macros may not expand as far as in a load.
const MACRO_CHARACTERS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Comment,
    Keyword,
    Arrow,
    Module,
    Turtle,
    Bracket,
    Number,
    Text,
    Colour([u8; 4]),
}

/// What the parser made of a text. That never fails, since text being typed is usually broken.
#[derive(Default)]
pub struct Highlighting {
    /// Consecutive byte ranges that cover the whole text.
    pub tokens: Vec<(Range<usize>, Token)>,
    helps: Vec<(Range<usize>, Help)>,
}

impl Highlighting {
    /// No other file is read, so `included_modules` gives the names that a model's includes declare.
    pub fn of(text: &str, dialect: Dialect, included_modules: &[String]) -> Self {
        let mut by_byte = vec![Token::Plain; text.len()];
        let mut helps = Vec::new();
        let mut commands = Vec::new();
        for Mark { span, token, help, .. } in marks(text, dialect, included_modules) {
            let bytes = span.range();
            by_byte[bytes.clone()].fill(token);
            helps.extend(help.map(|help| (bytes.clone(), help)));
            if dialect == Dialect::Cpfg && matches!(token, Token::Module | Token::Turtle) {
                commands.extend(spelt_command(text, bytes.start));
            }
        }
        for (bytes, help) in commands {
            by_byte[bytes.clone()].fill(Token::Turtle);
            helps.extend(help.map(|help| (bytes, help)));
        }
        let mut tokens: Vec<(Range<usize>, Token)> = Vec::new();
        for run in by_byte.chunk_by(PartialEq::eq) {
            let start = tokens.last().map_or(0, |(bytes, _)| bytes.end);
            tokens.push((start..start + run.len(), run[0]));
        }
        Self { tokens, helps }
    }

    /// The help for the keyword, field or turtle command that a byte lies in.
    pub fn help_at(&self, byte: usize) -> Option<Help> {
        self.helps.iter().rfind(|(bytes, _)| bytes.contains(&byte)).map(|(_, help)| *help)
    }
}

fn marks(text: &str, dialect: Dialect, included_modules: &[String]) -> Vec<Mark> {
    let files = MemoryFiles::default();
    let mut reader = Reader::new(&files);
    reader.marks = Some(Vec::new());
    reader.limits.macro_characters = MACRO_CHARACTERS + 4 * text.len();
    let file = reader.sources.add(Path::new(""), text.to_owned());
    match dialect {
        Dialect::Lsys => lsys::parse_knowing(&mut reader, file, included_modules),
        Dialect::Cpfg => cpfg::parse(&mut reader, file, &cpfg::Predefined::default()),
    };
    reader.marks.unwrap_or_default()
}

/// To cpfg's parser `@Gc` is three modules and `~l` two, but a reader sees one command.
fn spelt_command(text: &str, start: usize) -> Option<(Range<usize>, Option<Help>)> {
    let rest = text.get(start..).filter(|rest| rest.starts_with(['@', '?', '~']))?;
    if let Some(surface) = rest.strip_prefix('~') {
        return Some((start..start + 1 + surface.chars().next()?.len_utf8(), None));
    }
    let command = TurtleCommand::longest(|name| rest.starts_with(name))?;
    Some((start..start + command.name().len(), Some(command.help())))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn classified(text: &str, dialect: Dialect) -> Vec<(&str, Token)> {
        let tokens = Highlighting::of(text, dialect, &[]).tokens.into_iter();
        tokens.map(|(bytes, token)| (&text[bytes], token)).filter(|(_, token)| *token != Token::Plain).collect()
    }

    fn usage_at(text: &str, dialect: Dialect, word: &str) -> Option<&'static str> {
        Highlighting::of(text, dialect, &[]).help_at(text.rfind(word).unwrap()).map(|help| help.usage)
    }

    #[test]
    fn a_production_shows_its_parts() {
        assert_eq!(
            classified("Apex(n) : n < 3 → [+LeafF] /* é */\nmodule Apex, Leaf", Dialect::Lsys),
            [
                ("Apex", Token::Module),
                (":", Token::Arrow),
                ("3", Token::Number),
                ("→", Token::Arrow),
                ("[", Token::Bracket),
                ("+", Token::Turtle),
                ("Leaf", Token::Module),
                ("F", Token::Turtle),
                ("]", Token::Bracket),
                ("/* é */", Token::Comment),
                ("module", Token::Keyword),
                ("Apex", Token::Module),
                ("Leaf", Token::Module),
            ]
        );
    }

    #[test]
    fn two_slashes_are_rolls_in_lsys_and_a_comment_in_cpfg() {
        assert_eq!(classified("axiom: //", Dialect::Lsys)[1], ("//", Token::Turtle));
        assert_eq!(classified("Axiom: //", Dialect::Cpfg)[1], ("//", Token::Comment));
    }

    #[test]
    fn a_fault_leaves_the_rest_of_its_line_coloured() {
        for text in ["A(n) : n < -> F(2) B", "A -> F(1 +) F(2) B", "A(n) F(2) B"] {
            let end = [("F", Token::Turtle), ("2", Token::Number), ("B", Token::Module)];
            assert!(classified(text, Dialect::Lsys).ends_with(&end), "{text}");
        }
    }

    #[test]
    fn a_word_is_a_keyword_only_where_the_parser_takes_it_for_one() {
        assert_eq!(classified("start: { do = 1; }", Dialect::Lsys), [("start:", Token::Keyword), ("1", Token::Number)]);
    }

    #[test]
    fn a_macro_is_coloured_as_it_is_used() {
        let tokens = classified("#define LEAF [~l]\nLsystem: 1\nAxiom: LEAF", Dialect::Cpfg);
        assert_eq!(tokens[..3], [("#define", Token::Keyword), ("[", Token::Bracket), ("~l", Token::Turtle)]);
    }

    #[test]
    fn help_depends_on_where_a_word_stands() {
        let text = "angle: 20\ntropism: (0, 1, 0) angle 5\naxiom: @Di(2)";
        assert_eq!(usage_at(text, Dialect::Lsys, "angle:"), Some("angle: 25"));
        assert_eq!(usage_at(text, Dialect::Lsys, "angle 5"), Some("angle 0"));
        assert_eq!(usage_at(text, Dialect::Lsys, "i(2"), Some("@Di(factor)"));
        assert_eq!(usage_at("Lsystem: 1\nAxiom: @Gc(2)", Dialect::Cpfg, "G"), Some("@Gc(strips)"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_is_covered_in_whole_characters(
            text in "(axiom:|module |#define |material m = |-->|/\\*|\\*/|repeat\\(|[ \t\nAFé→−~@?#:<>()\\[\\]{}\"1,\\\\]){0,40}",
            is_cpfg: bool,
        ) {
            let dialect = if is_cpfg { Dialect::Cpfg } else { Dialect::Lsys };
            let tokens = Highlighting::of(&text, dialect, &[]).tokens;
            prop_assert_eq!(tokens.into_iter().map(|(bytes, _)| &text[bytes]).collect::<String>(), text.clone());
        }
    }
}
