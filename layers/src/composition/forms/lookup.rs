//! What a name means among forms. A sandbox wins over the scope, and a context loses to it.

use super::form::is_blank;
use dobos_kernel::{Comp, Cx, Lookup, LookupRule, StandIn, Value};
use smallvec::SmallVec;
use std::rc::Rc;

/// A name that is free, or means `none` or the empty form, is looked for in the contexts.
pub(super) struct AmongForms {
    /// What it means if none has it either.
    pub(super) empty: Value,
}

impl LookupRule for AmongForms {
    fn look_up(&self, cx: &mut Cx, lookup: &Lookup) -> Comp {
        let sandboxes = lookup.overlays().enumerate().filter(|(_, overlay)| !overlay.is_fallback());
        for (inside, sandbox) in sandboxes {
            match sandbox.find(cx, lookup.name())? {
                Some(value) if is_blank(&value) => return from_contexts(cx, lookup, inside, &self.empty),
                Some(value) => return Ok(value),
                None => {}
            }
        }
        if !lookup.is_bound() {
            return from_contexts(cx, lookup, usize::MAX, &self.empty);
        }
        cx.bind(
            |cx| lookup.read(cx),
            &(lookup.clone(), self.empty.clone()),
            |cx, (lookup, empty), value| {
                if is_blank(&value) { from_contexts(cx, lookup, usize::MAX, empty) } else { Ok(value) }
            },
        )
    }

    fn accepts(&self, value: &Value) -> bool {
        !is_blank(value)
    }

    fn stand_in(&self) -> Option<StandIn> {
        let empty = self.empty.clone();
        Some(Rc::new(move |value| is_blank(value).then(|| empty.clone())))
    }
}

/// Ask the contexts among the `innermost` overlays, from the outside in.
fn from_contexts(cx: &mut Cx, lookup: &Lookup, innermost: usize, empty: &Value) -> Comp {
    let contexts: SmallVec<[_; 4]> =
        lookup.overlays().take(innermost).filter(|overlay| overlay.is_fallback()).collect();
    for context in contexts.into_iter().rev() {
        if let Some(value) = context.find(cx, lookup.name())? {
            return Ok(value);
        }
    }
    Ok(empty.clone())
}
