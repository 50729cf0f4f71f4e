//! Leads from a pointer into the request back to the cell that it came from.

use std::collections::HashMap;

use super::sheets::operations::Routing;
use super::table::Place;
use crate::problem::Fault;

/// The places of the small sheets' entries. Operations are too many to list, and are looked up in their [`Routing`].
#[derive(Default)]
pub(super) struct Origins<'a>(HashMap<String, Place<'a>>);

impl<'a> Origins<'a> {
    /// `path` is a pointer without its leading `/problem/`.
    pub fn record(&mut self, path: String, place: Place<'a>) {
        self.0.entry(path).or_insert(place);
    }

    pub fn explain(&self, fault: Fault, routing: &Routing<'_, 'a>) -> Fault {
        let path = fault.pointer.strip_prefix("/problem/").unwrap_or_default();
        let mut ancestors = std::iter::successors(Some(path), |path| Some(path.rsplit_once('/')?.0));
        match ancestors.find_map(|path| self.0.get(path).copied()).or_else(|| routing.locate(path)) {
            Some(place) => Fault::new(fault.pointer, format!("{place}: {}", fault.message)),
            None => fault,
        }
    }
}
