//! Writing to a port.

use super::Current;
use super::port::{Device, Direction, Medium, Port};
use crate::scheme::sequence::{Bytes, Chars, as_byte};
use crate::text;
use dobos_kernel::{Cx, Extension, Primitive, Suspended, Value};

pub(super) fn extend(ext: &mut Extension, current: Current) {
    let events = ext.events();
    let put = move |cx: &mut Cx, text: &str, given: Option<&Value>| {
        let port = current.port(cx, given, Direction::Out, Some(Medium::Text))?;
        cx.emit(events, "write", |cx| cx.glimpse(&text.into()));
        port.write_text(cx, text)?;
        Ok(Value::VOID)
    };
    type Writer = fn(&mut Cx, &Value) -> Result<String, Suspended>;
    let writers: [(&str, Writer); 4] = [
        ("(display e [port])", Cx::display),
        ("(write e [port])", Cx::show),
        ("(write-simple e [port])", Cx::show),
        ("(write-shared e [port])", Cx::show_shared),
    ];
    for (usage, show) in writers {
        ext.primitive(Primitive::new(usage, 1..=2, move |cx, args| {
            let text = show(cx, &args[0])?;
            put(cx, &text, args.get(1))
        }));
    }
    ext.primitive(Primitive::new("(write-char c [port])", 1..=2, move |cx, args| {
        let c = cx.expect("a character", &args[0], Value::as_char)?;
        put(cx, c.encode_utf8(&mut [0; 4]), args.get(1))
    }));
    ext.primitive(Primitive::new("(newline [port])", 0..=1, move |cx, args| put(cx, "\n", args.first())));
    ext.primitive(Primitive::new("(write-string string [port [start [end]]])", 1..=4, move |cx, args| {
        Chars::text(cx, &args[0], args.get(2..).unwrap_or_default()).and_then(|text| put(cx, &text, args.get(1)))
    }));

    let put = move |cx: &mut Cx, bytes: &[u8], given: Option<&Value>| {
        current.port(cx, given, Direction::Out, Some(Medium::Bytes))?.write_bytes(cx, bytes)?;
        Ok(Value::VOID)
    };
    ext.primitive(Primitive::new("(write-u8 byte [port])", 1..=2, move |cx, args| {
        cx.expect("a byte", &args[0], as_byte).and_then(|byte| put(cx, &[byte], args.get(1)))
    }));
    ext.primitive(Primitive::new("(write-bytevector bytevector [port [start [end]]])", 1..=4, move |cx, args| {
        Bytes::copied(cx, &args[0], args.get(2..).unwrap_or_default()).and_then(|bytes| put(cx, &bytes, args.get(1)))
    }));

    ext.primitive(Primitive::new("(flush-output-port [port])", 0..=1, move |cx, args| {
        current.port(cx, args.first(), Direction::Out, None)?.flush(cx)?;
        Ok(Value::VOID)
    }));
    ext.primitive(Primitive::new("(get-output-string port)", 1, |cx, args| {
        let text = cx.expect("a port from open-output-string", &args[0], |port| gathering(port, Medium::Text))?.text();
        text::from_str(cx, &text)
    }));
    ext.primitive(Primitive::new("(get-output-bytevector port)", 1, |cx, args| {
        let bytes =
            cx.expect("a port from open-output-bytevector", &args[0], |port| gathering(port, Medium::Bytes))?.bytes();
        Bytes::of(cx, &bytes)
    }));
}

fn gathering(port: &Value, medium: Medium) -> Option<&Port> {
    port.downcast::<Port>()
        .filter(|port| (port.device, port.direction, port.medium) == (Device::Memory, Direction::Out, medium))
}
