//! `strings`: strings as mutable rows of characters.

use crate::arguments::comparisons;
use crate::scheme::characters::fold_case;
use crate::scheme::sequence::{Chars, Sequence, is_string, more_procedures, procedures};
use dobos_kernel::{Extension, Layer, Primitive, Value};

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
        let exact = comparisons("string", "a string", is_string, |a, b| Some(a.as_text()?.cmp(b.as_text()?)));
        let folded = comparisons("string-ci", "a string", is_string, |a, b| {
            Some(a.as_text()?.chars().flat_map(fold_case).cmp(b.as_text()?.chars().flat_map(fold_case)))
        });
        ext.overriding(|ext| {
            exact.into_iter().chain(folded).for_each(|primitive| ext.primitive(primitive));
            ext.primitive(Chars::conversion::<Chars>("substring"));
        });
        type Change = fn(&str) -> String;
        let cases: [(&str, Change); 3] = [
            ("(string-upcase string)", str::to_uppercase),
            ("(string-downcase string)", str::to_lowercase),
            ("(string-foldcase string)", |text| text.chars().flat_map(fold_case).collect()),
        ];
        for (usage, change) in cases {
            ext.primitive(Primitive::new(usage, 1, move |cx, args| {
                let changed = change(&cx.expect("a string", &args[0], Value::as_text)?.to_string());
                cx.reserve(changed.chars().count() * Chars::ITEM_BYTES).map(|()| changed.into())
            }));
        }
        ext.prelude(include_str!("prelude.scm"));
    }
}
