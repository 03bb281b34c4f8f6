//! The kinds of module that a model has. Names stay here; words hold only numbers.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::format_number;

/// A module's name together with its number of parameters.
pub type Symbol = u16;

pub(crate) const OPEN: Symbol = 0;
pub(crate) const CLOSE: Symbol = 1;
pub(crate) const CUT: Symbol = 2;

/// The name and the number of parameters of each symbol.
#[derive(Clone, Debug)]
pub struct Alphabet {
    names: Vec<String>,
    /// The number of parameters of each symbol, counting the age of those that carry one.
    arities: Vec<u8>,
    has_age: Vec<bool>,
    symbols: FxHashMap<(String, u8), Symbol>,
}

impl Alphabet {
    pub(crate) fn new() -> Self {
        let mut alphabet =
            Self { names: Vec::new(), arities: Vec::new(), has_age: Vec::new(), symbols: FxHashMap::default() };
        for name in ["[", "]", "%"] {
            alphabet.intern(name, 0, false);
        }
        alphabet
    }

    /// Finds or adds a symbol. It gives `None` once every symbol is taken.
    pub(crate) fn intern(&mut self, name: &str, arity: usize, has_age: bool) -> Option<Symbol> {
        if let Some(symbol) = self.find(name, arity) {
            return Some(symbol);
        }
        let symbol = Symbol::try_from(self.names.len()).ok().filter(|&symbol| symbol < Symbol::MAX)?;
        self.names.push(name.to_owned());
        self.arities.push(arity as u8 + u8::from(has_age));
        self.has_age.push(has_age);
        self.symbols.insert((name.to_owned(), arity as u8), symbol);
        Some(symbol)
    }

    /// `arity` is the number of parameters that the model writes.
    pub fn find(&self, name: &str, arity: usize) -> Option<Symbol> {
        self.symbols.get(&(name.to_owned(), arity as u8)).copied()
    }

    /// The name that the model writes.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[usize::from(symbol)]
    }

    /// One module as cpfg prints it.
    pub fn module(&self, symbol: Symbol, parameters: &[f32]) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let parameters = &parameters[..self.written_arity(symbol).min(parameters.len())];
            f.write_str(self.name(symbol))?;
            for (i, &parameter) in parameters.iter().enumerate() {
                write!(f, "{}{}", if i == 0 { '(' } else { ',' }, format_number(parameter.into()))?;
            }
            if parameters.is_empty() { Ok(()) } else { f.write_str(")") }
        })
    }

    /// Whether its modules carry their `age` as a hidden last parameter.
    #[inline]
    pub fn has_age(&self, symbol: Symbol) -> bool {
        self.has_age[usize::from(symbol)]
    }

    /// Whether any module carries its `age`.
    pub fn has_ages(&self) -> bool {
        self.has_age.contains(&true)
    }

    /// The number of parameters that the model and the turtle see.
    #[inline]
    pub fn written_arity(&self, symbol: Symbol) -> usize {
        self.arity(symbol) - usize::from(self.has_age(symbol))
    }

    /// The number of parameters that a word holds.
    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.arities[usize::from(symbol)].into()
    }

    pub(crate) fn parameters_in(&self, symbols: &[Symbol]) -> usize {
        // Most alphabets fit a table that any byte can index, with no bounds check.
        let mut short = [0u8; 256];
        match short.get_mut(..self.arities.len()) {
            Some(known) => known.copy_from_slice(&self.arities),
            None => return symbols.iter().map(|&symbol| self.arity(symbol)).sum(),
        }
        symbols.iter().map(|&symbol| usize::from(short[usize::from(symbol as u8)])).sum()
    }

    /// Every symbol, in order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        0..self.names.len() as Symbol
    }
}
