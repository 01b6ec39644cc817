//! One ready-made lookup rule, which programs written against the first release may ask for. Nothing else uses it.

use super::Extension;
use crate::{Comp, Cx, Lookup, LookupRule, Value};

struct OpenScopes {
    is_blank: fn(&Value) -> bool,
    default: Value,
}

impl Extension {
    /// Use a ready-made [`Extension::lookup_rule`]: a variable that is free, or whose value `is_blank`, is looked for
    /// in the overlays that are fallbacks, outermost first, and otherwise gives `default`.
    pub fn open_scopes(&mut self, is_blank: fn(&Value) -> bool, default: Value) {
        self.lookup_rule(OpenScopes { is_blank, default });
    }
}

impl LookupRule for OpenScopes {
    fn look_up(&self, cx: &mut Cx, lookup: &Lookup) -> Comp {
        let is_blank = self.is_blank;
        let finish = move |cx: &mut Cx, (lookup, default, inside): &(Lookup, Value, usize), value: Option<Value>| {
            let mut found = value.filter(|value| !is_blank(value));
            let fallbacks: Vec<_> = lookup.overlays().take(*inside).filter(|overlay| overlay.is_fallback()).collect();
            for fallback in fallbacks.into_iter().rev() {
                if found.is_none() {
                    found = fallback.find(cx, lookup.name())?;
                }
            }
            Ok(found.unwrap_or_else(|| default.clone()))
        };
        let kept = |inside: usize| (lookup.clone(), self.default.clone(), inside);
        for (inside, overlay) in lookup.overlays().enumerate().filter(|(_, overlay)| !overlay.is_fallback()) {
            if let Some(value) = overlay.find(cx, lookup.name())? {
                return finish(cx, &kept(inside), Some(value));
            }
        }
        if !lookup.is_bound() {
            return finish(cx, &kept(usize::MAX), None);
        }
        cx.bind(|cx| lookup.read(cx), &kept(usize::MAX), move |cx, kept, value| finish(cx, kept, Some(value)))
    }

    fn accepts(&self, value: &Value) -> bool {
        !(self.is_blank)(value)
    }
}
