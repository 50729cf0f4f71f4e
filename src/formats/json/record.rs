//! Reads an object into a struct, field by field.

use serde::de::MapAccess;

use super::fields::Fields;
use super::reader::{Compound, Reader};

/// What [`record!`] implements, so that an object can also be read as a patch.
pub(super) trait Record: Compound + Default {
    const FIELDS: Fields;

    /// Returns whether the value was not `null`.
    fn read_field<'de, A: MapAccess<'de>>(
        &mut self,
        key: &str,
        reader: &mut Reader,
        object: &mut A,
    ) -> Result<bool, A::Error>;
}

/// `required` and `defaulted` fields hold a value, and `optional` ones an `Option`. A field is read from the key of
/// its own name, unless `as` gives another. `boxed` lists the fields that lie in the struct's [`Details`]. A field
/// that is in no list does not compile. `text` reads text in place of the object, and `then` is told which keys it had.
///
/// [`Details`]: crate::problem::Details
macro_rules! record {
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
    ($name:ident $(counts as $kind:ident)? {
        required: [$($required:ident),*],
        defaulted: [$($defaulted:ident),*],
        optional: [$($optional:ident $(as $key:literal)?),*]
        $(, boxed $details:ident as $details_type:ident: {
            defaulted: [$($rare_defaulted:ident),*],
            optional: [$($rare_optional:ident),*] $(,)?
        })?
        $(, skipped: $skipped:expr)?
        $(, text: $text:expr)?
        $(, then: $then:expr)? $(,)?
    }) => {
        impl super::record::Record for $name {
            const FIELDS: Fields = Fields {
                known: &[
                    $(stringify!($required),)* $(stringify!($defaulted),)* $(record!(@key $optional $($key)?),)*
                    $($(stringify!($rare_defaulted),)* $(stringify!($rare_optional),)*)?
                ],
                required: <[&str]>::len(&[$(stringify!($required)),*]),
                skipped: [$($skipped,)? &[] as &[&str]][0],
            };

            fn read_field<'de, A: MapAccess<'de>>(
                &mut self,
                key: &str,
                reader: &mut Reader,
                object: &mut A,
            ) -> Result<bool, A::Error> {
                Ok(match key {
                    $(stringify!($required) => next_value(reader, object)?.map(|value| self.$required = value),)*
                    $(stringify!($defaulted) => next_value(reader, object)?.map(|value| self.$defaulted = value),)*
                    $(record!(@key $optional $($key)?) => next_value(reader, object)?.map(|value| self.$optional = Some(value)),)*
                    $(
                        $(stringify!($rare_defaulted) => next_value(reader, object)?.map(|value| self.$details.$rare_defaulted = value),)*
                        $(stringify!($rare_optional) => next_value(reader, object)?.map(|value| self.$details.$rare_optional = Some(value)),)*
                    )?
                    _ => None,
                }
                .is_some())
            }
        }

        impl Compound for $name {
            const EXPECTED: &'static str = "an object";
            $(const KIND: Kind = Kind::$kind;)?

            $(fn from_text(reader: &mut Reader, text: &str) -> Option<Self> {
                $text(reader, text)
            })?

            fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
                let fields = <Self as super::record::Record>::FIELDS;
                let mut record = Self::default();
                let Self { $($required: _,)* $($defaulted: _,)* $($optional: _,)* $($details: _)? } = record;
                $(let _ = |$details_type { $($rare_defaulted: _,)* $($rare_optional: _,)* }: &$details_type| ();)?
                let _given = fields.read(reader, object, |key, reader, object| {
                    super::record::Record::read_field(&mut record, key, reader, object)
                })?;
                $($then(reader, &mut record, |key: &str| fields.is_among(key, _given));)?
                Ok(Some(record))
            }
        }
    };
}

pub(super) use record;
