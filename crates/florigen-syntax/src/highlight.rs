//! Classifies text for an editor. The parser does the reading, so the colours show what the model will mean.

use std::ops::Range;
use std::path::Path;

use crate::ast::Grammar;
use crate::companions::splines_in_text::splines;
use crate::parse::{Mark, is_name_letter};
use crate::reader::Reader;
use crate::reference::{Help, TurtleCommand};
use crate::written::{Definition, PointList, WrittenProduction, definitions};
use crate::{Dialect, MemoryFiles, cpfg, lsys};

/// A text is highlighted at every key press, so macros may not expand as far as in a load.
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
    /// The names that the text itself defines. An editor may add those of other files after them.
    pub definitions: Vec<Definition>,
    pub shapes: Vec<PointList>,
    helps: Vec<(Range<usize>, Help)>,
    /// `None` if it is no model.
    grammar: Option<Grammar>,
    /// Whether the text has changed since, so that the grammar's spans are wrong.
    has_moved: bool,
}

impl Highlighting {
    /// No other file is read, so `included_modules` gives the names that a model's includes declare.
    pub fn of(text: &str, dialect: Dialect, included_modules: &[String]) -> Self {
        let mut by_byte = vec![Token::Plain; text.len()];
        let mut helps = Vec::new();
        let mut commands = Vec::new();
        let (grammar, marks) = parse(text, dialect, included_modules);
        for Mark { span, token, help, .. } in marks {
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
        let shapes = grammar.declarations.iter().filter_map(PointList::of).collect();
        let definitions = definitions(&grammar);
        Self { tokens: runs(&by_byte), definitions, shapes, helps, grammar: Some(grammar), has_moved: false }
    }

    /// Highlights one of cpfg's companion files. Most of their lines are a heading with a colon, and numbers.
    pub fn of_companion(text: &str) -> Self {
        let mut by_byte = vec![Token::Plain; text.len()];
        let mut at = 0;
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            let until = |ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
            let heading = until(|ch| !is_name_letter(ch) && ch != ' ');
            let (length, token) = if rest.starts_with("/*") {
                (rest.find("*/").map_or(rest.len(), |end| end + 2), Token::Comment)
            } else if first.is_ascii_digit() {
                (until(|ch| !ch.is_ascii_digit() && !matches!(ch, '.' | 'e' | 'E')), Token::Number)
            } else if first.is_alphabetic() && rest[heading..].starts_with(':') {
                (heading + 1, Token::Keyword)
            } else {
                (until(|ch| !is_name_letter(ch)).max(first.len_utf8()), Token::Plain)
            };
            by_byte[at..at + length].fill(token);
            at += length;
        }
        Self { tokens: runs(&by_byte), shapes: splines(text), ..Self::default() }
    }

    /// The production or axiom on the line of a byte. `text` is the one that this was made of.
    pub fn production_at(&self, text: &str, byte: usize) -> Option<WrittenProduction> {
        WrittenProduction::at(self.current_grammar()?, text, byte)
    }

    /// The bytes of the axiom and of each production.
    pub fn productions(&self, text: &str) -> Vec<Range<usize>> {
        self.current_grammar().map(|grammar| WrittenProduction::places(grammar, text)).unwrap_or_default()
    }

    fn current_grammar(&self) -> Option<&Grammar> {
        self.grammar.as_ref().filter(|_| !self.has_moved)
    }

    /// Follows an edit without parsing: the token before it takes in the new bytes, and the later ones move. Help,
    /// productions and the shapes from there on are dropped.
    pub fn move_along(&mut self, replaced: Range<usize>, inserted: usize) {
        let moved =
            |byte: usize| if byte < replaced.start { byte } else { byte.max(replaced.end) - replaced.len() + inserted };
        let ranges = self.tokens.iter_mut().map(|(bytes, _)| bytes);
        for bytes in ranges.chain(
            self.definitions
                .iter_mut()
                .filter(|definition| definition.file.is_none())
                .map(|definition| &mut definition.bytes),
        ) {
            *bytes = moved(bytes.start)..moved(bytes.end);
        }
        // No token lies before an edit at the very start.
        if replaced.start == 0 {
            self.tokens.insert(0, (0..inserted, Token::Plain));
        }
        self.shapes.retain(|shape| shape.bytes.end < replaced.start);
        self.helps.clear();
        self.has_moved = true;
    }

    /// The token that a byte lies in, with all its bytes.
    pub fn run_at(&self, byte: usize) -> Option<(Range<usize>, Token)> {
        self.tokens.get(self.tokens.partition_point(|(bytes, _)| bytes.end <= byte)).cloned()
    }

    pub fn token_at(&self, byte: usize) -> Token {
        self.run_at(byte).map_or(Token::Plain, |(_, token)| token)
    }

    /// Where the name that a byte lies in is defined. `text` is the one that this was made of.
    pub fn definition_at(&self, text: &str, byte: usize) -> Option<&Definition> {
        let (run, token) = self.run_at(byte).filter(|(_, token)| !matches!(token, Token::Comment | Token::Text))?;
        let byte = text.floor_char_boundary(byte);
        // Modules may stand side by side with nothing between them.
        let start = text[..byte].trim_end_matches(is_name_letter).len().max(run.start);
        let end = text[byte..run.end].find(|ch| !is_name_letter(ch)).map_or(run.end, |length| byte + length);
        let name = &text[start..end];
        let is_shape = text[..start].ends_with('~');
        let fits = |definition: &&Definition| {
            definition.is_module() == (token == Token::Module) && definition.is_shape() == is_shape
        };
        let is_among = |definition: &&Definition| {
            let holds_byte = |(at, _): (usize, &str)| (at..at + definition.name.len()).contains(&(byte - start));
            definition.name == name || definition.is_module() && name.match_indices(&definition.name).any(holds_byte)
        };
        self.definitions.iter().filter(fits).filter(is_among).rev().max_by_key(|definition| definition.name.len())
    }

