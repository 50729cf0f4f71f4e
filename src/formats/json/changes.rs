//! The keys of the changes of a replan, and of the orders that are to be promised.

use serde::de::MapAccess;

use super::fields::Fields;
use super::reader::{Compound, Kind, Reader, next_value};
use super::record::{Record, record};
use crate::problem::*;

record!(Changes {
    required: [],
    defaulted: [
        progress,
        orders,
        resources,
        materials,
        calendars,
        groups,
        breaks,
        precedences,
        moves,
        remove_breaks,
        remove_precedences,
        remove_orders,
        pin,
        unpin
    ],
    optional: [now, assume, freeze_until, objective, options, name],
});
record!(Report counts as Row {
    required: [order, operation],
    defaulted: [assigned],
    optional: [start, end, remaining, done, mode, started],
});
record!(Pin counts as Row { required: [order, operation], defaulted: [assigned], optional: [start, mode] });
record!(ResourceBreak { required: [resource, from, to], defaulted: [], optional: [] });
record!(Inquiry { required: [orders], defaulted: [], optional: [now] });

/// Only the id is required, and a key that is `null` is told from one that is absent.
impl<T: Record> Compound for Patch<T> {
    const EXPECTED: &'static str = T::EXPECTED;
    const KIND: Kind = <T as Compound>::KIND;

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
        const { assert!(matches!(T::FIELDS.known[0].as_bytes(), b"id")) };
        let (mut record, mut named) = (T::default(), Vec::new());
        Fields { required: 1, ..T::FIELDS }.read(reader, object, |key, reader, object| {
            named.push(key);
            record.read_field(key, reader, object)
        })?;
        Ok(Some(Self::fields(record, named)))
    }
}
