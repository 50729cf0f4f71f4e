//! Lets the copies of one search, on different threads, send each other what they find.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// An inbox that is not read takes no more than this.
const FULLEST_INBOX: usize = 5_000;

pub(in crate::solver) struct Post<T> {
    inboxes: Mutex<Vec<Vec<T>>>,
}

impl<T> Default for Post<T> {
    fn default() -> Self {
        Self { inboxes: Mutex::default() }
    }
}

impl<T> Post<T> {
    fn lock(&self) -> MutexGuard<'_, Vec<Vec<T>>> {
        self.inboxes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) -> Mailbox<'_, T> {
        let mut inboxes = self.lock();
        inboxes.push(Vec::new());
        Mailbox { post: self, number: inboxes.len() - 1, outbox: Vec::new(), has_readers: inboxes.len() > 1 }
    }
}

pub(in crate::solver) struct Mailbox<'a, T> {
    post: &'a Post<T>,
    /// How many were opened before it.
    pub number: usize,
    outbox: Vec<T>,
    has_readers: bool,
}

impl<T: Clone> Mailbox<'_, T> {
    /// The letter is written only where someone may read it, and leaves with the next trade.
    pub fn send(&mut self, letter: impl FnOnce() -> T) {
        if self.has_readers {
            self.outbox.push(letter());
        }
    }

    /// Takes what others have sent, and leaves its own letters for them.
    pub fn trade(&mut self) -> Vec<T> {
        let mut inboxes = self.post.lock();
        self.has_readers = inboxes.len() > 1;
        let received = std::mem::take(&mut inboxes[self.number]);
        let others = inboxes.iter_mut().enumerate().filter(|(other, _)| *other != self.number);
        let mut open = others.map(|(_, inbox)| inbox).filter(|inbox| inbox.len() < FULLEST_INBOX);
        let first = open.next();
        open.for_each(|inbox| inbox.extend_from_slice(&self.outbox));
        first.into_iter().for_each(|inbox| inbox.append(&mut self.outbox));
        self.outbox.clear();
        received
    }
}