    /// The bracket just before or after a cursor, and its partner.
    pub fn brackets_at(&self, text: &str, cursor: usize) -> Option<[usize; 2]> {
        const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];
        let code = |byte: usize| {
            text.as_bytes().get(byte).copied().filter(|_| !matches!(self.token_at(byte), Token::Comment | Token::Text))
        };
        let pair_at = |byte: usize| {
            Some((byte, PAIRS.into_iter().find(|pair| code(byte).is_some_and(|sign| pair.contains(&sign)))?))
        };
        let (start, pair) = cursor.checked_sub(1).and_then(pair_at).or_else(|| pair_at(cursor))?;
        let mut depth = 0;
        let is_partner = |&byte: &usize| {
            if pair.contains(&text.as_bytes()[byte]) {
                depth += i32::from(code(byte) == Some(pair[0])) - i32::from(code(byte) == Some(pair[1]));
            }
            depth == 0
        };
        let partner = if code(start) == Some(pair[0]) {
            (start..text.len()).find(is_partner)
        } else {
            (0..=start).rfind(is_partner)
        };
        Some([start, partner?])
    }

    /// The help for the keyword, function, field or turtle command that a byte lies in.
    pub fn help_at(&self, byte: usize) -> Option<Help> {
        self.helps.iter().rfind(|(bytes, _)| bytes.contains(&byte)).map(|(_, help)| *help)
    }
}

fn runs(by_byte: &[Token]) -> Vec<(Range<usize>, Token)> {
    let mut tokens: Vec<(Range<usize>, Token)> = Vec::new();
    for run in by_byte.chunk_by(PartialEq::eq) {
        let start = tokens.last().map_or(0, |(bytes, _)| bytes.end);
        tokens.push((start..start + run.len(), run[0]));
    }
    tokens
}

pub(crate) fn parse(text: &str, dialect: Dialect, included_modules: &[String]) -> (Grammar, Vec<Mark>) {
    let files = MemoryFiles::default();
    let mut reader = Reader::new(&files);
    reader.marks = Some(Vec::new());
    reader.limits.macro_characters = MACRO_CHARACTERS + 4 * text.len();
    let file = reader.sources.add(Path::new(""), text.to_owned());
    let grammar = match dialect {
        Dialect::Lsys => lsys::parse_knowing(&mut reader, file, included_modules),
        Dialect::Cpfg => cpfg::parse(&mut reader, file, &cpfg::Predefined::default()),
    };
    (grammar, reader.marks.unwrap_or_default())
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

    #[test]
    fn a_name_leads_to_the_definition_of_its_own_kind() {
        let text =
            "module Leaf, Apex\nmaterial leaf = #fff\nblade leaf = (0, 0) (1, 0)\nLeaf -> ;(leaf) ~leaf ApexLeaf";
        let highlighting = Highlighting::of(text, Dialect::Lsys, &[]);
        let line_of = |word: &str| {
            let definition = highlighting.definition_at(text, text.rfind(word).unwrap() + 1).unwrap();
            text[..definition.bytes.start].matches('\n').count()
        };
        assert_eq!(["Apex", "(leaf", "~leaf", "Leaf"].map(line_of), [0, 1, 2, 3]);
    }

    #[test]
    fn brackets_pair_up_past_comments() {
        let text = "axiom: [F /* ] */ [F]]";
        let highlighting = Highlighting::of(text, Dialect::Lsys, &[]);
        assert_eq!(
            [7, 22, 2].map(|cursor| highlighting.brackets_at(text, cursor)),
            [Some([7, 21]), Some([21, 7]), None]
        );
    }

    #[test]
    fn colours_are_moved_along_over_the_whole_new_text() {
        let mut highlighting = Highlighting::of("axiom: F(12) [+F]", Dialect::Lsys, &[]);
        highlighting.move_along(10..12, "345)".len());
        let new = "axiom: F(1345) [+F]";
        let runs: Vec<&str> = highlighting.tokens.iter().map(|(bytes, _)| &new[bytes.clone()]).collect();
        assert_eq!((runs.concat().as_str(), &runs[runs.len() - 3..]), (new, &["[", "+F", "]"][..]));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn colours_that_are_moved_along_cover_the_text_after_any_edit(parts in ["[Aé(1 \n]{0,5}"; 4]) {
            let [before, removed, inserted, after] = parts;
            let mut highlighting = Highlighting::of(&format!("{before}{removed}{after}"), Dialect::Lsys, &[]);
            highlighting.move_along(before.len()..before.len() + removed.len(), inserted.len());
            let new = format!("{before}{inserted}{after}");
            prop_assert_eq!(highlighting.tokens.into_iter().map(|(bytes, _)| &new[bytes]).collect::<String>(), new.clone());
        }

        #[test]
        fn any_text_is_covered_in_whole_characters(
            text in "(axiom:|module |#define |material m = |-->|/\\*|\\*/|repeat\\(|[ \t\nAFé→−~@?#:<>()\\[\\]{}\"1,\\\\]){0,40}",
            is_cpfg: bool,
        ) {
            let dialect = if is_cpfg { Dialect::Cpfg } else { Dialect::Lsys };
            let tokens = Highlighting::of(&text, dialect, &[]).tokens;
            for tokens in [tokens, Highlighting::of_companion(&text).tokens] {
                prop_assert_eq!(tokens.into_iter().map(|(bytes, _)| &text[bytes]).collect::<String>(), text.clone());
            }
        }
    }
}
