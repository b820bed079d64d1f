//! Many short lists, indexed by number and stored in one allocation.

/// For each key below some count, a list of values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Groups<T> {
    ends: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Groups<T> {
    /// Groups `pairs` by their keys, which are below `count`. Each list keeps their order.
    pub fn new(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut ends = vec![0_u32; count + 1];
        pairs.clone().for_each(|(key, _)| ends[key + 1] += 1);
        for key in 0..count {
            ends[key + 1] += ends[key];
        }
        let filler = pairs.clone().next();
        let mut values = filler.map_or(Vec::new(), |(_, value)| vec![value; ends[count] as usize]);
        let mut next = ends.clone();
        pairs.for_each(|(key, value)| {
            values[next[key] as usize] = value;
            next[key] += 1;
        });
        Self { ends, values }
    }

    /// Adds the list of the next key.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        if self.ends.is_empty() {
            self.ends.push(0);
        }
        self.values.extend(list);
        self.ends.push(self.values.len() as u32);
    }

    /// An instance without any list, to be filled by [`Self::push`].
    pub fn empty() -> Self {
        Self { ends: Vec::new(), values: Vec::new() }
    }
}

impl<T> std::ops::Index<usize> for Groups<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.values[self.ends[key] as usize..self.ends[key + 1] as usize]
    }
}
