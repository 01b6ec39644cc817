//! `strings`: strings as mutable rows of characters.

mod case;

use crate::arguments::comparisons;
use crate::scheme::sequence::{Chars, more_procedures, procedures};
use crate::text::{self, is_either_short, is_string};
use crate::work::paced;
use dobos_kernel::{Cx, Extension, Layer, Primitive, Suspended, Value};
use std::cmp::Ordering;

/// The layer `strings`. It has no transformer; the characters are in the store of `heap`.
#[derive(Clone, Copy, Debug)]
pub struct Strings;

impl Layer for Strings {
    fn name(&self) -> &str {
        "strings"
    }

    fn summary(&self) -> &str {
        "mutable strings, with their order and case"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data", "heap", "derived", "lists", "characters"]
    }

    fn extend(&self, ext: &mut Extension) {
        procedures::<Chars>(ext, "string");
        more_procedures::<Chars>(ext);
        let exact = comparisons("string", "a string", is_string, quick_order, text::order);
        let folded = comparisons("string-ci", "a string", is_string, quick_folded_order, folded_order);
        ext.overriding(|ext| {
            for primitive in exact.into_iter().chain(folded) {
                ext.primitive(primitive);
            }
            for usage in ["(substring string [start [end]])", "(string-copy string [start [end]])"] {
                ext.primitive(Primitive::new(usage, 1..=3, text::substring));
            }
            ext.primitive(Primitive::new("(string-append string ...)", 0.., text::append));
        });
        ext.primitive(Primitive::new("(string-upcase string)", 1, |cx, args| case::upcase(cx, &args[0])));
        ext.primitive(Primitive::new("(string-downcase string)", 1, |cx, args| case::downcase(cx, &args[0])));
        ext.primitive(Primitive::new("(string-foldcase string)", 1, |cx, args| case::foldcase(cx, &args[0])));
        ext.prelude(include_str!("prelude.scm"));
    }
}

fn quick_order(a: &Value, b: &Value) -> Option<Ordering> {
    if is_either_short(a, b) { Some(a.as_text()?.cmp(b.as_text()?)) } else { None }
}

fn quick_folded_order(a: &Value, b: &Value) -> Option<Ordering> {
    if is_either_short(a, b) { Some(case::folded(a.as_text()?).cmp(case::folded(b.as_text()?))) } else { None }
}

fn folded_order(cx: &mut Cx, a: &Value, b: &Value) -> Result<Option<Ordering>, Suspended> {
    if let Some(order) = quick_folded_order(a, b) {
        return Ok(Some(order));
    }
    let (Some(a), Some(b)) = (a.as_text(), b.as_text()) else { return Ok(None) };
    paced(cx, case::folded(a), |a| Some(a.cmp(case::folded(b))))
}
