//! Undo for the text, a word at a time. It learns of each change by comparing texts, so it needs no help from whatever
//! makes them.

use super::buffer::Buffer;

/// A pause this long ends a step.
const PAUSE_SECS: f64 = 1.0;
const MOST_STEPS: usize = 2000;

pub(super) struct Change {
    start: usize,
    removed: String,
    pub inserted: String,
}

impl Change {
    pub fn between(old: &str, new: &str) -> Change {
        let same_start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let start = old.floor_char_boundary(same_start);
        let old = &old[start..];
        let new = &new[start..];
        let same_end = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
        let kept = old.len() - old.ceil_char_boundary(old.len() - same_end);
        Change { start, removed: old[..old.len() - kept].to_owned(), inserted: new[..new.len() - kept].to_owned() }
    }

    pub fn replaced(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.removed.len()
    }

    fn reversed(self) -> Change {
        Change { start: self.start, removed: self.inserted, inserted: self.removed }
    }

    fn apply(&self, text: &mut String) {
        text.replace_range(self.replaced(), &self.inserted);
    }

    /// Whether `next` goes on with the same word, or the same run of deleting.
    fn is_continued_by(&self, next: &Change) -> bool {
        let is_near = next.start.abs_diff(self.start + self.inserted.len()) <= next.removed.len().max(1);
        let starts_word = self.inserted.ends_with(char::is_whitespace) && !next.inserted.starts_with(' ');
        let is_typing =
            next.removed.is_empty() && !self.inserted.is_empty() && !starts_word && !next.inserted.contains('\n');
        let is_deleting = next.inserted.is_empty() && self.inserted.is_empty();
        is_near && (is_typing || is_deleting) && next.inserted.len() + next.removed.len() <= 4
    }
}

/// How a change came about, which decides whether it joins the last.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Cause {
    Typing,
    /// One drag, told from the next by its number.
    Drag(u64),
    #[default]
    Other,
}

#[derive(Default)]
pub(super) struct Undo {
    /// The text as it was after the last change.
    text: String,
    done: Vec<Change>,
    undone: Vec<Change>,
    last_cause: Cause,
    last_secs: f64,
}

impl Undo {
    pub fn starting_from(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    pub fn note(&mut self, text: &str, cause: Cause, now_secs: f64) {
        if text == self.text {
            return;
        }
        let mut change = Change::between(&self.text, text);
        let joins = |last: &mut Change| match cause {
            _ if cause != self.last_cause => false,
            Cause::Typing => now_secs - self.last_secs < PAUSE_SECS && last.is_continued_by(&change),
            Cause::Drag(_) => true,
            Cause::Other => false,
        };
        if let Some(last) = self.done.pop_if(joins) {
            last.reversed().apply(&mut self.text);
            change = Change::between(&self.text, text);
        }
        self.done.drain(..self.done.len().saturating_sub(MOST_STEPS));
        self.done.push(change);
        self.undone.clear();
        text.clone_into(&mut self.text);
        self.last_cause = cause;
        self.last_secs = now_secs;
    }

    /// How many steps can be undone.
    pub fn steps(&self) -> usize {
        self.done.len()
    }

    pub fn can_step(&self, forwards: bool) -> bool {
        !if forwards { &self.undone } else { &self.done }.is_empty()
    }

    /// Redoes or undoes one step.
    pub fn step(&mut self, forwards: bool, buffer: &mut Buffer) {
        let (from, to) = if forwards { (&mut self.undone, &mut self.done) } else { (&mut self.done, &mut self.undone) };
        let Some(change) = from.pop().map(Change::reversed) else { return };
        change.apply(&mut self.text);
        let end = change.start + change.inserted.len();
        *buffer = Buffer { text: self.text.clone(), selection: end..end };
        to.push(change);
        self.last_cause = Cause::Other;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn typing_is_undone_a_word_at_a_time() {
        let typed = "axiom: Apex\nA";
        let mut undo = Undo::default();
        let mut buffer = Buffer::default();
        for length in 1..=typed.len() {
            undo.note(&typed[..length], Cause::Typing, 0.1 * length as f64);
        }
        for wanted in ["axiom: Apex\n", "axiom: Apex", "axiom: ", ""] {
            undo.step(false, &mut buffer);
            assert_eq!(buffer.text, wanted);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_changes_are_undone_and_redone(texts in prop::collection::vec("[aéè→ \n]{0,6}", 2..8)) {
            let mut undo = Undo::starting_from(&texts[0]);
            for text in &texts {
                undo.note(text, Cause::Typing, 0.0);
            }
            let mut buffer = Buffer { text: texts[texts.len() - 1].clone(), selection: 0..0 };
            for (forwards, wanted) in [(false, &texts[0]), (true, &texts[texts.len() - 1])] {
                while undo.can_step(forwards) {
                    undo.step(forwards, &mut buffer);
                }
                prop_assert_eq!(&buffer.text, wanted);
            }
        }
    }
}
