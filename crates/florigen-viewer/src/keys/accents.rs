//! Typing `^` and `~` in code, on the many keyboards where they are dead keys.
//!
//! Such a key combines with the next, so `x^2` arrives as `x²`, `F^A` as `FÂ` and `~organ` as `õrgan`. In code they are
//! taken apart again. Comments and strings keep them, and so do names such as `tamaño` and `château`.

use egui::{Event, ImeEvent, Ui};
use florigen_syntax::reference::line_openers;
use icu_normalizer::DecomposingNormalizerBorrowed;

/// What a dead key makes of a character that is no letter, and the keys that were meant.
const SIGNS: [(char, &str); 19] = [
    ('⁰', "^0"),
    ('¹', "^1"),
    ('²', "^2"),
    ('³', "^3"),
    ('⁴', "^4"),
    ('⁵', "^5"),
    ('⁶', "^6"),
    ('⁷', "^7"),
    ('⁸', "^8"),
    ('⁹', "^9"),
    ('⁺', "^+"),
    ('⁻', "^-"),
    ('⁼', "^="),
    ('⁽', "^("),
    ('⁾', "^)"),
    ('ⁿ', "^n"),
    ('·', "^."),
    // A Mac types these when a dead key cannot combine.
    ('ˆ', "^"),
    ('˜', "~"),
];
const COMBINING_CIRCUMFLEX: char = '\u{302}';
const COMBINING_TILDE: char = '\u{303}';

/// Rewrites what is typed in this frame, before a text box takes it in at byte `cursor` of a model's text.
pub(crate) fn separate_accents(ui: &Ui, text: &str, cursor: usize) {
    ui.input_mut(|input| separate_in_events(&mut input.events, text, cursor));
}

fn separate_in_events(events: &mut [Event], text: &str, cursor: usize) {
    // One frame may bring several keys, of which an earlier one opens a comment.
    let mut inserted = String::new();
    for event in events {
        match event {
            Event::Text(typed) | Event::Ime(ImeEvent::Commit(typed)) => {
                let start = inserted.len();
                for ch in typed.chars() {
                    let stays_whole = || is_accent_meant(ch, &[&text[..cursor], &inserted].concat(), &text[cursor..]);
                    match keys_of(ch).filter(|_| !stays_whole()) {
                        Some(keys) => inserted.push_str(&keys),
                        None => inserted.push(ch),
                    }
                }
                inserted[start..].clone_into(typed);
            }
            Event::Paste(pasted) => inserted.push_str(pasted),
            _ => {}
        }
    }
}

/// The keys that make a character, if they are `^` or `~` and another.
fn keys_of(ch: char) -> Option<String> {
    if let Some((_, keys)) = SIGNS.iter().find(|(sign, _)| *sign == ch) {
        return Some((*keys).to_owned());
    }
    let mut parts = DecomposingNormalizerBorrowed::new_nfd().normalize_iter(std::iter::once(ch));
    let letter = parts.next()?;
    let key_of = |accent| match accent {
        COMBINING_CIRCUMFLEX => Some('^'),
        COMBINING_TILDE => Some('~'),
        _ => None,
    };
    let dead_keys: String = parts.map(key_of).collect::<Option<_>>()?;
    (!dead_keys.is_empty()).then(|| format!("{dead_keys}{letter}"))
}

/// Whether a character that [`keys_of`] can take apart should stay whole, between these two parts of a text.
fn is_accent_meant(ch: char, before: &str, after: &str) -> bool {
    if !ends_in_code(before) {
        return true;
    }
    if SIGNS.iter().any(|(sign, _)| *sign == ch) {
        return false;
    }
    // An input method shows the dead key in the text until its letter comes.
    let before = before.strip_suffix(['^', '~', 'ˆ', '˜']).unwrap_or(before);
    let earlier = before.trim_end_matches(is_name_letter);
    let word = &before[earlier.len()..];
    let other_words = || [earlier, after].into_iter().flat_map(|text| text.split(|ch| !is_name_letter(ch)));

    let accented_word = format!("{word}{ch}");
    let is_known_name = other_words().any(|other| other.starts_with(&accented_word));
    // It has a key of its own in Spanish, where it follows a vowel.
    let is_spanish = ch == 'ñ' && word.ends_with(['a', 'e', 'i', 'o', 'u']);
    // A single letter, a run of modules such as `FF`, a number, or a name that is used elsewhere, is complete.
    let is_unfinished = word.chars().count() > 1
        && word.starts_with(char::is_alphabetic)
        && word.chars().skip(1).all(char::is_lowercase)
        && other_words().all(|other| other != word);
    is_known_name || is_spanish || is_unfinished || ends_before_new_name(earlier)
}

