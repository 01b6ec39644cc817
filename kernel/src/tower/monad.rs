//! A stack of transformers over a trampoline.

use super::data::link;
use super::{Carried, Data, Request, Shape, Transformer};
use std::fmt;
use std::rc::Rc;

/// A monad: some [`Transformer`]s, each over the one before. The default has none. Cloning one is cheap.
#[derive(Clone, Default)]
pub struct Monad(Option<Rc<Storey>>);

struct Storey {
    transformer: Box<dyn Transformer>,
    inner: Monad,
    level: usize,
}

const IDENTITY: &Monad = &Monad(None);

impl Monad {
    /// `transformer` over this monad.
    #[must_use]
    pub fn under(&self, transformer: Box<dyn Transformer>) -> Self {
        Self(Some(Rc::new(Storey { transformer, inner: self.clone(), level: self.height() })))
    }

    pub(crate) fn height(&self) -> usize {
        self.0.as_ref().map_or(0, |top| top.level + 1)
    }

    pub(super) fn inner(&self) -> &Self {
        self.0.as_ref().map_or(IDENTITY, |top| &top.inner)
    }

    fn storeys(&self) -> impl Iterator<Item = &Storey> {
        std::iter::successors(self.0.as_deref(), |storey| storey.inner.0.as_deref())
    }

    /// The computation that only gives `a`.
    pub fn unit(&self, a: Data) -> Data {
        match &self.0 {
            Some(top) => top.transformer.unit(&top.inner, a),
            None => Data(Shape::Done(link(a))),
        }
    }

    /// Run `m`, then the computation that the function `k` makes of its result.
    pub fn chain(&self, m: Data, k: Data) -> Data {
        match &self.0 {
            Some(top) => top.transformer.bind(&top.inner, m, k),
            None => Data(Shape::Bind(link((m, k)))),
        }
    }

    /// [`Monad::chain`] with a Rust closure, which is also handed this monad.
    pub fn bind(&self, m: Data, k: impl Fn(&Self, Data) -> Data + 'static) -> Data {
        self.chain(m, self.function(k))
    }

    /// Run `m`, and give `f` of its result.
    pub fn map(&self, m: Data, f: impl Fn(Data) -> Data + 'static) -> Data {
        self.bind(m, move |monad, a| monad.unit(f(a)))
    }

    /// [`Data::function`] with a closure that is also handed this monad.
    pub fn function(&self, f: impl Fn(&Self, Data) -> Data + 'static) -> Data {
        let monad = self.clone();
        Data::function(move |a| f(&monad, a))
    }

    /// The computation that ends the whole run, with `reason`, whatever is pending in any transformer.
    pub fn abort(&self, reason: Data) -> Data {
        self.lift_base(Data(Shape::Abort(link(reason))))
    }

    pub(super) fn lift(&self, m: Data) -> Data {
        match &self.0 {
            Some(top) => top.transformer.lift(&top.inner, m),
            None => m,
        }
    }

    pub(crate) fn lift_base(&self, m: Data) -> Data {
        if self.0.is_some() { self.lift(self.inner().lift_base(m)) } else { m }
    }

    /// An operation of the transformer at `level` (0 is the innermost), lifted through those above it.
    pub fn perform(&self, level: usize, request: &Request) -> Data {
        let Some(top) = &self.0 else { return Data::MISUSED };
        if top.level == level {
            top.transformer.perform(&top.inner, request)
        } else if request.is_first_order() {
            self.lift(top.inner.perform(level, request))
        } else {
            let request = request.clone();
            self.control(self.function(move |outer, run| outer.inner().perform(level, &request.lowered(outer, &run))))
        }
    }

    pub(super) fn control(&self, f: Data) -> Data {
        self.0.as_ref().and_then(|top| top.transformer.control(&top.inner, f)).unwrap_or(Data::MISUSED)
    }

    fn has_control(&self, storey: &Storey) -> bool {
        storey.transformer.control(&storey.inner, self.function(|monad, _| monad.abort(Data::VOID))).is_some()
    }

    /// The outermost transformer above `level` that cannot lift an operation which takes computations.
    pub(crate) fn obstacle(&self, level: usize) -> Option<usize> {
        self.storeys().find(|storey| storey.level > level && !self.has_control(storey)).map(|storey| storey.level)
    }

    /// Run `m` to its end: its result, or the reason for which it was [aborted](Monad::abort).
    pub fn run(&self, m: Data) -> Result<Data, Data> {
        Self::run_base(self.storeys().fold(m, |m, storey| storey.transformer.run(&storey.inner, m)))
    }

    /// The same, going on from the last run. The interpreter itself keeps the state of those that have a shortcut.
    pub(crate) fn run_on(&self, carried: &Carried, m: Data) -> Result<Data, Data> {
        let Some(top) = &self.0 else { return Self::run_base(m) };
        let is_carried = top.transformer.shortcut().is_none() && self.has_control(top);
        top.inner
            .run_on(carried, top.transformer.run(&top.inner, if is_carried { carried.through(self, m) } else { m }))
    }

    fn run_base(mut m: Data) -> Result<Data, Data> {
        let mut waiting = Vec::new();
        loop {
            m = match m.0 {
                Shape::Bind(bind) => {
                    waiting.push(bind.inner.1.clone());
                    bind.inner.0.clone()
                }
                Shape::Done(done) => match waiting.pop() {
                    Some(k) => k.call((*done.inner).clone()),
                    None => return Ok((*done.inner).clone()),
                },
                Shape::Abort(reason) => return Err((*reason.inner).clone()),
                _ => return Err(Data::MISUSED),
            }
        }
    }
}

/// As its type: `StateT(ErrorT(Id))`.
impl fmt::Display for Monad {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.storeys().try_for_each(|storey| write!(f, "{}(", storey.transformer.name()))?;
        write!(f, "Id{}", ")".repeat(self.height()))
    }
}
