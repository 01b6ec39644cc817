//! `parameters`: variables with dynamic scope, as values.

use crate::derived::lambda;
use crate::env::unzip;
use crate::lists::Pairs;
use crate::shared::arguments::procedure;
use dobos_kernel::{
    Comp, Context, Cx, Extension, Handle, Layer, Object, Primitive, Printer, Syntax, Trace, Tracer, Value,
};
use std::rc::Rc;

/// The layer `parameters`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Parameters;

impl Layer for Parameters {
    fn name(&self) -> &str {
        "parameters"
    }

    fn summary(&self) -> &str {
        "make-parameter and parameterize"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions"]
    }

    fn extend(&self, ext: &mut Extension) {
        let bindings = Bindings::of(ext);
        ext.primitive(Primitive::new("(make-parameter value [converter])", 1..=2, move |cx, args| {
            let converter = args.get(1).cloned();
            converter.iter().try_for_each(|converter| procedure(cx, converter))?;
            cx.bind(
                |cx| convert(cx, &converter, &args[0]),
                &converter,
                move |_, converter, value| Ok(bindings.parameter(value, converter.clone())),
            )
        }));
        ext.rewrite("(parameterize ((parameter e) ...) body ...)", |_, form| {
            let (([pairs], body), span) = (form.with_body()?, form.span());
            let (parameters, values) = unzip(pairs.expect_list()?)?;
            let operands = parameters.into_iter().zip(values).flat_map(<[Syntax; 2]>::from);
            Ok(Syntax::form(span, "%parameterize", operands.chain([lambda(span, Syntax::list(span, []), body)])))
        });
        ext.primitive(Primitive::new("%parameterize", 1.., move |cx, args| bindings.parameterize(cx, args)));
    }
}

/// The context that lists `(parameter . value)`, once for each parameter that is bound.
#[derive(Clone, Copy)]
pub(crate) struct Bindings(Context);

struct Parameter {
    initial: Value,
    converter: Option<Value>,
    bindings: Bindings,
}

fn convert(cx: &mut Cx, converter: &Option<Value>, value: &Value) -> Comp {
    converter.clone().map_or(Ok(value.clone()), |converter| cx.apply(converter, [value.clone()]))
}

impl Bindings {
    pub(crate) fn of(ext: &mut Extension) -> Self {
        Self(ext.context("parameters"))
    }

    pub(crate) fn parameter(self, initial: Value, converter: Option<Value>) -> Value {
        Value::object(Parameter { initial, converter, bindings: self })
    }

    fn each(self, cx: &Cx) -> impl Iterator<Item = Value> + use<> {
        Pairs::of(&cx.context(self.0)).filter_map(|pair| pair.car())
    }

    /// The present value of `parameter`.
    pub(crate) fn value(self, cx: &Cx, parameter: &Value) -> Value {
        let bound = self.each(cx).find(|binding| binds(binding, parameter)).and_then(|binding| binding.cdr());
        bound.or_else(|| parameter.downcast::<Parameter>().map(|own| own.initial.clone())).unwrap_or_default()
    }

    /// `args` are each parameter and its value, and then the body.
    fn parameterize(self, cx: &mut Cx, args: &[Value]) -> Comp {
        let pair = |pair: &[Value]| Ok((cx.expect("a parameter", &pair[0], Value::handle)?, pair[1].clone()));
        let pairs: Vec<(Handle<Parameter>, Value)> = args.chunks_exact(2).map(pair).collect::<Result<_, _>>()?;
        cx.collect(
            pairs.len(),
            &(Rc::new(pairs), args[args.len() - 1].clone()),
            |cx, (pairs, _), index| convert(cx, &pairs[index].0.converter, &pairs[index].1),
            move |cx, (pairs, body), values| {
                let is_kept =
                    |binding: &Value| !pairs.iter().any(|(parameter, _)| binds(binding, parameter.as_value()));
                let new = pairs.iter().zip(values).map(|(pair, value)| Value::cons(pair.0.clone().into(), value));
                let all = self.each(cx).filter(is_kept).chain(new).fold(Value::NIL, |rest, one| Value::cons(one, rest));
                cx.with_context(self.0, all, |cx| cx.apply(body.clone(), []))
            },
        )
    }
}

fn binds(binding: &Value, parameter: &Value) -> bool {
    binding.car().is_some_and(|bound| bound.is(parameter))
}

impl Trace for Parameter {
    fn trace(&self, tracer: &mut Tracer) {
        self.initial.trace(tracer);
        self.converter.trace(tracer);
    }
}

impl Object for Parameter {
    fn show(&self, out: &mut Printer) {
        out.opaque("parameter", "parameter");
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, this: &Value, arguments: &[Value]) -> Option<Comp> {
        Some(if arguments.is_empty() {
            Ok(self.bindings.value(cx, this))
        } else {
            cx.wrong_count("", 0, arguments.len())
        })
    }
}
