//! A quick look that tells a model from a mesh, a table or a log, before the parser spends time and memory on it.
//!
//! It must never refuse a model that would load. So it counts as strange only the lines that neither dialect could
//! have, and gives the benefit of the doubt to all that is indented, in a block or in a comment.

use std::path::Path;

use crate::notation::has_entries;
use crate::reference::line_openers;
use crate::{Diagnostic, FileId, Sources};

/// A larger text is not searched for a pasted grammar unless it passes this look.
const LARGE_BYTES: usize = 64 << 10;
/// A text with nothing of a model in it gets the parser's errors, line by line, only if it is smaller than these.
const FEW_STRANGE_LINES: usize = 20;
const FEW_BYTES: usize = 2 << 10;
/// A text with more strange lines than this, and than sound ones, is no model with a few faults.
const MOST_STRANGE_LINES: usize = 1000;
/// What starts a line in cpfg's dialect or in a pasted grammar, besides the keywords of `.lsys`.
const OTHER_OPENERS: [&str; 6] = ["define", "end lsystem", "ring l-system", "warnings", "axiom", "premise"];
const DIRECTIVES: [&str; 8] = ["define", "undef", "include", "if", "el", "endif", "error", "pragma"];

const FOREIGN: &str = "its lines are neither productions nor settings";

#[derive(Default)]
struct Census {
    sound_lines: usize,
    strange_lines: usize,
    may_have_axiom: bool,
}

/// The error for a large file that is opened as a model and is none. A small one may be a pasted grammar, and one of
/// Fractint's collections may have any size.
pub fn refusal_to_open(path: &Path, text: &str) -> Option<Diagnostic> {
    if text.len() <= LARGE_BYTES {
        return None;
    }
    let census = Census::of(text);
    let reason = if census.is_foreign() { FOREIGN } else { "it has no axiom" };
    let is_no_model = census.is_foreign() || !census.may_have_axiom;
    (is_no_model && !has_entries(text)).then(|| refusal(path, reason))
}

/// The error for a text that is not worth parsing. It may be an included file, and needs no axiom.
pub(crate) fn refusal_to_parse(sources: &Sources, file: FileId) -> Option<Diagnostic> {
    let text = sources.text(file);
    let is_short = text.len() <= FEW_BYTES && text.lines().count() <= FEW_STRANGE_LINES;
    (!is_short && Census::of(text).is_foreign()).then(|| refusal(sources.path(file), FOREIGN))
}

fn refusal(path: &Path, reason: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("{} is not a model: {reason}", path.display()));
    error.hint("a model is an L-system, in a .lsys file or a cpfg .l file; meshes and tables cannot be opened")
}

impl Census {
    fn is_foreign(&self) -> bool {
        self.sound_lines == 0 && self.strange_lines > 0 || self.is_mostly_strange()
    }

    fn is_mostly_strange(&self) -> bool {
        self.strange_lines > MOST_STRANGE_LINES.max(self.sound_lines)
    }

    fn of(text: &str) -> Self {
        let mut census = Self::default();
        let mut is_in_comment = false;
        let mut is_continued = false;
        let mut open_blocks = 0;
        let mut open_conditionals = 0;
        let mut has_macros = false;
        for whole in text.lines() {
            let line = without_comments(whole, &mut is_in_comment);
            let code = line.trim();
            census.may_have_axiom |= may_bring_axiom(code) || may_bring_axiom(whole.trim());
            if code.is_empty() || code.starts_with("//") {
                continue;
            }
            let directive = code.strip_prefix('#').map(str::trim_start);
            let directive = directive.filter(|name| DIRECTIVES.iter().any(|known| name.starts_with(known)));
            let is_sound = directive.is_some() || is_sound(code);
            let is_attached = line.starts_with(|ch: char| ch.is_whitespace() || ch == '{') && census.sound_lines > 0;
            if is_sound {
                census.sound_lines += 1;
            } else if !(is_attached || is_continued || open_blocks > 0 || open_conditionals > 0) {
                census.strange_lines += 1;
            }
            if is_sound || is_attached || open_blocks > 0 {
                open_blocks = (open_blocks + code.matches('{').count()).saturating_sub(code.matches('}').count());
            }
            match directive {
                Some(name) if name.starts_with("if") => open_conditionals += 1,
                Some(name) if name.starts_with("endif") => open_conditionals -= 1,
                _ => {}
            }
            has_macros |= directive.is_some();
            is_continued = code.ends_with('\\');

            if census.is_mostly_strange() {
                break;
            }
            // cpfg reads nothing after this but another L-system, and a macro may stand for any line.
            if opens_with(code, "end lsystem", false) || has_macros && code.contains("-->") {
                census.may_have_axiom = true;
                break;
            }
        }
        census
    }
}

fn without_comments(mut line: &str, is_in_comment: &mut bool) -> String {
    let mut code = String::new();
    loop {
        let mark = if *is_in_comment { "*/" } else { "/*" };
        let (before, after) = line.split_once(mark).map_or((line, None), |(before, after)| (before, Some(after)));
        if !*is_in_comment {
            code.push_str(before);
        }
        let Some(after) = after else { return code };
        *is_in_comment = !*is_in_comment;
        line = after;
    }
}

fn may_bring_axiom(code: &str) -> bool {
    let is_named = [("axiom", false), ("premise", false), ("ω", true), ("w", true), ("lsystem", true)];
    // A header of C holds numbers, and no L-system.
    let is_include =
        opens_with(code.trim_start_matches('#'), "include", false) && code.contains('"') && !code.contains(".h");
    is_include || is_named.into_iter().any(|(keyword, needs_colon)| opens_with(code, keyword, needs_colon))
}

/// Whether a line could be one of a model, in either dialect or in a pasted grammar.
fn is_sound(code: &str) -> bool {
    let is_production = ["->", "-o>", "→", "⟶", "−>", "–>"].iter().any(|arrow| code.contains(arrow));
    let is_pasted_rule = code.chars().nth(1) == Some('=');
    let others = OTHER_OPENERS.map(|word| (word, false));
    is_production
        || is_pasted_rule
        || line_openers().chain(others).any(|(word, has_colon)| opens_with(code, word, has_colon))
}

/// A keyword may be in any case, and the spaces in it are optional.
fn opens_with(code: &str, keyword: &str, needs_colon: bool) -> bool {
    let mut rest = code;
    for word in keyword.split(' ') {
        match rest.trim_start().split_at_checked(word.len()) {
            Some((start, after)) if start.eq_ignore_ascii_case(word) => rest = after,
            _ => return false,
        }
    }
    if needs_colon { rest.trim_start().starts_with(':') } else { !rest.starts_with(char::is_alphanumeric) }
}
