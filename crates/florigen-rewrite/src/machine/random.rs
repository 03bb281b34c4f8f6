//! Random numbers: cpfg's streams, and the hashes that keep a `.lsys` specimen stable.

/// POSIX `drand48`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rand48(u64);

impl Rand48 {
    /// The state that cpfg's `Seed:` gives the choice of productions.
    pub fn for_choice(seed: u64) -> Self {
        Self(if seed == 0 { 0 } else { (155 << 32) + seed % 65536 })
    }

    pub fn for_functions(seed: i64) -> Self {
        Self((u64::from(seed as u32) << 16) + 0x330E)
    }

    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) & ((1 << 48) - 1);
        self.0 as f64 / (1u64 << 48) as f64
    }
}

/// SplitMix64's finaliser over two words. Stored specimens and events depend on it never changing.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let mut x =
        a.rotate_left(23).wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(b).wrapping_add(0x632B_E59B_D9B4_E019);
    x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ (x >> 31)
}

pub(crate) fn hash_text(text: &str) -> u64 {
    text.bytes().fold(0, |hash, byte| mix(hash, byte.into()))
}

/// A number from 0 up to 1.
#[inline]
pub(crate) fn unit(hash: u64) -> f64 {
    (hash >> 11) as f64 / (1u64 << 53) as f64
}

/// The `count`th number, from 0 up to 1, that `owner` draws.
#[inline]
pub(crate) fn drawn(seed: u64, owner: u64, count: u64) -> f64 {
    unit(mix(mix(seed, owner), count))
}

/// The random numbers of one owner, who is known by a hash.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sequence {
    /// The two halves of that hash. Most owners never draw, so they are mixed only for a draw.
    owner: [u64; 2],
    drawn: u64,
}

impl Sequence {
    /// For the owner `mix(a, b)`.
    #[inline]
    pub fn of(a: u64, b: u64) -> Self {
        Self { owner: [a, b], drawn: 0 }
    }

    /// A number from 0 up to 1.
    pub fn next(&mut self, seed: u64) -> f64 {
        self.drawn += 1;
        drawn(seed, mix(self.owner[0], self.owner[1]), self.drawn)
    }
}

/// Two independent standard normal numbers, by Marsaglia's polar method.
pub(crate) fn normal_pair(mut uniform: impl FnMut() -> f64) -> [f64; 2] {
    loop {
        let x = 2.0 * uniform() - 1.0;
        let y = 2.0 * uniform() - 1.0;
        let r = x * x + y * y;
        if r > 0.0 && r < 1.0 {
            let k = (-2.0 * r.ln() / r).sqrt();
            return [y * k, x * k];
        }
    }
}

/// Cheng's method BA; NaN where the shape parameters admit no number.
pub(crate) fn beta(a: f64, b: f64, mut uniform: impl FnMut() -> f64) -> f64 {
    let k = if a.min(b) <= 1.0 { a.min(b) } else { ((2.0 * a * b - a - b) / (a + b - 2.0)).sqrt() };
    let attempt = |_| {
        let p = uniform();
        let q = uniform();
        let w = a * (p / (1.0 - p)).powf(1.0 / k);
        let accepted = (a + b) * ((a + b) / (b + w)).ln() + (a + k) * (w / a).ln() >= (4.0 * p * p * q).ln();
        accepted.then_some(w / (b + w))
    };
    (0..200).find_map(attempt).unwrap_or(f64::NAN)
}
