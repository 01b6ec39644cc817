//! The laws that a transformer can promise of its own operations.

use crate::{Error, Result, Value};
use std::rc::Rc;

/// What all the operations of a [`Transformer`](crate::Transformer) come to. The fast engine then runs them without the
/// tower, and [`Laws`](crate::Laws) checks that the transformer does the same.
///
/// A promise is all or nothing: it is not used if a layer asks for an operation that it does not cover.
///
/// ```
/// # use dobos_kernel::{Promise, Value};
/// let counter = Promise::state(0.into()).update("tick", 0, |count, _| {
///     *count = Value::from(count.as_int().unwrap_or_default() + 1);
///     Ok(count.clone())
/// });
/// ```
#[derive(Clone)]
pub struct Promise {
    pub(crate) kind: Kind,
    pub(crate) terms: Vec<Promised>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    State(Value),
    Search,
    Delimiter,
}

/// One operation of a promise.
#[derive(Clone)]
pub(crate) struct Promised {
    pub(crate) name: &'static str,
    pub(crate) arguments: usize,
    pub(crate) law: Law,
}

type Update = dyn Fn(&mut Value, &[Value]) -> Result<Value>;
type Branch = dyn Fn(&[Value]) -> Result<Vec<Value>>;
pub(crate) type Unhandled = fn(&[Value], Option<usize>) -> Error;

#[derive(Clone)]
pub(crate) enum Law {
    Update(Rc<Update>),
    Branch(Rc<Branch>),
    Reset,
    Shift,
    Handle,
    Perform(Unhandled),
}

impl Promise {
    /// It passes along one value, its state, which starts as `initial`. Each operation is an [update](Promise::update),
    /// `control` runs a computation from the present state, and `run` drops the last state.
    pub fn state(initial: Value) -> Self {
        Self { kind: Kind::State(initial), terms: Vec::new() }
    }

    /// The operation `name`, of so many `arguments`, resumes once and at once. `update` changes the state and gives the
    /// result, or [refuses](crate::Data::refusal).
    #[must_use]
    pub fn update(
        self,
        name: &'static str,
        arguments: usize,
        update: impl Fn(&mut Value, &[Value]) -> Result<Value> + 'static,
    ) -> Self {
        self.with(name, arguments, Law::Update(Rc::new(update)))
    }

    /// It searches depth first. Each operation is a [branch](Promise::branch), it has no `control`, and `run` gives the
    /// list of all answers.
    pub fn search() -> Self {
        Self { kind: Kind::Search, terms: Vec::new() }
    }

    /// The operation `name`, of so many `arguments`, resumes once for each value that `branch` gives, in order.
    #[must_use]
    pub fn branch(
        self,
        name: &'static str,
        arguments: usize,
        branch: impl Fn(&[Value]) -> Result<Vec<Value>> + 'static,
    ) -> Self {
        self.with(name, arguments, Law::Branch(Rc::new(branch)))
    }

    /// It has Danvy and Filinski's two operations, each of one block, and no `control`. The block of `shift` is passed
    /// an [`Input::Continuation`](crate::Input::Continuation).
    ///
    /// ```text
    /// reset(unit(a))           = unit(a)
    /// reset(bind(lift(m), k))  = bind(lift(m), λa. reset(k(a)))
    /// reset(bind(shift(f), k)) = reset(f(λa. reset(k(a))))
    /// ```
    pub fn delimiter(reset: &'static str, shift: &'static str) -> Self {
        Self { kind: Kind::Delimiter, terms: Vec::new() }.with(reset, 0, Law::Reset).with(shift, 0, Law::Shift)
    }

    /// It has deep handlers, and no `control`.
    ///
    /// The arguments of `perform` are a name and its operands. Those of `handle` are a list for each clause: a name, and
    /// an item for each operand. Its blocks are the body; what gets the body's [outcome](crate::Input::Outcome); and the
    /// clauses, which get the operands and a [resumption](crate::Input::Resumption).
    ///
    /// ```text
    /// handle(unit(a))                = return(a)
    /// handle(bind(lift(m), k))       = bind(lift(m), λa. handle(k(a)))
    /// handle(bind(perform(op, x), k)) = clause(x, λa. handle(k(a)))             if a clause has `op`
    ///                                = bind(perform(op, x), λa. handle(k(a)))   if none has
    /// ```
    ///
    /// If no handler has the name, or its clause takes another number of operands, `perform` is
    /// [refused](crate::Data::refusal) with what `unhandled` makes of its arguments and that number.
    pub fn handlers(
        handle: &'static str,
        perform: &'static str,
        unhandled: fn(&[Value], Option<usize>) -> Error,
    ) -> Self {
        let promise = Self { kind: Kind::Delimiter, terms: Vec::new() };
        promise.with(handle, 0, Law::Handle).with(perform, 0, Law::Perform(unhandled))
    }

    fn with(mut self, name: &'static str, arguments: usize, law: Law) -> Self {
        self.terms.push(Promised { name, arguments, law });
        self
    }

    /// The law of the operation `name`, unless it is of another kind than the promise.
    pub(crate) fn law(&self, name: &str) -> Option<&Law> {
        let law = &self.terms.iter().find(|term| term.name == name)?.law;
        match (law, &self.kind) {
            (Law::Update(_), Kind::Search | Kind::Delimiter) | (Law::Branch(_), Kind::State(_) | Kind::Delimiter) => {
                None
            }
            _ => Some(law),
        }
    }
}
