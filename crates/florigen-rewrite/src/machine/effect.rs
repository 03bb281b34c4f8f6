//! The functions that draw random numbers, print, or steer the run.

use super::Machine;
use super::builtin::Effect;
use super::code::Expr;
use super::format::printf;
use super::random::{self, Rand48};
use crate::FileWrite;

const MAX_OPEN_FILES: usize = 64;
const MAX_PRINTED_BYTES_PER_STEP: usize = 16 << 20;

#[derive(Clone, Debug)]
pub(crate) enum OpenFile {
    Closed,
    /// Its name's position among the texts.
    Writing(usize),
    Reading {
        file: usize,
        offset: usize,
    },
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn effect(&mut self, effect: Effect, arguments: &[Expr], site: u32) -> f64 {
        if matches!(effect, Effect::Printf | Effect::Fprintf | Effect::Fscanf) {
            self.transfer(effect, arguments, site);
            return 0.0;
        }
        if let Effect::Host(index) = effect {
            let values: Vec<f64> = arguments.iter().map(|argument| self.evaluate(argument)).collect();
            return (self.program.library.host_functions[index].function)(&values);
        }
        let [a, b] = self.first_arguments(arguments);
        match effect {
            Effect::Ran if arguments.len() == 2 => return a + (b - a) * self.uniform(),
            Effect::Ran => return a * self.uniform(),
            Effect::Nran => return a + b * self.normal(),
            Effect::Bran => return random::beta(a, b, || self.uniform()),
            Effect::Biran if self.spend(a as u64, Some(site)) => {
                return (0..a as u64).filter(|_| self.uniform() <= b).count() as f64;
            }
            Effect::Srand => {
                self.memory.functions = Rand48::for_functions(a as i64);
                self.memory.spare_normal = None;
            }
            Effect::Fopen => return self.open(a as usize, b as usize),
            Effect::Fclose => drop(self.file(a).map(|file| *file = OpenFile::Closed)),
            Effect::Stop if a == 1.0 && self.program.resumes_after_stop => {}
            Effect::Stop => {
                self.memory.paused = a == 1.0 && (self.memory.paused || !self.memory.stopped);
                self.memory.stopped = true;
            }
            Effect::GetLength => return self.memory.length,
            Effect::SetLength => self.memory.length = a.trunc(),
            Effect::View(index) => return self.memory.view[index].into(),
            _ => {}
        }
        0.0
    }

    fn uniform(&mut self) -> f64 {
        if self.program.conventions.draws_from_streams {
            return self.memory.functions.next();
        }
        self.draws.next(self.program.seed)
    }

    fn normal(&mut self) -> f64 {
        if let Some(spare) = self.memory.spare_normal.take() {
            return spare;
        }
        let [first, spare] = random::normal_pair(|| self.uniform());
        self.memory.spare_normal = self.program.conventions.draws_from_streams.then_some(spare);
        first
    }

    fn text(&self, index: usize) -> &str {
        self.program.texts.get(index).map_or("", String::as_str)
    }

    fn file(&mut self, handle: f64) -> Option<&mut OpenFile> {
        self.memory.files.get_mut((handle as usize).checked_sub(1)?)
    }

    /// The handle, counted from 1, or 0 on failure.
    fn open(&mut self, name: usize, mode: usize) -> f64 {
        let file = if self.text(mode).starts_with('r') {
            let found = self.program.library.readable.iter().position(|(known, _)| known == self.text(name));
            found.map_or(OpenFile::Closed, |file| OpenFile::Reading { file, offset: 0 })
        } else {
            let request =
                FileWrite::Open { name: self.text(name).to_owned(), append: self.text(mode).starts_with('a') };
            self.record(request, 64);
            OpenFile::Writing(name)
        };
        let files = &mut self.memory.files;
        let free = files.iter().position(|file| matches!(file, OpenFile::Closed)).unwrap_or(files.len());
        if matches!(file, OpenFile::Closed) || free == MAX_OPEN_FILES {
            return 0.0;
        }
        files.resize(files.len().max(free + 1), OpenFile::Closed);
        files[free] = file;
        (free + 1) as f64
    }

    fn transfer(&mut self, effect: Effect, arguments: &[Expr], site: u32) {
        if effect == Effect::Fscanf {
            let handle = self.evaluate(&arguments[0]);
            for target in &arguments[2..] {
                if let Some(number) = self.read_number(handle) {
                    self.store_number(number, target);
                }
            }
            return;
        }
        let values: Vec<f64> = arguments.iter().map(|argument| self.evaluate(argument)).collect();
        let format = usize::from(effect == Effect::Fprintf);
        let text = printf(self.text(values[format] as usize), values[format + 1..].iter().copied());
        // Printing is slow, so a loop that prints must reach the limit sooner.
        self.spend(20, Some(site));
        if effect == Effect::Printf {
            self.printed_bytes += text.len();
            if self.printed_bytes < MAX_PRINTED_BYTES_PER_STEP {
                self.run.output.console += &text;
            }
        } else if let Some(&mut OpenFile::Writing(name)) = self.file(values[0]) {
            let bytes = text.len() + 64;
            self.record(FileWrite::Text { name: self.text(name).to_owned(), text }, bytes);
        }
    }

    fn record(&mut self, write: FileWrite, bytes: usize) {
        self.printed_bytes += bytes;
        match self.run.check_size(0, self.printed_bytes, self.memory.step) {
            Ok(()) => self.run.output.writes.push(write),
            Err(halt) => self.fail(halt),
        }
    }

    /// `None` if the file is not open for reading, and `Some(None)` at its end.
    pub(super) fn read_number(&mut self, handle: f64) -> Option<Option<f64>> {
        let readable = &self.program.library.readable;
        let Some(OpenFile::Reading { file, offset }) = self.file(handle) else { return None };
        let content = &readable[*file].1;
        let mut words = content[*offset..].split_inclusive(|ch: char| ch.is_whitespace() || ch == ',' || ch == ';');
        Some(words.find_map(|word| {
            *offset += word.len();
            word.trim().trim_end_matches([',', ';']).parse::<f64>().ok()
        }))
    }

    /// A target keeps its value if there is no number.
    pub(super) fn store_number(&mut self, number: Option<f64>, target: &Expr) {
        let slot = match target {
            Expr::Variable(slot) => *slot,
            Expr::Element(element) => self.locate(element),
            _ => return,
        };
        if let Some(number) = number {
            self.memory.variables[slot] = number;
        }
    }
}
