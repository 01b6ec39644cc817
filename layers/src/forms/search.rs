//! Finding a label, without recursion.

use super::form::{Form, Shape};
use dobos_kernel::{Cx, Handle, Suspended, Symbol, Value};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// What is left to do with the result of a search.
enum Pending {
    /// If it is nothing, search this.
    Otherwise(Handle<Form>),
    /// If it is nothing, search this; if it is something, that makes nothing.
    Unless(Handle<Form>),
    /// The search is no longer inside this shared form.
    Leave(*const Form),
}

impl Form {
    /// What is found for `label`.
    #[inline]
    pub(super) fn find(&self, cx: &mut Cx, label: &Symbol) -> Result<Option<Value>, Suspended> {
        match self.as_map() {
            Some(bindings) => Ok(bindings.get(label).cloned().flatten()),
            None => self.search(label, || cx.tick()),
        }
    }

    /// `tick` is called at every fork.
    fn search<E>(&self, label: &Symbol, mut tick: impl FnMut() -> Result<(), E>) -> Result<Option<Value>, E> {
        let (mut pending, mut inside) = (Vec::new(), FxHashSet::default());
        let mut visit = |form: &Self, pending: &mut Vec<Pending>, inside: &mut FxHashSet<_>| -> Result<Step, E> {
            Ok(match &form.shape {
                Shape::Bound(bindings, base) => match (bindings.get(label), base) {
                    (None, Some(base)) => Step::Search(base.clone()),
                    (value, _) => Step::Found(value.cloned().flatten()),
                },
                Shape::Shared(location) => {
                    let Some(contents) = location.get().handle::<Self>() else { return Ok(Step::Found(None)) };
                    if let Some(bindings) = contents.as_map() {
                        return Ok(Step::Found(bindings.get(label).cloned().flatten()));
                    }
                    if !inside.insert(std::ptr::from_ref(form)) {
                        return Ok(Step::Found(None));
                    }
                    pending.push(Pending::Leave(form));
                    tick().map(|()| Step::Search(contents))?
                }
                Shape::Extended(left, right) => {
                    pending.push(Pending::Otherwise(left.clone()));
                    tick().map(|()| Step::Search(right.clone()))?
                }
                Shape::Restricted(left, right) => {
                    pending.push(Pending::Unless(left.clone()));
                    tick().map(|()| Step::Search(right.clone()))?
                }
            })
        };
        let mut step = visit(self, &mut pending, &mut inside)?;
        loop {
            step = match step {
                Step::Search(form) => visit(&form, &mut pending, &mut inside)?,
                Step::Found(found) => match (pending.pop(), found) {
                    (None, found) => return Ok(found),
                    (Some(Pending::Otherwise(form) | Pending::Unless(form)), None) => Step::Search(form),
                    (Some(Pending::Otherwise(_)), found) => Step::Found(found),
                    (Some(Pending::Unless(_)), _) => Step::Found(None),
                    (Some(Pending::Leave(shared)), found) => (inside.remove(&shared), Step::Found(found)).1,
                },
            };
        }
    }

    /// All that is found, sorted by label; `None` as soon as `tick` gives that.
    pub(super) fn found(&self, mut tick: impl FnMut() -> Option<()>) -> Option<Vec<(Symbol, Value)>> {
        let mut found = Vec::new();
        for label in self.labels(&mut tick)? {
            found.extend(self.search(&label, || tick().ok_or(())).ok()?.map(|value| (label, value)));
        }
        Some(found)
    }

    /// Every label that might be found.
    fn labels(&self, mut tick: impl FnMut() -> Option<()>) -> Option<BTreeSet<Symbol>> {
        let (mut labels, mut seen, mut waiting) = (BTreeSet::new(), FxHashSet::default(), vec![self.shape.clone()]);
        while let Some(shape) = waiting.pop() {
            let parts = match shape {
                Shape::Bound(bindings, base) => {
                    labels.extend(bindings.keys().cloned());
                    [base, None]
                }
                Shape::Shared(location) => [location.get().handle(), None],
                Shape::Extended(left, right) => [Some(left), Some(right)],
                Shape::Restricted(left, _) => [Some(left), None],
            };
            for part in parts.into_iter().flatten().filter(|part| seen.insert(part.as_value().identity())) {
                tick()?;
                waiting.push(part.shape.clone());
            }
        }
        Some(labels)
    }
}

enum Step {
    Search(Handle<Form>),
    Found(Option<Value>),
}
