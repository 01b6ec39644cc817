//! `strings`: strings as mutable rows of characters.

use crate::characters::fold_case;
use crate::shared::arguments::comparisons;
use crate::shared::sequence::{Sequence, more_procedures, procedures};
use dobos_kernel::{Cx, Extension, Layer, Primitive, Suspended, Value};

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
        procedures::<Self>(ext, "string");
        more_procedures::<Self>(ext);
        let exact = comparisons("string", "a string", |a, b| Some(a.as_text()?.cmp(b.as_text()?)));
        let folded = comparisons("string-ci", "a string", |a, b| {
            Some(a.as_text()?.chars().flat_map(fold_case).cmp(b.as_text()?.chars().flat_map(fold_case)))
        });
        ext.overriding(|ext| {
            exact.into_iter().chain(folded).for_each(|primitive| ext.primitive(primitive));
            ext.primitive(Self::conversion::<Self>("substring"));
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
                cx.reserve(changed.chars().count() * Self::ITEM_BYTES).map(|()| changed.into())
            }));
        }
        ext.prelude(include_str!("prelude.scm"));
    }
}

impl Strings {
    /// The characters of `value` between the optional `bounds`.
    pub(crate) fn text(cx: &mut Cx, value: &Value, bounds: &[Value]) -> Result<String, Suspended> {
        Ok(Self::items(value, Self::part(cx, value, bounds)?).filter_map(|c| c.as_char()).collect())
    }
}

impl Sequence for Strings {
    const NAME: &str = "string";
    const KINDS: [&str; 2] = ["a string", "a character"];
    const ITEM_BYTES: usize = size_of::<char>();

    #[inline]
    fn length(value: &Value) -> Option<usize> {
        Some(value.as_text()?.len())
    }

    #[inline]
    fn get(value: &Value, index: usize) -> Option<Value> {
        value.as_text()?.get(index).map(Value::from)
    }

    #[inline]
    fn holds(item: &Value) -> bool {
        item.as_char().is_some()
    }

    fn blank() -> Value {
        ' '.into()
    }

    fn make(items: impl Iterator<Item = Value>) -> Value {
        Value::text(items.map(|item| item.as_char().unwrap_or_default()))
    }
}
