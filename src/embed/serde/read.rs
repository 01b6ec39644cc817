//! From guest values to Rust.

use super::Misfit;
use crate::embed::FromValue;
use crate::embed::convert::{items, mismatch};
use crate::layers::number;
use crate::{Error, ErrorKind, Value};
use ::serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use ::serde::de::{Deserializer, IntoDeserializer, Visitor};
use std::cell::Cell;

/// A guest value can be circular, and sharing can make a small one stand for a huge one.
const DEEPEST: usize = 128;
const MOST_PARTS: usize = 1 << 24;

pub(super) struct Reader<'a> {
    value: Value,
    depth: usize,
    parts: &'a Cell<usize>,
}

type Read<T> = Result<T, Misfit>;

fn name(value: &Value) -> Option<String> {
    value.as_text().map(ToString::to_string).or_else(|| value.as_symbol().map(ToString::to_string))
}

/// The key and the value of a pair, or of a tuple of two.
fn entry(value: &Value) -> Option<[Value; 2]> {
    match value.as_vector() {
        Some(tuple) if tuple.len() == 2 => Some([tuple.get(0)?, tuple.get(1)?]),
        _ => Some([value.car()?, value.cdr()?]),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(value: &Value, parts: &'a Cell<usize>) -> Self {
        Self { value: value.clone(), depth: 0, parts }
    }

    fn part(&self, value: Value) -> Read<Self> {
        // A string counts as the values that would take its room.
        self.parts.set(self.parts.get() + 1 + value.as_text().map_or(0, |text| text.len() / 32));
        if self.depth >= DEEPEST || self.parts.get() > MOST_PARTS {
            let message = format!("a value to convert may nest {DEEPEST} deep and have {MOST_PARTS} parts");
            return Err(Error::new(ErrorKind::Type, message).into());
        }
        Ok(Self { value, depth: self.depth + 1, parts: self.parts })
    }

    fn entries<'de>(
        &self,
        entries: Vec<[Value; 2]>,
    ) -> Read<MapDeserializer<'de, std::vec::IntoIter<(Self, Self)>, Misfit>> {
        let parts: Read<Vec<_>> =
            entries.into_iter().map(|[key, value]| Ok((self.part(key)?, self.part(value)?))).collect();
        Ok(MapDeserializer::new(parts?.into_iter()))
    }

    /// Whether it reads best as a map, where the Rust type does not say.
    fn has_named_entries(&self) -> bool {
        let is_named = |item: &Value| entry(item).is_some_and(|[key, _]| name(&key).is_some());
        // A list of lists that start with strings is more likely a table.
        let is_row = |item: &Value| item.car().is_some_and(|key| key.as_text().is_some()) && item.to_vec().is_some();
        self.value.to_vec().is_some_and(|items| items.iter().all(is_named) && !items.iter().all(is_row))
    }
}

impl<'de> IntoDeserializer<'de, Misfit> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! plain {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(FromValue::from_value(&self.value)?)
        }
    )*};
}

macro_rules! same_as {
    ($other:ident: $($method:ident($($ignored:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Read<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let value = &self.value;
        if let Some(text) = name(value) {
            visitor.visit_string(text)
        } else if let Some(truth) = value.as_bool() {
            visitor.visit_bool(truth)
        } else if let Some(c) = value.as_char() {
            visitor.visit_char(c)
        } else if let Some(n) = value.as_int() {
            visitor.visit_i64(n)
        } else if let Ok(n) = u64::from_value(value) {
            visitor.visit_u64(n)
        } else if number::is_integer(value) {
            self.deserialize_i128(visitor)
        } else if let Some(x) = number::to_float(value) {
            visitor.visit_f64(x)
        } else if value.is_void() {
            visitor.visit_unit()
        } else if self.has_named_entries() {
            self.deserialize_map(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    plain! {
        deserialize_bool visit_bool deserialize_char visit_char deserialize_f32 visit_f32 deserialize_f64 visit_f64
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32 deserialize_i64 visit_i64
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32 deserialize_u64 visit_u64
        deserialize_i128 visit_i128 deserialize_u128 visit_u128
    }

    same_as!(deserialize_any: deserialize_str() deserialize_string() deserialize_identifier());
    same_as!(deserialize_seq: deserialize_bytes() deserialize_byte_buf() deserialize_tuple(usize));
    same_as!(deserialize_seq: deserialize_tuple_struct(&'static str, usize));
    same_as!(deserialize_map: deserialize_struct(&'static str, &'static [&'static str]));
    same_as!(deserialize_unit: deserialize_unit_struct(&'static str) deserialize_ignored_any());

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.value.is_void() {
            return visitor.visit_none();
        }
        // False is none, unless it is a boolean that is wanted. Only the name of the visitor's type tells.
        let wants_boolean = std::any::type_name::<V::Value>().ends_with("Option<bool>");
        if self.value.is_false() && !wants_boolean {
            return visitor.visit_none();
        }
        visitor.visit_some(self.part(self.value.clone())?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self.part(self.value.clone())?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let all = items(&self.value).or_else(|| entry(&self.value).map(Vec::from));
        let all = all.ok_or_else(|| mismatch("a list", &self.value))?;
        let parts: Read<Vec<_>> = all.into_iter().map(|item| self.part(item)).collect();
        SeqDeserializer::new(parts?.into_iter()).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let entries = self.value.to_vec().and_then(|items| items.iter().map(entry).collect());
        self.entries(entries.ok_or_else(|| mismatch("a list of keys with values", &self.value))?)?
            .deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        if let Some(variant) = name(&self.value) {
            return visitor.visit_enum(variant.into_deserializer());
        }
        let entry = entry(&self.value).ok_or_else(|| mismatch("the name of a variant", &self.value))?;
        visitor.visit_enum(MapAccessDeserializer::new(self.entries(vec![entry])?))
    }
}
