//! `parameters`: variables with dynamic scope, as values.

use crate::arguments::procedures;
use crate::core::env::unzip;
use crate::scheme::parameter_object::{Bindings, convert};
use crate::scheme::rewriting::lambda;
use dobos_kernel::{Extension, Layer, Primitive, Syntax};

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
            procedures(cx, converter.as_slice())?;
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
