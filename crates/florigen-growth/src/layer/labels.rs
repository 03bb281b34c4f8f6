//! A word read as separate labels, to be copied into another in any order.

use std::ops::Range;

use florigen_rewrite::{Alphabet, Word};

use super::notation::Token;

pub(super) struct Labels<'a> {
    alphabet: &'a Alphabet,
    word: &'a Word,
    parameters: Vec<&'a [f32]>,
}

impl<'a> Labels<'a> {
    pub fn new(alphabet: &'a Alphabet, word: &'a Word) -> Self {
        Self { alphabet, word, parameters: word.modules(alphabet).map(|(_, parameters)| parameters).collect() }
    }

    pub fn name(&self, module: usize) -> &'a str {
        self.alphabet.name(self.word.symbols[module])
    }

    /// Each module's position, name and number of parameters, as the notation reads them.
    pub fn tokens(&self, modules: Range<usize>) -> Vec<Token<'a>> {
        modules.map(|at| Token { at, name: self.name(at), arity: self.parameters[at].len() }).collect()
    }

    pub fn parameters(&self, module: usize) -> &'a [f32] {
        self.parameters[module]
    }

    pub fn key(&self, module: usize) -> u64 {
        self.word.keys[module]
    }

    pub fn text(&self, module: usize) -> String {
        self.alphabet.module(self.word.symbols[module], self.parameters[module]).to_string()
    }

    pub fn copy(&self, module: usize, out: &mut Word) {
        self.copy_as(module, self.key(module), out);
    }

    /// Copies a module under another key, so that it draws random numbers of its own.
    pub fn copy_as(&self, module: usize, key: u64, out: &mut Word) {
        out.symbols.push(self.word.symbols[module]);
        out.parameters.extend(self.parameters[module]);
        out.keys.push(key);
    }
}

/// A key that depends on two others. Specimens depend on this never changing.
pub(super) fn derived_key(a: u64, b: u64) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let x = (a.wrapping_mul(ODD).rotate_left(29) ^ b).wrapping_add(1).wrapping_mul(ODD);
    x ^ (x >> 32)
}
