//! A value over a run of moments, at a cost that follows how often it changes.

/// While the value rests, only the first and the last moment of that rest are kept. So the kept moments are also all
/// that an animation of the value needs keys at.
pub(super) struct History<V> {
    /// By rising moment.
    kept: Vec<(usize, V)>,
}

impl<V> Default for History<V> {
    fn default() -> Self {
        Self { kept: Vec::new() }
    }
}

impl<V> History<V> {
    /// Adds the value at a later moment. `is_like` says whether two values are as good as the same.
    pub fn push(&mut self, moment: usize, value: V, is_like: impl Fn(&V, &V) -> bool) {
        // Both are compared with the start of the rest, so that a slow change cannot creep past.
        if let [.., (_, resting), (_, latest)] = &self.kept[..]
            && is_like(resting, latest)
            && is_like(resting, &value)
        {
            self.kept.pop();
        }
        self.kept.push((moment, value));
    }

    /// `None` before its first moment and after its last.
    pub fn at(&self, moment: usize) -> Option<&V> {
        let index = self.kept.partition_point(|&(kept, _)| kept <= moment).checked_sub(1)?;
        (moment <= self.last_moment()).then(|| &self.kept[index].1)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &V)> {
        self.kept.iter().map(|(moment, value)| (*moment, value))
    }

    pub fn moments(&self) -> impl Iterator<Item = usize> {
        self.kept.iter().map(|&(moment, _)| moment)
    }

    pub fn first_moment(&self) -> usize {
        self.kept[0].0
    }

    pub fn last_moment(&self) -> usize {
        self.kept[self.kept.len() - 1].0
    }

    pub fn earliest(&self) -> &V {
        &self.kept[0].1
    }

    pub fn latest(&self) -> &V {
        &self.kept[self.kept.len() - 1].1
    }
}

impl<V: PartialEq> FromIterator<(usize, V)> for History<V> {
    fn from_iter<I: IntoIterator<Item = (usize, V)>>(values: I) -> Self {
        let mut history = Self::default();
        for (moment, value) in values {
            history.push(moment, value, V::eq);
        }
        history
    }
}

/// Those that are below `count`, in order and once each.
pub(super) fn in_order(moments: impl Iterator<Item = usize>, count: usize) -> Vec<usize> {
    let mut moments: Vec<usize> = moments.filter(|&moment| moment < count).collect();
    // This sort merges runs that are in order already.
    moments.sort();
    moments.dedup();
    moments
}
