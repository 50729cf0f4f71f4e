//! Reads an object into a struct, field by field.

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
        impl Compound for $name {
            const EXPECTED: &'static str = "an object";
            $(const KIND: Kind = Kind::$kind;)?

            $(fn from_text(reader: &mut Reader, text: &str) -> Option<Self> {
                $text(reader, text)
            })?

            fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
                const FIELDS: Fields = Fields {
                    known: &[
                        $(stringify!($required),)* $(stringify!($defaulted),)* $(record!(@key $optional $($key)?),)*
                        $($(stringify!($rare_defaulted),)* $(stringify!($rare_optional),)*)?
                    ],
                    required: <[&str]>::len(&[$(stringify!($required)),*]),
                    skipped: [$($skipped,)? &[] as &[&str]][0],
                };
                let mut record = Self::default();
                let Self { $($required: _,)* $($defaulted: _,)* $($optional: _,)* $($details: _)? } = record;
                $(let _ = |$details_type { $($rare_defaulted: _,)* $($rare_optional: _,)* }: &$details_type| ();)?
                let _given = FIELDS.read(reader, object, |key, reader, object| {
                    Ok(match key {
                        $(stringify!($required) => next_value(reader, object)?.map(|value| record.$required = value),)*
                        $(stringify!($defaulted) => next_value(reader, object)?.map(|value| record.$defaulted = value),)*
                        $(record!(@key $optional $($key)?) => next_value(reader, object)?.map(|value| record.$optional = Some(value)),)*
                        $(
                            $(stringify!($rare_defaulted) => next_value(reader, object)?.map(|value| record.$details.$rare_defaulted = value),)*
                            $(stringify!($rare_optional) => next_value(reader, object)?.map(|value| record.$details.$rare_optional = Some(value)),)*
                        )?
                        _ => None,
                    }
                    .is_some())
                })?;
                $($then(reader, &mut record, |key: &str| FIELDS.is_among(key, _given));)?
                Ok(Some(record))
            }
        }
    };
}

pub(super) use record;
