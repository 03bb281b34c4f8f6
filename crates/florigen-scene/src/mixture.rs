//! What a blend of materials remembers of things that cannot be averaged: their images, and their names.

/// The two numbered things that there is most of. The number 0 stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mixture {
    /// The one with the largest share.
    pub main: u16,
    /// The one with the next share, or 0 if there is none.
    pub second: u16,
    /// The share of the second, from 0 to a half.
    pub share: f32,
}

impl Mixture {
    /// One thing alone.
    pub fn pure(number: u16) -> Self {
        Self { main: number, second: 0, share: 0.0 }
    }

    /// Whether it is one thing alone.
    pub fn is_pure(&self) -> bool {
        self.share == 0.0
    }

    /// How much of it is this thing, from 0 to 1.
    pub fn share_of(&self, number: u16) -> f32 {
        let of_main = if number == self.main { 1.0 - self.share } else { 0.0 };
        let of_second = if number == self.second { self.share } else { 0.0 };
        of_main + of_second
    }

    /// The same things in a list that has `count` others before them.
    pub(crate) fn after(self, count: u16) -> Self {
        let moved = |number: u16| if number == 0 { 0 } else { number.checked_add(count).unwrap_or(0) };
        Self { main: moved(self.main), second: moved(self.second), ..self }
    }

    /// `t` of the way to `other`. Of two with equal shares, `other`'s is the main one.
    pub(crate) fn mix(self, other: Self, t: f32) -> Self {
        if self == other {
            return self;
        }
        let with_share = |number: u16| (number, (1.0 - t) * self.share_of(number) + t * other.share_of(number));
        let mut shares = [other.main, self.main, other.second, self.second].map(with_share);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (main, main_share) = shares[0];
        match shares.into_iter().find(|&(number, share)| number != main && share > 0.0) {
            Some((second, share)) => Self { main, second, share: share / (main_share + share) },
            None => Self::pure(main),
        }
    }
}
