//! Dynamic contexts: what a jump brings back, whatever the order of the stores.
//!
//! They are a chain with an entry for each change under way. A resumption holds a stretch of that chain, and makes
//! those changes again wherever it is called.

use super::control::Continuation;
use super::{Comp, Cx, Exit};
use crate::memory::{Allocation, release};
use crate::value::Repr;
use crate::{Trace, Tracer, Value};
use smallvec::SmallVec;
use std::mem::{replace, take};
use std::rc::Rc;

/// A value that continuations and handlers carry with them, and that no store rolls back; see
/// [`Extension::context`](crate::Extension::context).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context(pub(crate) usize);

impl Trace for Context {}

/// The values of all the dynamic contexts at one moment; see [`Cx::surroundings`].
#[derive(Clone)]
pub struct Surroundings(Option<Rc<Entry>>);

type Values = SmallVec<[Value; 3]>;

struct Entry {
    /// Empty while none has been set.
    values: Values,
    change: Change,
    /// Names this entry, and those that resumptions make from it.
    origin: u64,
    /// Whether it is a boundary, or inside one.
    is_delimited: bool,
    outer: Surroundings,
    _counted: Allocation,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    One(Context),
    All,
    /// None: the block of an operation of the transformer at this level begins here.
    Boundary(usize),
}

impl Drop for Entry {
    fn drop(&mut self) {
        if self.outer.0.as_ref().is_some_and(|outer| Rc::strong_count(outer) == 1) {
            release(self.outer.0.take());
        }
    }
}

impl Trace for Entry {
    fn trace(&self, tracer: &mut Tracer) {
        self.values.as_slice().trace(tracer);
        self.outer.trace(tracer);
    }
}

impl Trace for Surroundings {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Surroundings {
    pub(super) const NONE: Self = Self(None);

    #[inline]
    fn values(&self) -> &[Value] {
        self.0.as_ref().map_or(&[], |entry| &entry.values)
    }

    #[inline]
    fn get(&self, context: Context) -> Value {
        self.values().get(context.0).cloned().unwrap_or_default()
    }

    #[inline]
    pub(super) fn are_set(&self) -> bool {
        !self.values().is_empty()
    }

    #[inline]
    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// Innermost first.
    fn entries(&self) -> impl Iterator<Item = &Rc<Entry>> {
        std::iter::successors(self.0.as_ref(), |entry| entry.outer.0.as_ref())
    }

    /// What is outside the entry that `origin` names, if that is among these.
    pub(super) fn outside(&self, origin: u64) -> Option<Self> {
        self.entries().find(|entry| entry.origin == origin).map(|entry| entry.outer.clone())
    }

    /// The origin of the innermost boundary of the transformer at `level`.
    pub(super) fn boundary(&self, level: usize) -> Option<u64> {
        self.entries().find(|entry| entry.change == Change::Boundary(level)).map(|entry| entry.origin)
    }
}

impl Context {
    /// The value that a throw to `continuation` brings back.
    #[inline]
    pub fn at(self, continuation: &Value) -> Value {
        if let Repr::Continuation(k) = &continuation.0 { k.checkpoint.context.get(self) } else { Value::VOID }
    }
}

impl Cx {
    /// The present value of a layer's dynamic context; [`Value::VOID`] at first.
    #[inline]
    pub fn context(&self, context: Context) -> Value {
        self.context.get(context)
    }

    /// Run `body` with another value for `context`.
    #[inline]
    pub fn with_context(&mut self, context: Context, value: Value, body: impl FnOnce(&mut Self) -> Comp) -> Comp {
        let (values, origin) = (self.values_with(context, value), self.new_origin());
        self.within_entry(values, Change::One(context), origin, body)
    }

    /// Whether any dynamic context has been set here. If not, there is no need to ask for each.
    #[inline]
    pub fn has_contexts(&self) -> bool {
        self.context.are_set()
    }

    /// Whether what runs now may become part of a resumption, and so go on under other contexts. Always false in a
    /// language that has none.
    pub fn is_delimited(&self) -> bool {
        self.context.0.as_ref().is_some_and(|entry| entry.is_delimited)
    }

    /// The present values of all the dynamic contexts.
    pub fn surroundings(&self) -> Surroundings {
        self.context.clone()
    }

