//! A string of modules, as flat columns.

use std::io::{self, Write};

use crate::{Alphabet, Symbol};

/// The modules that are a plant at one step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Word {
    /// Each module's kind.
    pub symbols: Vec<Symbol>,
    /// Every module's parameters, one module after another.
    pub parameters: Vec<f32>,
    /// Each module's identity across steps and edits, if the derivation is keyed. Otherwise it holds only the keys
    /// that chance needs, and cannot be indexed by a module's position.
    pub keys: Vec<u64>,
}

/// A place between two modules.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    /// The number of modules before it.
    pub module: usize,
    /// The number of parameters before it.
    pub parameter: usize,
}

impl Position {
    /// The place so many modules and parameters further on.
    #[inline]
    pub fn after(self, modules: usize, parameters: usize) -> Position {
        Position { module: self.module + modules, parameter: self.parameter + parameters }
    }
}

impl Word {
    /// The number of modules.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether it has no modules.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The memory that its modules fill.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.symbols) + size_of_val(&*self.parameters) + size_of_val(&*self.keys)
    }

    /// Each module's symbol and parameters, its age included.
    pub fn modules<'a>(&'a self, alphabet: &'a Alphabet) -> impl Iterator<Item = (Symbol, &'a [f32])> {
        self.symbols
            .iter()
            .scan(&self.parameters[..], |rest, &symbol| Some((symbol, rest.split_off(..alphabet.arity(symbol))?)))
    }

    /// Prints the word as cpfg does: no spaces, and numbers as C's `%g`.
    pub fn write(&self, alphabet: &Alphabet, out: &mut impl Write) -> io::Result<()> {
        self.modules(alphabet).try_for_each(|(symbol, parameters)| match parameters {
            // Words run to millions of bare names, which need no formatting.
            [] => out.write_all(alphabet.name(symbol).as_bytes()),
            _ => write!(out, "{}", alphabet.module(symbol, parameters)),
        })
    }

    pub(crate) fn end(&self) -> Position {
        Position { module: self.symbols.len(), parameter: self.parameters.len() }
    }

    /// For a word in which every module has a key, or none has.
    #[inline]
    pub(crate) fn key(&self, module: usize) -> u64 {
        self.keys.get(module).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn push(&mut self, symbol: Symbol, parameters: &[f32], key: Option<u64>) {
        self.symbols.push(symbol);
        parameters.iter().for_each(|&parameter| self.parameters.push(parameter));
        self.keys.extend(key);
    }

    /// For a word in which every module has a key, or none has.
    pub(crate) fn truncate(&mut self, end: Position) {
        self.symbols.truncate(end.module);
        self.parameters.truncate(end.parameter);
        self.keys.truncate(end.module);
    }
}
