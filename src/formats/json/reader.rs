//! Reads arrays and objects, noting each fault and going on.

use std::fmt::{self, Display};
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::problem::validate::escape;
use crate::problem::{Error, Fault, Limits};

/// A pointer repeats at most this many bytes of a key.
const LONGEST_KEY: usize = 1000;

/// An array up to this length is moved to an allocation of its exact size. Shrinking would not do: an allocator keeps
/// a block that stays half full, and a request has millions of them.
const SHORT_ARRAY: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Step {
    Field(&'static str),
    Index(usize),
}

pub(super) struct Reader {
    pub limits: Limits,
    pub faults: Vec<Fault>,
    /// Whether faults within an order are only the order's.
    pub tolerates_orders: bool,
    /// Why reading was broken off.
    pub too_large: Option<Error>,
    /// The positions of the modes of the operation being read that have neither `duration` nor `per_piece`.
    pub modes_without_work: Vec<usize>,
    path: Vec<Step>,
    /// The objects read so far of each [`Kind`].
    counts: [usize; Kind::COUNT],
    /// The length of the last array of each [`Kind`], which the next one is likely to share.
    lengths: [usize; Kind::COUNT],
}

/// What an array element counts as, for the limits.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Operation,
    Order,
    Resource,
    Row,
    Mode,
    Demand,
    Precedence,
    Other,
}

impl Kind {
    const COUNT: usize = Self::Other as usize + 1;
}

impl Reader {
    pub fn new(limits: &Limits) -> Self {
        let none = [0; Kind::COUNT];
        Self {
            limits: *limits,
            faults: Vec::new(),
            tolerates_orders: false,
            too_large: None,
            modes_without_work: Vec::new(),
            path: Vec::new(),
            counts: none,
            lengths: none,
        }
    }

    pub fn is_full(&self) -> bool {
        self.faults.len() >= Fault::MOST
    }

    /// The position of the value being read in its array.
    pub fn index(&self) -> Option<usize> {
        if let Some(&Step::Index(index)) = self.path.last() { Some(index) } else { None }
    }

    /// At the value being read, or at one of its keys.
    pub fn fault(&mut self, key: Option<&str>, message: impl Display) {
        if self.is_full() {
            return;
        }
        let key = key.map(|key| format!("/{}", escape(&key[..key.floor_char_boundary(LONGEST_KEY)])));
        self.faults.push(Fault::new(self.pointer() + key.as_deref().unwrap_or(""), message.to_string()));
    }

    fn pointer(&self) -> String {
        let steps = self.path.iter().map(|step| match step {
            Step::Field(name) => format!("/{name}"),
            Step::Index(index) => format!("/{index}"),
        });
        steps.collect()
    }

    /// Those within the value being read.
    pub fn take_tolerated_faults(&mut self) -> Vec<Fault> {
        if !self.tolerates_orders || self.faults.is_empty() {
            return Vec::new();
        }
        let within = self.pointer() + "/";
        self.faults.extract_if(.., |fault| fault.pointer.starts_with(&within)).collect()
    }

    /// Says what the value being read must be.
    pub fn expected(&mut self, what: impl Display) {
        if self.is_full() {
            return;
        }
        let subject = match self.path[..] {
            [.., Step::Field(name)] => format!("`{name}`"),
            [.., Step::Field(name), Step::Index(_)] => format!("each of `{name}`"),
            _ => "the document".to_owned(),
        };
        self.fault(None, format_args!("{subject} must be {what}"));
    }

    pub fn refuse<E: de::Error>(&mut self, error: Error) -> E {
        self.too_large = Some(error);
        E::custom("too large")
    }

    pub fn count<E: de::Error>(&mut self, kind: Kind) -> Result<(), E> {
        self.counts[kind as usize] += 1;
        let count = self.counts[kind as usize];
        let admitted = match kind {
            Kind::Operation | Kind::Order => self.limits.admit_operations(count),
            // A stale hint may list more than the problem has.
            Kind::Row => self.limits.admit_operations(count / 2),
            Kind::Resource => self.limits.admit_resources(count),
            Kind::Mode => self.limits.admit_expansion(count, "modes"),
            Kind::Demand => self.limits.admit_expansion(count, "demands"),
            Kind::Precedence => self.limits.admit_expansion(count, "precedences"),
            Kind::Other => self.limits.admit_expansion(count, "breaks, windows, shifts and setups"),
        };
        admitted.map_err(|error| self.refuse(error))
    }

    pub fn at<T>(&mut self, step: Step, read: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(step);
        let value = read(self);
        self.path.pop();
        value
    }
}

