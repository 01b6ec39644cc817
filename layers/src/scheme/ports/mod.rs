//! `ports`: reading and writing the console, strings and bytevectors. What a port has done is never rolled back.

mod file;
mod input;
mod output;
mod port;

pub(crate) use file::flush_files;
pub(crate) use port::{Direction, Medium, Port};

use crate::arguments::unary;
use crate::scheme::parameter_object::Bindings;
use crate::scheme::sequence::{Bytes, Chars};
use dobos_kernel::{Comp, Cx, Extension, Handle, Layer, Object, Primitive, Printer, Suspended, Trace, Value};
use port::Device;

/// The layer `ports`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Ports;

impl Layer for Ports {
    fn name(&self) -> &str {
        "ports"
    }

    fn summary(&self) -> &str {
        "read, write and display, on the console, strings and bytevectors"
    }

    fn needs(&self) -> &[&str] {
        &["heap"]
    }

    fn extend(&self, ext: &mut Extension) {
        let current = Current::of(ext);
        ext.predefine("(current-input-port)", move |cx| current.standard(cx).input.clone());
        ext.predefine("(current-output-port)", move |cx| current.standard(cx).output.clone());
        ext.predefine("(current-error-port)", move |cx| current.standard(cx).errors.clone());
        ext.primitive(Primitive::new("(eof-object)", 0, |_, _| Ok(Value::object(End))));
        ext.primitive(Primitive::predicate("(eof-object? e)", |e| e.downcast::<End>().is_some()));
        predicates(ext);
        opening(ext);
        closing(ext);
        input::extend(ext, current);
        output::extend(ext, current);
    }
}

fn predicates(ext: &mut Extension) {
    type Test = fn(&Port) -> bool;
    let kinds: [(&str, Test); 5] = [
        ("(port? e)", |_| true),
        ("(input-port? e)", |port| port.direction == Direction::In),
        ("(output-port? e)", |port| port.direction == Direction::Out),
        ("(textual-port? e)", |port| port.medium == Medium::Text),
        ("(binary-port? e)", |port| port.medium == Medium::Bytes),
    ];
    for (usage, test) in kinds {
        ext.primitive(Primitive::predicate(usage, move |e| e.downcast().is_some_and(test)));
    }
    for (usage, direction) in [("(input-port-open? port)", Direction::In), ("(output-port-open? port)", Direction::Out)]
    {
        ext.primitive(unary(usage, "a port", move |port| {
            port.downcast::<Port>().map(|port| port.is_open(direction).into())
        }));
    }
}

fn opening(ext: &mut Extension) {
    let open = |direction, medium, bytes| Value::object(Port::new(Device::Memory, direction, medium, bytes));
    ext.primitive(Primitive::new("(open-input-string string)", 1, move |cx, args| {
        Chars::text(cx, &args[0], &[]).map(|text| open(Direction::In, Medium::Text, text.into_bytes()))
    }));
    ext.primitive(Primitive::new("(open-input-bytevector bytevector)", 1, move |cx, args| {
        Bytes::copied(cx, &args[0], &[]).map(|bytes| open(Direction::In, Medium::Bytes, bytes))
    }));
    for (usage, medium) in [("(open-output-string)", Medium::Text), ("(open-output-bytevector)", Medium::Bytes)] {
        ext.primitive(Primitive::new(usage, 0, move |_, _| Ok(open(Direction::Out, medium, Vec::new()))));
    }
}

fn closing(ext: &mut Extension) {
    let closers = [
        ("(close-port port)", "a port", None),
        ("(close-input-port port)", "an input port", Some(Direction::In)),
        ("(close-output-port port)", "an output port", Some(Direction::Out)),
    ];
    for (usage, kind, direction) in closers {
        ext.primitive(Primitive::new(usage, 1, move |cx, args| {
            let fits = |port: &&Port| direction.is_none_or(|direction| port.direction == direction);
            cx.expect(kind, &args[0], |port| port.downcast().filter(fits))?.close(cx)?;
            Ok(Value::VOID)
        }));
    }
    ext.primitive(Primitive::new("(call-with-port port f)", 2, |cx, args| {
        let port: Handle<Port> = cx.expect("a port", &args[0], Value::handle)?;
        closing_after(cx, &port, |cx| cx.apply(args[1].clone(), [args[0].clone()]))
    }));
}

/// Run `body`, and close `port` if it returns.
pub(crate) fn closing_after(cx: &mut Cx, port: &Handle<Port>, body: impl FnOnce(&mut Cx) -> Comp) -> Comp {
    cx.bind(body, port, |cx, port, result| {
        port.close(cx)?;
        Ok(result)
    })
}

/// The parameters of the standard ports.
struct Standard {
    input: Value,
    output: Value,
    errors: Value,
}

#[derive(Clone, Copy)]
pub(crate) struct Current(Bindings);

impl Current {
    pub(crate) fn of(ext: &mut Extension) -> Self {
        Self(Bindings::of(ext))
    }

    /// Call `thunk` with `port` as the current one of its `direction`.
    pub(crate) fn redirect(self, cx: &mut Cx, direction: Direction, port: &Value, thunk: &Value) -> Comp {
        let standard = self.standard(cx);
        let parameter = if direction == Direction::In { &standard.input } else { &standard.output };
        self.0.parameterize(cx, &[parameter.clone(), port.clone(), thunk.clone()])
    }

    fn standard(self, cx: &mut Cx) -> std::rc::Rc<Standard> {
        let of = |device, direction| {
            self.0.parameter(Value::object(Port::new(device, direction, Medium::Text, Vec::new())), None)
        };
        cx.local(|_| Standard {
            input: of(Device::Console, Direction::In),
            output: of(Device::Console, Direction::Out),
            errors: of(Device::Errors, Direction::Out),
        })
    }

    /// The port that was `given`, or else the current one. It must be open, and fit for `medium` if there is one.
    fn port(
        self,
        cx: &mut Cx,
        given: Option<&Value>,
        direction: Direction,
        medium: Option<Medium>,
    ) -> Result<Handle<Port>, Suspended> {
        let port = given.cloned().unwrap_or_else(|| {
            let standard = self.standard(cx);
            self.0.value(cx, if direction == Direction::In { &standard.input } else { &standard.output })
        });
        let fits = |port: &Handle<Port>| port.is_open(direction) && medium.is_none_or(|medium| port.medium == medium);
        port.handle()
            .filter(fits)
            .map_or_else(|| cx.mismatch(&format!("an open {}", port::kind(direction, medium)), &port), Ok)
    }
}

/// What reading gives at the end.
struct End;

impl Trace for End {}

impl Object for End {
    fn show(&self, out: &mut Printer) {
        out.opaque("eof", "eof");
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast::<Self>().is_some()
    }
}
