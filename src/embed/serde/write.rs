//! From Rust to guest values.

use super::Misfit;
use crate::embed::IntoValue;
use crate::embed::convert::none;
use crate::{Notation, Symbol, Value};
use ::serde::{Serialize, Serializer, ser};

#[derive(Clone, Copy)]
pub(super) struct Writer(pub(super) Notation);

/// A sequence, tuple, map or struct under way.
pub(super) struct Parts {
    writer: Writer,
    variant: Option<&'static str>,
    parts: Vec<Value>,
}

type Written<T = Value> = Result<T, Misfit>;

impl Writer {
    /// The infix languages cannot write a symbol.
    fn name(self, name: &str) -> Value {
        self.0.choose(Symbol::new(name).into(), name.into())
    }

    fn entry(self, key: Value, value: Value) -> Value {
        if self.0 == Notation::Infix { Value::vector([key, value]) } else { Value::cons(key, value) }
    }

    fn parts(self, variant: Option<&'static str>) -> Written<Parts> {
        Ok(Parts { writer: self, variant, parts: Vec::new() })
    }
}

macro_rules! plain {
    ($($method:ident $type:ty)*) => {$(
        fn $method(self, plain: $type) -> Written {
            Ok(plain.into_value(self.0)?)
        }
    )*};
}

impl Serializer for Writer {
    type Ok = Value;
    type Error = Misfit;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    plain! {
        serialize_bool bool serialize_char char serialize_str &str serialize_f32 f32 serialize_f64 f64
        serialize_i8 i8 serialize_i16 i16 serialize_i32 i32 serialize_i64 i64 serialize_i128 i128
        serialize_u8 u8 serialize_u16 u16 serialize_u32 u32 serialize_u64 u64 serialize_u128 u128
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Written {
        Ok(none(self.0))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, some: &T) -> Written {
        some.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        Ok(Value::VOID)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Written {
        Ok(Value::VOID)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Written {
        Ok(self.name(variant))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, inside: &T) -> Written {
        inside.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        inside: &T,
    ) -> Written {
        Ok(self.entry(self.name(variant), inside.serialize(self)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Parts> {
        self.parts(None)
    }

    fn serialize_tuple(self, _: usize) -> Written<Parts> {
        self.parts(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Written<Parts> {
        self.parts(None)
    }

    fn serialize_tuple_variant(self, _: &'static str, _: u32, variant: &'static str, _: usize) -> Written<Parts> {
        self.parts(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Parts> {
        self.parts(None)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Written<Parts> {
        self.parts(None)
    }

    fn serialize_struct_variant(self, _: &'static str, _: u32, variant: &'static str, _: usize) -> Written<Parts> {
        self.parts(Some(variant))
    }
}

impl Parts {
    fn push(&mut self, part: &(impl Serialize + ?Sized)) -> Written<()> {
        self.parts.push(part.serialize(self.writer)?);
        Ok(())
    }

    fn push_entry(&mut self, key: Value, value: &(impl Serialize + ?Sized)) -> Written<()> {
        self.parts.push(self.writer.entry(key, value.serialize(self.writer)?));
        Ok(())
    }

    fn finish(self, gather: fn(Vec<Value>) -> Value) -> Written {
        let all = gather(self.parts);
        Ok(match self.variant {
            Some(variant) => self.writer.entry(self.writer.name(variant), all),
            None => all,
        })
    }
}

macro_rules! compound {
    ($($kind:ident, $gather:path: { $($methods:tt)* })*) => {$(
        impl ser::$kind for Parts {
            type Ok = Value;
            type Error = Misfit;

            compound!(@methods $($methods)*);

            fn end(self) -> Written {
                self.finish($gather)
            }
        }
    )*};
    (@methods by position $method:ident) => {
        fn $method<T: Serialize + ?Sized>(&mut self, part: &T) -> Written<()> {
            self.push(part)
        }
    };
    (@methods by name) => {
        fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Written<()> {
            self.push_entry(self.writer.name(name), value)
        }
    };
    (@methods by key) => {
        compound!(@methods by position serialize_key);

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<()> {
            let key = self.parts.pop().unwrap_or_default();
            self.push_entry(key, value)
        }
    };
}
compound! {
    SerializeSeq, Value::list: { by position serialize_element }
    SerializeTuple, Value::vector: { by position serialize_element }
    SerializeTupleStruct, Value::vector: { by position serialize_field }
    SerializeTupleVariant, Value::vector: { by position serialize_field }
    SerializeMap, Value::list: { by key }
    SerializeStruct, Value::list: { by name }
    SerializeStructVariant, Value::list: { by name }
}