    /// Run `body` with every dynamic context as it was in `surroundings`.
    #[inline]
    pub fn surrounded(&mut self, surroundings: Surroundings, body: impl FnOnce(&mut Self) -> Comp) -> Comp {
        let (values, origin) = (surroundings.values().into(), self.new_origin());
        drop(surroundings);
        self.within_entry(values, Change::All, origin, body)
    }

    /// Run `body` as the block of an operation at `level`.
    #[inline]
    pub(super) fn within_boundary(&mut self, level: usize, origin: u64, body: impl FnOnce(&mut Self) -> Comp) -> Comp {
        if self.rules.contexts.is_empty() {
            return body(self);
        }
        self.within_entry(self.context.values().into(), Change::Boundary(level), origin, body)
    }

    pub(super) fn new_origin(&mut self) -> u64 {
        self.origins += 1;
        self.origins
    }

    fn values_with(&self, context: Context, value: Value) -> Values {
        let mut values: Values = self.context.values().into();
        values.resize(self.rules.contexts.len().max(context.0 + 1), Value::VOID);
        values[context.0] = value;
        values
    }

    fn push_entry(&mut self, values: Values, change: Change, origin: u64) {
        let is_delimited = matches!(change, Change::Boundary(_)) || self.is_delimited();
        let (outer, _counted) = (Surroundings(take(&mut self.context.0)), Allocation::new(16 + size_of::<Entry>()));
        self.context.0 = Some(Rc::new(Entry { values, change, origin, is_delimited, outer, _counted }));
    }

    #[inline]
    fn within_entry(
        &mut self,
        values: Values,
        change: Change,
        origin: u64,
        body: impl FnOnce(&mut Self) -> Comp,
    ) -> Comp {
        let outer = self.context.clone();
        self.push_entry(values, change, origin);
        let result = self.bind(body, &outer, move |cx, outer, value| {
            cx.context = cx.context.outside(origin).unwrap_or_else(|| outer.clone());
            Ok(value)
        });
        // A jump brings its own. Letting go early shows that a continuation which this one holds only escapes.
        if result.is_err() && self.exit == Exit::Escape {
            self.context = outer;
        }
        result
    }

    /// Go back to `earlier`, or to what a resumption has made of it among the present entries.
    pub(super) fn return_within(&mut self, earlier: &Surroundings) {
        let origin = earlier.0.as_ref().filter(|entry| entry.is_delimited).map(|entry| entry.origin);
        let found = origin.and_then(|origin| self.context.entries().find(|entry| entry.origin == origin));
        self.context = found.map_or_else(|| earlier.clone(), |entry| Surroundings(Some(entry.clone())));
    }

    /// The present contexts, with the changes that lead from `outside` to `inside` made again.
    pub(super) fn replayed(&mut self, inside: &Surroundings, outside: &Surroundings) -> Surroundings {
        let is_between = |entry: &&Rc<Entry>| outside.0.as_ref().is_none_or(|outside| !Rc::ptr_eq(entry, outside));
        let entries: SmallVec<[_; 4]> = inside.entries().take_while(is_between).collect();
        if self.context.is(outside) && entries.iter().all(|entry| matches!(entry.change, Change::Boundary(_))) {
            return inside.clone();
        }
        let present = self.context.clone();
        for entry in entries.into_iter().rev() {
            let values = match entry.change {
                Change::One(context) => {
                    let value = entry.values[context.0].clone();
                    let remade = match self.rules.on_resumes.iter().find(|(known, _)| *known == context) {
                        Some((_, remake)) => remake(self, &value, &entry.outer.get(context)),
                        None => value,
                    };
                    self.values_with(context, remade)
                }
                Change::All => entry.values.clone(),
                Change::Boundary(_) => self.context.values().into(),
            };
            self.push_entry(values, entry.change, entry.origin);
        }
        replace(&mut self.context, present)
    }

    /// Make `to` the present contexts, after the layers have done what they do before a throw. Gives `value`.
    #[inline]
    pub(super) fn travel(&mut self, to: Surroundings, value: Value) -> Comp {
        if !(self.has_contexts() || to.are_set()) || self.context.is(&to) {
            self.context = to;
            return Ok(value);
        }
        let target = Continuation::standing_for(to, self);
        self.bind(
            |cx| cx.prepare_throw(&target),
            &(target.clone(), value),
            |cx, (target, value), _| {
                cx.context = target.checkpoint.context.clone();
                Ok(value.clone())
            },
        )
    }
}
