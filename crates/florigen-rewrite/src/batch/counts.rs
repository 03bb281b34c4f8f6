//! Several counts packed into one integer, so that the inner loops sum them all with one addition.

use std::ops::AddAssign;

/// The most modules in a batch.
pub(super) const BATCH: usize = 2048;

/// What a module adds to the new word and takes from the old. A batch's sums fit their fields.
///
/// ```text
/// bits   63 … 48    47 … 32          31 … 16          15 … 0
///        new keys   old parameters   new parameters   new modules
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Lengths(u64);

impl Lengths {
    pub fn new(modules: usize, parameters: usize, old_parameters: usize, keys: usize) -> Self {
        Self(modules as u64 | (parameters as u64) << 16 | (old_parameters as u64) << 32 | (keys as u64) << 48)
    }

    pub fn modules(self) -> u16 {
        self.0 as u16
    }

    pub fn parameters(self) -> u16 {
        (self.0 >> 16) as u16
    }

    pub fn old_parameters(self) -> usize {
        usize::from((self.0 >> 32) as u16)
    }

    pub fn keys(self) -> u16 {
        (self.0 >> 48) as u16
    }
}

impl AddAssign for Lengths {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// A module of the old word: its position in the batch, plus [`BATCH`] times where its parameters start.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Module(u32);

impl Module {
    pub fn position(self) -> usize {
        self.0 as usize % BATCH
    }

    pub fn start(self) -> usize {
        self.0 as usize / BATCH
    }
}

/// How far reading one module, or all so far, moves through a batch.
///
/// ```text
/// bits   63 … 32                             31 … 0
///        modules that are more than copied   the next `Module`
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Stride(u64);

impl Stride {
    pub fn of_one(parameters: usize, is_busy: bool) -> Self {
        Self(1 + (parameters * BATCH) as u64 + (u64::from(is_busy) << 32))
    }

    pub fn next(self) -> Module {
        Module(self.0 as u32)
    }

    pub fn busy(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The parameters in a sum over so many modules. These are taken off first, since a full batch's count of modules
    /// carries into the count of parameters.
    pub fn parameters(self, modules: usize) -> usize {
        (self.0 as u32 as usize - modules) / BATCH
    }
}

impl AddAssign for Stride {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}
