//! Memory that a search asks for before it starts, where the caller has only so much.

use std::fmt;
use std::sync::Arc;

/// The memory is given back when this is dropped.
pub(crate) type Granted = Box<dyn Send>;

/// By default it grants everything.
#[derive(Clone, Default)]
pub(crate) struct Reserve(Option<Arc<dyn Fn(u64) -> Option<Granted> + Send + Sync>>);

impl Reserve {
    /// `grant` is given a number of bytes.
    #[cfg(feature = "server")]
    pub fn of(grant: impl Fn(u64) -> Option<Granted> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(grant)))
    }

    pub(super) fn ask(&self, bytes: u64) -> Option<Granted> {
        self.0.as_ref().filter(|_| bytes > 0).map_or_else(|| Some(Box::new(()) as Granted), |grant| grant(bytes))
    }
}

impl fmt::Debug for Reserve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reserve").finish_non_exhaustive()
    }
}
