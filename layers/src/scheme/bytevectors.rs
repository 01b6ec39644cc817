//! `bytevectors`: rows of bytes.

use crate::scheme::sequence::{Bytes, Chars, as_byte, bytevector, procedures};
use crate::text;
use dobos_kernel::{Comp, Cx, Extension, Layer, Primitive, Syntax, Value};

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
        procedures::<Bytes>(ext, "bytevector-u8");
        ext.primitive(Primitive::new("(utf8->string bytevector [start [end]])", 1..=3, decode));
        ext.primitive(Primitive::new("(string->utf8 string [start [end]])", 1..=3, |cx, args| {
            let text = Chars::text(cx, &args[0], &args[1..])?;
            Bytes::of(cx, text.as_bytes())
        }));
    }
}

fn decode(cx: &mut Cx, args: &[Value]) -> Comp {
    let bytes = Bytes::copied(cx, &args[0], &args[1..])?;
    let text = cx.expect("UTF-8", &args[0], |_| String::from_utf8(bytes).ok())?;
    text::from_str(cx, &text)
}
