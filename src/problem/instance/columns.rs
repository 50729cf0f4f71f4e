//! Tables by task, mode or order that take no room where a problem does not use them.

/// A value for each index. Those that were never set have the default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Column<T>(Vec<T>);

impl<T: Copy + Default + PartialEq> Column<T> {
    #[inline]
    pub fn get(&self, index: u32) -> T {
        self.0.get(index as usize).copied().unwrap_or_default()
    }

    pub fn set(&mut self, index: u32, value: T) {
        if self.get(index) != value {
            self.0.resize(self.0.len().max(index as usize + 1), T::default());
            self.0[index as usize] = value;
        }
    }

    /// Whether nothing but the default was ever set.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A list for each index. Those that were never added to are empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListColumn<T> {
    /// Where each list begins in `items`.
    firsts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for ListColumn<T> {
    fn default() -> Self {
        Self { firsts: Vec::new(), items: Vec::new() }
    }
}

impl<T> ListColumn<T> {
    #[inline]
    pub fn get(&self, index: u32) -> &[T] {
        let Some(&first) = self.firsts.get(index as usize) else { return &[] };
        let after = self.firsts.get(index as usize + 1).map_or(self.items.len(), |&after| after as usize);
        &self.items[first as usize..after]
    }

    /// Lists are filled in the order of their indices.
    pub fn push(&mut self, index: u32, item: T) {
        assert!(index as usize + 1 >= self.firsts.len(), "a later list was begun");
        self.firsts.resize(index as usize + 1, self.items.len() as u32);
        self.items.push(item);
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}
