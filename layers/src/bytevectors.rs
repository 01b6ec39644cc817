//! `bytevectors`: rows of bytes.

use crate::shared::sequence::{Sequence, procedures};
use crate::strings::Strings;
use dobos_kernel::{Comp, Cx, Equality, Extension, Layer, Object, Primitive, Printer, Suspended, Syntax, Trace, Value};
use std::cell::Cell;
use std::fmt::Write;

/// The layer `bytevectors`. It has no transformer; the bytes are in the store of `heap`.
#[derive(Clone, Copy, Debug)]
pub struct Bytevectors;

impl Layer for Bytevectors {
    fn name(&self) -> &str {
        "bytevectors"
    }

    fn summary(&self) -> &str {
        "mutable rows of bytes, and UTF-8"
    }

    fn needs(&self) -> &[&str] {
        &["heap"]
    }

    fn extend(&self, ext: &mut Extension) {
        for opening in ["#u8(", "#U8("] {
            ext.token(opening, |reader| {
                let byte =
                    |item: &Syntax| item.as_literal().and_then(as_byte).ok_or_else(|| item.error("a byte is 0 to 255"));
                let bytes = reader.items()?.iter().map(byte).collect::<Result<Vec<_>, _>>()?;
                Ok(Some(Syntax::literal(reader.span(), bytevector(bytes))))
            });
        }
        procedures::<Self>(ext, "bytevector-u8");
        ext.primitive(Primitive::new("(utf8->string bytevector [start [end]])", 1..=3, decode));
        ext.primitive(Primitive::new("(string->utf8 string [start [end]])", 1..=3, |cx, args| {
            let text = Strings::text(cx, &args[0], &args[1..])?;
            cx.reserve(text.len()).map(|()| bytevector(text.into_bytes()))
        }));
    }
}

fn decode(cx: &mut Cx, args: &[Value]) -> Comp {
    let bytes = Bytevectors::bytes(cx, &args[0], &args[1..])?;
    let text = cx.expect("UTF-8", &args[0], |_| String::from_utf8(bytes).ok())?;
    cx.reserve(text.chars().count() * Strings::ITEM_BYTES).map(|()| text.into())
}

impl Bytevectors {
    /// The bytes of `value` between the optional `bounds`.
    pub(crate) fn bytes(cx: &mut Cx, value: &Value, bounds: &[Value]) -> Result<Vec<u8>, Suspended> {
        let part = Self::part(cx, value, bounds)?;
        Ok(value.downcast().map_or(Vec::new(), |Bytes(bytes)| bytes[part].iter().map(Cell::get).collect()))
    }
}

struct Bytes(Box<[Cell<u8>]>);

pub(crate) fn bytevector(bytes: impl IntoIterator<Item = u8>) -> Value {
    Value::object(Bytes(bytes.into_iter().map(Cell::new).collect()))
}

#[inline]
pub(crate) fn as_byte(value: &Value) -> Option<u8> {
    value.as_int()?.try_into().ok()
}

impl Sequence for Bytevectors {
    const NAME: &str = "bytevector";
    const KINDS: [&str; 2] = ["a bytevector", "a byte"];
    const ITEM_BYTES: usize = 1;

    #[inline]
    fn length(value: &Value) -> Option<usize> {
        value.downcast().map(|Bytes(bytes)| bytes.len())
    }

    #[inline]
    fn get(value: &Value, index: usize) -> Option<Value> {
        value.downcast::<Bytes>()?.slot(index)
    }

    #[inline]
    fn holds(item: &Value) -> bool {
        as_byte(item).is_some()
    }

    fn blank() -> Value {
        0.into()
    }

    fn make(items: impl Iterator<Item = Value>) -> Value {
        bytevector(items.map(|item| as_byte(&item).unwrap_or_default()))
    }
}

impl Trace for Bytes {}

impl Object for Bytes {
    fn show(&self, out: &mut Printer) {
        let mut text = String::from("#u8(");
        for (index, byte) in self.0.iter().enumerate().take_while(|(index, _)| *index <= out.room() / 2) {
            _ = write!(text, "{}{}", if index == 0 { "" } else { " " }, byte.get());
        }
        out.text(text + ")");
    }

    fn size(&self) -> usize {
        self.0.len()
    }

    fn equals(&self, other: &Value) -> Equality {
        let is_equal = other.downcast().is_some_and(|Self(other)| self.0 == *other);
        if is_equal { Equality::Parts(Vec::new()) } else { Equality::Different }
    }

    fn slot(&self, index: usize) -> Option<Value> {
        self.0.get(index).map(|byte| i64::from(byte.get()).into())
    }

    fn set_slot(&self, index: usize, value: Value) {
        if let (Some(slot), Some(byte)) = (self.0.get(index), as_byte(&value)) {
            slot.set(byte);
        }
    }
}