fn is_name_letter(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

/// Whether the last line is only a keyword that declares a name, such as `param`, and a space.
fn ends_before_new_name(text: &str) -> bool {
    let line = text.rsplit('\n').next().unwrap_or(text);
    let keyword = line.trim();
    let declares = |(opener, has_colon): (&str, bool)| !has_colon && opener.eq_ignore_ascii_case(keyword);
    line.ends_with(char::is_whitespace) && line_openers().any(declares)
}

/// Whether the end of a text is outside comments and strings. The parser cannot say, since it knows a string only when
/// that is closed.
fn ends_in_code(mut text: &str) -> bool {
    while let Some(start) = text.find(['"', '/']) {
        let rest = &text[start..];
        let after_it = if let Some(comment) = rest.strip_prefix("/*") {
            comment.split_once("*/").map(|(_, after)| after)
        } else if let Some(string) = rest.strip_prefix('"') {
            after_string(string)
        } else {
            Some(&rest[1..])
        };
        let Some(after_it) = after_it else { return false };
        text = after_it;
    }
    true
}

/// What follows a string whose opening quote has been read. The end of the line ends it too.
fn after_string(string: &str) -> Option<&str> {
    let mut characters = string.chars();
    while let Some(ch) = characters.next() {
        match ch {
            '"' | '\n' => return Some(characters.as_str()),
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text after typing at its `|`, all in one frame. Typing a key in each frame must give the same.
    fn typed(text: &str, keys: &str) -> String {
        let (before, after) = text.split_once('|').unwrap();
        let type_at_once = |before: &str, keys: &str| {
            let mut events: Vec<Event> = keys.chars().map(|key| Event::Text(key.into())).collect();
            separate_in_events(&mut events, &[before, after].concat(), before.len());
            events.iter().fold(before.to_owned(), |text, event| match event {
                Event::Text(typed) => text + typed,
                _ => text,
            })
        };
        let one_by_one = keys.chars().fold(before.to_owned(), |text, key| type_at_once(&text, &key.to_string()));
        assert_eq!(type_at_once(before, keys), one_by_one);
        one_by_one + after
    }

    #[test]
    fn code_gets_the_keys_that_were_pressed() {
        for (keys, meant) in [
            ("F(x²+y³+x¹0)", "F(x^2+y^3+x^10)"),
            ("F(x⁻1+x⁽1/3)+x·5+2ⁿ)", "F(x^-1+x^(1/3)+x^.5+2^n)"),
            ("F(xâ+2î+10ê+(x)ŷ)", "F(x^a+2^i+10^e+(x)^y)"),
            ("FÂ FFÂ [⁽30)Ŝ]", "F^A FF^A [^(30)^S]"),
            ("õrgan Fñeedle ẫpple", "~organ F~needle ^~apple"),
            ("A(len) -> F(lenâ)", "A(len) -> F(len^a)"),
            ("/* é */ //Â @L(\"\\\"\") Â", "/* é */ //^A @L(\"\\\"\") ^A"),
            ("FˆF ˜leaf", "F^F ~leaf"),
        ] {
            assert_eq!(typed("axiom: |\n", keys), format!("axiom: {meant}\n"));
        }
    }

    #[test]
    fn comments_strings_and_names_keep_their_accents() {
        for keys in [
            "/* tête, 3 m², São Tomé */",
            "/* two\nlines: â",
            "axiom: @L(\"m² \\\" île",
            "param côté = 1\nparam âge = 2\naxiom: F(côté * âge)",
            "A(tamaño, año, château, botão) -> F(größe, pétiole, 葉)",
            "axiom: F(x^2) ~leaf",
        ] {
            assert_eq!(typed("|", keys), keys);
        }
        assert_eq!(typed("axiom: F(|)\nparam tête = 1", "tête"), "axiom: F(tête)\nparam tête = 1");
    }

    #[test]
    fn what_an_input_method_commits_is_taken_apart_and_what_is_pasted_is_not() {
        let commit = |text: &str| Event::Ime(ImeEvent::Commit(text.to_owned()));
        let mut events = [commit("â"), Event::Paste("² /* ".to_owned()), commit("â")];
        separate_in_events(&mut events, "F(x^", 4);
        assert_eq!(events, [commit("^a"), Event::Paste("² /* ".to_owned()), commit("â")]);
    }
}
