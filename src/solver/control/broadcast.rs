//! Lets the copies of one search, on different threads, send each other what they find.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// An inbox that is not read takes no more than this.
const FULLEST_INBOX: usize = 5_000;

pub(in crate::solver) struct Broadcast<T> {
    inboxes: Mutex<Vec<Vec<T>>>,
}

impl<T> Default for Broadcast<T> {
    fn default() -> Self {
        Self { inboxes: Mutex::default() }
    }
}

impl<T> Broadcast<T> {
    fn lock(&self) -> MutexGuard<'_, Vec<Vec<T>>> {
        self.inboxes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) -> Subscription<'_, T> {
        let mut inboxes = self.lock();
        inboxes.push(Vec::new());
        Subscription { broadcast: self, number: inboxes.len() - 1, outbox: Vec::new(), has_readers: inboxes.len() > 1 }
    }
}

pub(in crate::solver) struct Subscription<'a, T> {
    broadcast: &'a Broadcast<T>,
    /// How many were opened before it.
    pub number: usize,
    outbox: Vec<T>,
    has_readers: bool,
}

impl<T: Clone> Subscription<'_, T> {
    /// The message is written only where someone may read it, and leaves with the next trade.
    pub fn send(&mut self, message: impl FnOnce() -> T) {
        if self.has_readers {
            self.outbox.push(message());
        }
    }

    /// Takes what others have sent, and leaves its own messages for them.
    pub fn trade(&mut self) -> Vec<T> {
        let mut inboxes = self.broadcast.lock();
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
