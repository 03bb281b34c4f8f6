//! How much of a picture to send to the device at once.
//!
//! A slice should be short, since the window's own frames wait for it. Its time has two parts. The work is in
//! proportion to what it draws. The overhead is paid for each pass that it touches, however little it draws there: a
//! tile-based device, as in every recent Mac, loads and stores the pass's attachments, which takes milliseconds at 5K.
//! Smaller slices only pay that more often. So when a pass is cut in two, the next slice is a probe, which draws almost
//! nothing and so measures the overhead. Slices are then given enough work to be worth their overhead.

use std::collections::HashMap;
use std::time::Duration;

/// About the longest that a key press waits for a device with little overhead.
const SLICE: Duration = Duration::from_millis(7);
/// A slice works for at least this many times its overhead, so cutting makes a picture at most a third slower.
const WORK_PER_OVERHEAD: u32 = 3;
/// Whatever a probe says, the window must still answer.
const LONGEST_WORK: Duration = Duration::from_millis(100);
/// A probe may have been slowed by another program, so it is repeated after this many cuts.
const CUTS_BETWEEN_PROBES: u32 = 50;
/// Each size of the window brings new sizes of pass.
const MOST_KNOWN_PASSES: usize = 64;

/// The cost, in triangles, that a device is thought to draw in [`SLICE`].
struct Speeds {
    first: f32,
    /// Costs are rough, so a run of cheap slices proves little.
    highest: f32,
}

const SOFTWARE_SPEEDS: Speeds = Speeds { first: 1.5e4, highest: 2.2e4 };
const CARD_SPEEDS: Speeds = Speeds { first: 4e6, highest: 1e8 };
const LOWEST_SPEED: f32 = 2e3;
const PROBE_ALLOWANCE: f32 = 1.0;

/// A slice that the device has drawn.
pub(super) struct Slice<'a> {
    /// The size of each pass that it touched. Passes of one size have about the same overhead.
    pub pass_sizes: &'a [u64],
    /// Whether the last of them goes on in the next slice.
    pub cuts_pass: bool,
    /// The cost is counted in triangles.
    pub cost: f32,
    pub took: Duration,
}

struct Overhead {
    time: Duration,
    cuts_since_probe: u32,
}

pub(super) struct Slicer {
    is_software: bool,
    /// The cost that is drawn in [`SLICE`], without overhead.
    speed: f32,
    /// The overhead that was measured for each size of pass.
    overheads: HashMap<u64, Overhead>,
    /// How long a slice should work, which follows from the overhead of the pass that was cut last.
    work_time: Duration,
    /// The size of the pass that the next slice probes, if it is a probe.
    probed_size: Option<u64>,
}

impl Slicer {
    pub fn new(is_software: bool) -> Self {
        let speed = speeds(is_software).first;
        Self { is_software, speed, overheads: HashMap::new(), work_time: SLICE, probed_size: None }
    }

    /// The picture before may have been given up just when a probe was due.
    pub fn begin_picture(&mut self) {
        self.probed_size = None;
    }

    /// The cost of the next slice, in triangles.
    pub fn allowance(&self) -> f32 {
        match self.probed_size {
            Some(_) => PROBE_ALLOWANCE,
            None => self.speed * self.work_time.div_duration_f32(SLICE),
        }
    }

    /// Learns from a slice that was drawn with the present allowance.
    pub fn note(&mut self, slice: &Slice<'_>) {
        match self.probed_size.take() {
            // A probe that ends its pass has also resolved the samples, which other slices do not.
            Some(size) if slice.cuts_pass && slice.pass_sizes == [size] => self.note_overhead(size, slice.took),
            Some(_) => {}
            None => self.note_speed(slice),
        }
        // A software device draws straight into its attachments.
        if slice.cuts_pass
            && !self.is_software
            && let Some(&size) = slice.pass_sizes.last()
        {
            self.note_cut(size);
        }
    }

    fn note_overhead(&mut self, size: u64, time: Duration) {
        if self.overheads.len() >= MOST_KNOWN_PASSES {
            self.overheads.clear();
        }
        self.overheads.insert(size, Overhead { time, cuts_since_probe: 0 });
    }

    fn note_speed(&mut self, slice: &Slice<'_>) {
        let known_overheads = slice.pass_sizes.iter().filter_map(|size| self.overheads.get(size));
        let overhead: Duration = known_overheads.map(|overhead| overhead.time).sum();
        let worked = slice.took.saturating_sub(overhead).max(Duration::from_micros(1));
        // A small slice that was quick says little about a full one.
        if worked > self.work_time || slice.cost > 0.5 * self.allowance() {
            let measured = slice.cost * SLICE.div_duration_f32(worked);
            let believable = measured.clamp(0.25 * self.speed, 2.0 * self.speed);
            self.speed = believable.clamp(LOWEST_SPEED, speeds(self.is_software).highest);
        }
    }

    fn note_cut(&mut self, size: u64) {
        match self.overheads.get_mut(&size) {
            Some(overhead) if overhead.cuts_since_probe < CUTS_BETWEEN_PROBES => {
                overhead.cuts_since_probe += 1;
                let worthwhile = (WORK_PER_OVERHEAD * overhead.time).min(LONGEST_WORK);
                self.work_time = SLICE.saturating_sub(overhead.time).max(worthwhile);
            }
            _ => self.probed_size = Some(size),
        }
    }
}

fn speeds(is_software: bool) -> Speeds {
    if is_software { SOFTWARE_SPEEDS } else { CARD_SPEEDS }
}
