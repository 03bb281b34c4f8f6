//! A word as columns of numbers, for programs that analyse it.

use florigen_rewrite::Halt;
use florigen_syntax::Diagnostic;

use super::Timeline;

/// The modules of one word, as columns: a symbol for each, and all their parameters one after another.
///
/// A symbol is a number that stands for a name together with a number of parameters, so `F` and `F(1)` have different
/// ones. It means the same at every step of one model.
///
/// ```
/// use florigen_growth::{Model, Timeline};
///
/// let model = Model::from_text("axiom: A(8)\nA(size) -> F(size) [+ A(size / 2)]")?;
/// let word = Timeline::new(model).columns(2)?; // F(8)[+F(4)[+A(2)]]
///
/// assert_eq!(word.len(), 9);
/// assert_eq!(word.name(word.symbols()[0]), Some("F"));
/// assert_eq!(word.parameters(), [8.0, 4.0, 2.0]);
/// assert_eq!(word.get(6), Some(("A", &[2.0][..])));
/// assert_eq!(word.values("F", 0).sum::<f32>(), 12.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    /// The name of each symbol.
    names: Vec<String>,
    symbols: Vec<u32>,
    offsets: Vec<usize>,
    parameters: Vec<f32>,
}

impl Columns {
    /// The number of modules, counting brackets and turtle commands.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether the word has no module.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The symbol of each module.
    pub fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The name that a symbol stands for, or `None` if the model has no such symbol.
    pub fn name(&self, symbol: u32) -> Option<&str> {
        self.names.get(symbol as usize).map(String::as_str)
    }

    /// Every module's parameters, one module after another.
    pub fn parameters(&self) -> &[f32] {
        &self.parameters
    }

    /// Where each module's parameters start, and lastly where they all end. Module `i` has the
    /// [`parameters`](Columns::parameters) from `offsets[i]` up to `offsets[i + 1]`.
    pub fn offsets(&self) -> &[usize] {
        &self.offsets
    }

    /// The name and the parameters of the module at a position.
    pub fn get(&self, position: usize) -> Option<(&str, &[f32])> {
        (position < self.len()).then(|| self.module(position))
    }

    /// The name and the parameters of each module.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[f32])> {
        (0..self.len()).map(|position| self.module(position))
    }

    /// One parameter, counted from 0, of each module that has this name and that parameter.
    pub fn values(&self, name: &str, parameter: usize) -> impl Iterator<Item = f32> {
        let named = self.iter().filter(move |&(module, _)| module == name);
        named.filter_map(move |(_, parameters)| parameters.get(parameter).copied())
    }

    fn module(&self, position: usize) -> (&str, &[f32]) {
        let name = &self.names[self.symbols[position] as usize];
        (name, &self.parameters[self.offsets[position]..self.offsets[position + 1]])
    }
}

impl Timeline {
    /// The word at a step, with the modules that [`Timeline::word`] prints and their exact parameters.
    ///
    /// A map or a triangle L-system has no word, and gives an error.
    pub fn columns(&mut self, step: u32) -> Result<Columns, Halt> {
        self.columns_of(step, false)
    }

    /// The same after the homomorphism, which is the word that the turtle draws.
    pub fn interpreted_columns(&mut self, step: u32) -> Result<Columns, Halt> {
        self.columns_of(step, true)
    }

    fn columns_of(&mut self, step: u32, interpreted: bool) -> Result<Columns, Halt> {
        if !self.model().kind().has_addressable_modules() {
            let fault = Diagnostic::error("a layer of cells or triangles is no string of modules");
            return Err(fault.hint("read its faces with `Timeline::parts`").into());
        }
        let word = self.printed(step, interpreted)?.state.word;
        let alphabet = &self.model().program.alphabet;
        let names = alphabet.symbols().map(|symbol| alphabet.name(symbol).to_owned()).collect();
        let symbols = word.symbols.iter().map(|&symbol| symbol.into()).collect();
        let mut offsets = Vec::with_capacity(word.len() + 1);
        let mut parameters = Vec::with_capacity(word.parameters.len());
        offsets.push(0);
        for (symbol, stored) in word.modules(alphabet) {
            // A module may carry its age after the parameters that the model wrote.
            parameters.extend_from_slice(&stored[..alphabet.written_arity(symbol)]);
            offsets.push(parameters.len());
        }
        Ok(Columns { names, symbols, offsets, parameters })
    }
}