pub(super) trait Read: Sized {
    const KIND: Kind = Kind::Other;

    /// `None` for `null`, and after noting a fault. Only broken syntax and a limit are errors.
    fn read<'de, D: Deserializer<'de>>(reader: &mut Reader, deserializer: D) -> Result<Option<Self>, D::Error>;
}

pub(super) struct Seed<'r, T>(&'r mut Reader, PhantomData<T>);

impl<'de, T: Read> DeserializeSeed<'de> for Seed<'_, T> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<T>, D::Error> {
        T::read(self.0, deserializer)
    }
}

/// A value that is an array or an object.
pub(super) trait Compound: Sized {
    const EXPECTED: &'static str;
    const KIND: Kind = Kind::Other;

    fn from_text(reader: &mut Reader, _text: &str) -> Option<Self> {
        reader.expected(format_args!("{}, not text", Self::EXPECTED));
        None
    }

    fn from_array<'de, A: SeqAccess<'de>>(reader: &mut Reader, array: A) -> Result<Option<Self>, A::Error> {
        reader.expected(format_args!("{}, not an array", Self::EXPECTED));
        IgnoredAny.visit_seq(array).map(|_| None)
    }

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
        reader.expected(format_args!("{}, not an object", Self::EXPECTED));
        IgnoredAny.visit_map(object).map(|_| None)
    }
}

impl<T: Compound> Read for T {
    const KIND: Kind = T::KIND;

    fn read<'de, D: Deserializer<'de>>(reader: &mut Reader, deserializer: D) -> Result<Option<Self>, D::Error> {
        deserializer.deserialize_any(Seed(reader, PhantomData))
    }
}

impl<T: Compound> Seed<'_, T> {
    fn mismatch<E>(self, found: impl Display) -> Result<Option<T>, E> {
        self.0.expected(format_args!("{}, not {found}", T::EXPECTED));
        Ok(None)
    }
}

impl<'de, T: Compound> Visitor<'de> for Seed<'_, T> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_unit<E>(self) -> Result<Option<T>, E> {
        Ok(None)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Option<T>, E> {
        self.mismatch(value)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Option<T>, E> {
        self.mismatch("a number")
    }

    fn visit_u64<E>(self, _: u64) -> Result<Option<T>, E> {
        self.mismatch("a number")
    }

    fn visit_f64<E>(self, _: f64) -> Result<Option<T>, E> {
        self.mismatch("a number")
    }

    fn visit_str<E>(self, text: &str) -> Result<Option<T>, E> {
        Ok(T::from_text(self.0, text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<Option<T>, A::Error> {
        T::from_array(self.0, array)
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<Option<T>, A::Error> {
        T::from_object(self.0, object)
    }
}

/// A bad element is replaced by a blank one, so that the pointers to later ones stay true.
impl<T: Read + Default> Compound for Vec<T> {
    const EXPECTED: &'static str = "an array";

    fn from_array<'de, A: SeqAccess<'de>>(reader: &mut Reader, mut array: A) -> Result<Option<Self>, A::Error> {
        let mut items = Vec::with_capacity(reader.lengths[T::KIND as usize].min(SHORT_ARRAY));
        loop {
            let item = reader.at(Step::Index(items.len()), |reader| {
                let faults = reader.faults.len();
                let item = array.next_element_seed(Seed::<T>(reader, PhantomData))?;
                if matches!(item, Some(None)) && reader.faults.len() == faults {
                    reader.expected("a value, not null");
                }
                Ok(item)
            })?;
            let Some(item) = item else { break };
            reader.count(T::KIND)?;
            // Once no more faults are taken, the rest is read only for its syntax and its size.
            if !reader.is_full() {
                items.push(item.unwrap_or_default());
            }
        }
        reader.lengths[T::KIND as usize] = items.len();
        Ok(Some(exactly_sized(items)))
    }
}

fn exactly_sized<T>(mut items: Vec<T>) -> Vec<T> {
    if items.len() == items.capacity() || items.len() > SHORT_ARRAY {
        items.shrink_to_fit();
        return items;
    }
    let mut exact = Vec::with_capacity(items.len());
    exact.append(&mut items);
    exact
}

pub(super) fn next_value<'de, T: Read, A: MapAccess<'de>>(
    reader: &mut Reader,
    object: &mut A,
) -> Result<Option<T>, A::Error> {
    object.next_value_seed(Seed(reader, PhantomData))
}

impl<T: Compound> Compound for Box<T> {
    const EXPECTED: &'static str = T::EXPECTED;

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
        Ok(T::from_object(reader, object)?.map(Box::new))
    }
}
