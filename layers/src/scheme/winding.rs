//! `winding`: `dynamic-wind`, and continuations that run its thunks on their way.

use crate::effects::continuations::callcc;
use crate::scheme::several::pack;
use crate::scheme::winds::Winds;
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
        ext.before_throw(move |cx, k| winds.travel(cx, winds.at(k)));
        ext.on_throw(|cx, k, values| cx.throw(k, pack(values)));
        ext.primitive(callcc("(call-with-current-continuation f)"));
    }
}
