//! Each module's neighbours in the tree, found by linear passes before a step.

use crate::alphabet::{CLOSE, OPEN};
use crate::program::{Binding, Probe, Program, Rule, Rules, System};
use crate::{Alphabet, Symbol, Word};

const NONE: u32 = u32::MAX;

/// Links for one `ignore:` list. Those that no production needs stay empty.
#[derive(Default)]
struct Links {
    /// The module before each one on its path to the root.
    left: Vec<u32>,
    /// The first module at or after each position that is neither ignored nor in a side branch.
    along_axis: Vec<u32>,
    /// The first module at or after each position that is not ignored.
    visible: Vec<u32>,
    /// The `]` that ends the branch of each position.
    branch_end: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Neighbours {
    offsets: Vec<u32>,
    by_system: Vec<Links>,
}

impl Neighbours {
    /// `rules_of` gives the productions that the coming pass may try.
    pub fn new<const N: usize>(program: &Program, word: &Word, rules_of: fn(&System) -> [&Rules; N]) -> Self {
        Self::for_rules(program, word, |system| rules_of(system).into_iter().flat_map(Rules::iter))
    }

    pub fn for_rules<'a, I: Iterator<Item = &'a Rule>>(
        program: &'a Program,
        word: &Word,
        rules_of: impl Fn(&'a System) -> I,
    ) -> Self {
        let mut any = false;
        let links = |system: &'a System| {
            let rules = || rules_of(system);
            let enters_branches = |probe: &Probe| !matches!(probe, Probe::Module(binding) if binding.symbol != OPEN);
            let mut links = Links::default();
            if rules().any(|rule| !rule.left.is_empty()) {
                links.left = left_links(&word.symbols, system);
            }
            if rules().any(|rule| !rule.right.is_empty()) {
                links.along_axis = right_links(&word.symbols, system, true);
            }
            if rules().any(|rule| rule.right.iter().any(enters_branches)) {
                links.visible = right_links(&word.symbols, system, false);
                links.branch_end = branch_ends(&word.symbols);
            }
            any |= rules().any(Rule::has_context);
            links
        };
        let by_system = program.systems.iter().map(links).collect();
        let offsets = if any { offsets(&word.symbols, &program.alphabet) } else { Vec::new() };
        Self { offsets, by_system }
    }
}

fn offsets(symbols: &[Symbol], alphabet: &Alphabet) -> Vec<u32> {
    let mut next = 0;
    let offset = |&symbol: &Symbol| {
        let start = next;
        next += alphabet.arity(symbol) as u32;
        start
    };
    symbols.iter().map(offset).collect()
}

fn left_links(symbols: &[Symbol], system: &System) -> Vec<u32> {
    let mut links = vec![NONE; symbols.len()];
    let mut nearest = NONE;
    // A ring's second pass starts from where the first ended.
    for _ in 0..=usize::from(system.ring) {
        let mut branch_points = Vec::new();
        for (i, &symbol) in symbols.iter().enumerate() {
            links[i] = nearest;
            match symbol {
                OPEN => branch_points.push(nearest),
                CLOSE => nearest = branch_points.pop().unwrap_or(NONE),
                _ if system.ignored[usize::from(symbol)] => {}
                _ => nearest = i as u32,
            }
        }
    }
    links
}

fn right_links(symbols: &[Symbol], system: &System, over_branches: bool) -> Vec<u32> {
    let mut links = vec![NONE; symbols.len() + 1];
    let mut nearest = NONE;
    for _ in 0..=usize::from(system.ring) {
        links[symbols.len()] = nearest;
        let mut continuations = Vec::new();
        for (i, &symbol) in symbols.iter().enumerate().rev() {
            let after_branch = if symbol == OPEN { Some(continuations.pop().unwrap_or(NONE)) } else { None };
            if symbol == CLOSE {
                continuations.push(nearest);
            }
            if !system.ignored[usize::from(symbol)] {
                nearest = after_branch.filter(|_| over_branches).unwrap_or(i as u32);
            }
            links[i] = nearest;
        }
    }
    links
}

fn branch_ends(symbols: &[Symbol]) -> Vec<u32> {
    let mut ends = vec![symbols.len() as u32; symbols.len() + 1];
    let mut enclosing = Vec::new();
    for (i, &symbol) in symbols.iter().enumerate().rev() {
        match symbol {
            CLOSE => enclosing.push(i as u32),
            OPEN => drop(enclosing.pop()),
            _ => {}
        }
        ends[i] = enclosing.last().copied().unwrap_or(symbols.len() as u32);
    }
    ends
}

/// The word as it stood before the pass, around the modules being rewritten.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub alphabet: &'a Alphabet,
    pub word: &'a Word,
    pub neighbours: &'a Neighbours,
    pub system: usize,
    pub start: usize,
}

impl Surroundings<'_> {
    /// Matches both contexts of a predecessor that ends before `end`, and stores their parameters.
    pub fn admit(&self, rule: &Rule, end: usize, variables: &mut [f64]) -> bool {
        let links = &self.neighbours.by_system[self.system];
        let mut at = self.start;
        for binding in &rule.left {
            at = links.left[at] as usize;
            if !self.bind(binding, at, variables) {
                return false;
            }
        }
        self.follow(&rule.right, end, links, variables).is_some()
    }

    fn follow(&self, probes: &[Probe], mut at: usize, links: &Links, variables: &mut [f64]) -> Option<()> {
        for probe in probes {
            match probe {
                Probe::Module(binding) => {
                    let found = if binding.symbol == OPEN { links.visible[at] } else { links.along_axis[at] } as usize;
                    at = self.bind(binding, found, variables).then_some(found + 1)?;
                }
                Probe::RestOfBranch => at = links.branch_end[at] as usize,
                Probe::Branch(inner) => loop {
                    let opening = *links.visible.get(at)? as usize;
                    self.word.symbols.get(opening).filter(|&&symbol| symbol == OPEN)?;
                    at = (links.branch_end[opening + 1] as usize + 1).min(self.word.len());
                    if self.follow(inner, opening + 1, links, variables).is_some() {
                        break;
                    }
                },
            }
        }
        Some(())
    }

    #[inline]
    fn bind(&self, binding: &Binding, at: usize, variables: &mut [f64]) -> bool {
        let matches = self.word.symbols.get(at) == Some(&binding.symbol);
        if matches {
            let parameters = &self.word.parameters[self.neighbours.offsets[at] as usize..];
            store(&parameters[..self.alphabet.arity(binding.symbol)], &mut variables[binding.slot..]);
        }
        matches
    }
}

#[inline]
pub(crate) fn store(parameters: &[f32], variables: &mut [f64]) {
    for (variable, &parameter) in variables.iter_mut().zip(parameters) {
        *variable = parameter.into();
    }
}
