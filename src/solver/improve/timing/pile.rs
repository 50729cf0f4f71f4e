//! A list that takes or skips an item without a branch, where a processor could not guess which.

use std::ops::{Deref, DerefMut};

#[derive(Default)]
pub(super) struct Pile<T> {
    /// Those from `len` on are left over.
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Pile<T> {
    #[inline(always)]
    pub fn push_if(&mut self, is_wanted: bool, item: T) {
        if self.len >= self.items.len() {
            self.grow();
        }
        self.items[self.len] = item;
        self.len += usize::from(is_wanted);
    }

    #[cold]
    fn grow(&mut self) {
        self.items.resize(2 * self.len + 16, T::default());
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T> Deref for Pile<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> DerefMut for Pile<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
