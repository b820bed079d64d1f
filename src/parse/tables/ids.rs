//! Typed indexes, and vectors that can be indexed only by their own type of index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// A typed index, such as that of a state or a step.
pub(crate) trait Id: Copy + Eq {
    /// A value that stands for no index, for use where an `Option` would double the size. No vector
    /// is long enough to have it.
    const NONE: Self;

    fn new(index: usize) -> Self;
    fn index(self) -> usize;

    #[inline]
    fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl $crate::parse::tables::Id for $name {
            const NONE: Self = Self(u32::MAX);

            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use ids;

/// A vector that is indexed by `I`.
#[derive(Clone, Debug)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<I: Id, T> IdVec<I, T> {
    /// The id that the next value will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    #[inline]
    pub fn add(&mut self, value: T) -> I {
        let id = self.next_id();
        self.0.push(value);
        id
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get(id.index())
    }

    /// The ids from `first` on.
    #[inline]
    pub fn ids_from(&self, first: I) -> Ids<I> {
        Ids { next: first, end: self.next_id() }
    }

    pub fn ids(&self) -> Ids<I> {
        self.ids_from(I::new(0))
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// A range of consecutive ids.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ids<I> {
    next: I,
    end: I,
}

impl<I: Id> Iterator for Ids<I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        let id = self.next;
        (id != self.end).then(|| {
            self.next = I::new(id.index() + 1);
            id
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.end.index() - self.next.index();
        (left, Some(left))
    }
}

impl<I: Id> ExactSizeIterator for Ids<I> {}
