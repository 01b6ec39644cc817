//! `winding`: `dynamic-wind`, and continuations that run its thunks on their way.

use crate::continuations::callcc;
use crate::shared::several::pack;
use crate::shared::winds::Winds;
use dobos_kernel::{Extension, Layer, Primitive};

/// The layer `winding`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Winding;

impl Layer for Winding {
    fn name(&self) -> &str {
        "winding"
    }

    fn summary(&self) -> &str {
        "dynamic-wind, and continuations that take any number of values"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "continuations"]
    }

    fn extend(&self, ext: &mut Extension) {
        let winds = Winds::of(ext);
        ext.primitive(Primitive::new("(dynamic-wind before thunk after)", 3, move |cx, args| winds.wind(cx, args)));
        ext.on_throw(move |cx, k, values| winds.throw(cx, k, pack(values)));
        ext.overriding(|ext| {
            ext.primitive(Primitive::new("(throw k e)", 2, move |cx, args| {
                cx.expect("a continuation", &args[0], |k| k.is_continuation().then_some(()))?;
                winds.throw(cx, &args[0], args[1].clone())
            }));
        });
        ext.primitive(callcc("(call-with-current-continuation f)"));
    }
}
