//! The operations of the tower, as code asks for them, and the laws that often make asking unnecessary.

use super::frames::{Frame, Pending, Rest};
use super::{Action, Comp, Cx, Exit, Keep, Suspended};
use crate::memory::{Allocation, release};
use crate::store::Snapshot;
use crate::value::Repr;
use crate::{Data, Engine, Trace, Tracer, Value};
use std::cell::RefCell;
use std::mem::replace;
use std::rc::Rc;

/// An operation of some transformer in the tower; see [`Extension::operation`](crate::Extension::operation).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    pub(crate) level: usize,
    pub(crate) name: &'static str,
}

impl Trace for Operation {}

/// An operation that takes computations. Some orders cannot lift it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// [`Cx::catch`].
    Catch,
    /// [`Cx::callcc`].
    Callcc,
    /// [`Cx::perform_around`].
    Operation(Operation),
}

impl Control {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Catch => "catch",
            Self::Callcc => "callcc",
            Self::Operation(operation) => operation.name,
        }
    }
}

/// What a jump brings back.
#[derive(Clone)]
pub(super) struct Checkpoint {
    pub(super) context: Value,
    /// The stores that this kind of jump rolls back.
    pub(super) stores: Option<Snapshot>,
    depth: u32,
    pub(super) event: u64,
}

impl Trace for Checkpoint {
    fn trace(&self, tracer: &mut Tracer) {
        self.context.trace(tracer);
    }
}

pub(crate) struct Continuation {
    pub(super) checkpoint: Checkpoint,
    pub(super) target: RefCell<Target>,
    _counted: Allocation,
}

#[derive(Clone)]
pub(super) enum Target {
    /// Its `callcc` is still on the machine stack.
    Open,
    Frames(Rest),
    Tower(Data),
}

impl Continuation {
    pub(super) fn forget(&self) {
        release(self.target.replace(Target::Open));
    }
}

impl Trace for Continuation {
    fn trace(&self, tracer: &mut Tracer) {
        self.checkpoint.trace(tracer);
        if let Target::Frames(rest) = &*self.target.borrow() {
            rest.trace(tracer);
        }
    }
}

impl Cx {
    #[inline]
    fn checkpoint(&mut self, stores: Option<Snapshot>) -> Checkpoint {
        Checkpoint { context: self.context.clone(), stores, depth: self.recorder.depth, event: self.recorder.count }
    }

    #[inline]
    pub(super) fn return_to(&mut self, checkpoint: &Checkpoint) {
        replace(&mut self.context, checkpoint.context.clone()).discard();
        self.recorder.depth = checkpoint.depth;
    }

    #[inline]
    pub(super) fn roll_back_to(&mut self, checkpoint: &Checkpoint, cause: &'static str) {
        self.return_to(checkpoint);
        if let Some(snapshot) = &checkpoint.stores {
            self.restore(snapshot, cause, checkpoint.event);
        }
    }

    /// Run `body`. If it raises an error, give the payload to `handler`, which is in tail position.
    ///
    /// `catch (unit v) h = unit v` and `catch (raise e) h = h e`; anything else is left to the tower.
    #[inline]
    pub fn catch<K: Keep>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Comp,
        kept: &K,
        handler: impl Fn(&mut Self, &K, Value) -> Comp + Copy + 'static,
    ) -> Comp {
        if !self.rules.effects.can_catch {
            return self.refuse(Control::Catch);
        }
        let (height, site, stores) = (self.stack.len(), self.site, self.stores.snapshot_for_catch());
        let entry = self.checkpoint(stores);
        let result = body(self);
        if let Ok(value) = self.part_gave(result).or_else(|_| self.settle(height)) {
            return Ok(value);
        }
        let event = entry.event;
        let handle = move |cx: &mut Self, kept: &K, payload: Value| {
            cx.site = site;
            cx.note_catch(&payload, event);
            handler(cx, kept, payload)
        };
        if self.exit == Exit::Escape && matches!(self.action, Some(Action::Raise(_))) {
            if self.settings.engine == Engine::Literal {
                self.exit = Exit::Suspend;
            } else if let Some(Action::Raise(failure)) = self.action.take() {
                self.pop_to(height);
                self.roll_back_to(&entry, "catch");
                return handle(self, kept, failure.into_payload());
            }
        }
        if self.exit == Exit::Suspend {
            self.unwound.push(Pending::Handler(Frame::new(self.base, height, kept.clone(), handle), Box::new(entry)));
        }
        Err(Suspended(()))
    }

    /// Run `body` with the present continuation. One that is dropped, or only escapes, is never captured.
    #[inline]
    pub fn callcc(&mut self, body: impl FnOnce(&mut Self, Value) -> Comp) -> Comp {
        if !self.rules.effects.can_callcc {
            return self.refuse(Control::Callcc);
        }
        self.note_capture();
        let (height, stores) = (self.stack.len(), self.stores.snapshot_for_throw());
        let (checkpoint, _counted) = (self.checkpoint(stores), Allocation::new(16 + size_of::<Continuation>()));
        let k = Rc::new(Continuation { checkpoint, target: RefCell::new(Target::Open), _counted });
        let result = body(self, Value(Repr::Continuation(k.clone())));
        match self.part_gave(result).or_else(|_| self.settle(height)) {
            Ok(value) if Rc::strong_count(&k) == 1 => return Ok(value),
            Ok(value) => self.action = Some(Action::Return(value)),
            Err(_) if self.exit == Exit::Escape => {
                self.pop_to(height);
                let only_escapes = Rc::strong_count(&k) == 2 && self.settings.engine == Engine::Fast;
                let arrived =
                    |action: &mut Action| matches!(action, Action::Throw(to, _) if only_escapes && Rc::ptr_eq(to, &k));
                if let Some(Action::Throw(_, value)) = self.action.take_if(arrived) {
                    self.roll_back_to(&k.checkpoint, "throw");
                    return Ok(value);
                }
                if Rc::strong_count(&k) == 1 {
                    return Err(Suspended(()));
                }
            }
            Err(_) => {}
        }
        self.exit = Exit::Suspend;
        self.unwound.push(Pending::Capture(k));
        Err(Suspended(()))
    }

    /// Drop what is pending, and return `value` from the [`Cx::callcc`] that made `continuation`.
    #[inline]
    pub fn throw(&mut self, continuation: &Value, value: Value) -> Comp {
        let Repr::Continuation(k) = &continuation.0 else { return self.mismatch("a continuation", continuation) };
        if self.has_contexts() || !k.checkpoint.context.is_void() {
            return self.throw_among_contexts(k, value);
        }
        self.jump(k, value)
    }

    #[inline(never)]
    fn throw_among_contexts(&mut self, k: &Rc<Continuation>, value: Value) -> Comp {
        let hooks = if k.checkpoint.context.is(&self.context) { 0 } else { self.rules.before_throws.len() };
        let prepare = |cx: &mut Self| {
            cx.fold(0..hooks, Value::VOID, &Value(Repr::Continuation(k.clone())), |cx, k, index, _| {
                cx.rules.before_throws[index].clone()(cx, k)
            })
        };
        self.bind(prepare, &(k.clone(), value), |cx, (k, value), _| cx.jump(k, value.clone()))
    }

    #[inline(always)]
    fn jump(&mut self, k: &Rc<Continuation>, value: Value) -> Comp {
        self.tick()?;
        self.note_throw(&value, k.checkpoint.event);
        self.leave(Exit::Escape, Action::Throw(k.clone(), value))
    }

    /// Perform a first-order operation. It is lifted through every transformer above its own.
    #[track_caller]
    pub fn perform(&mut self, operation: Operation, argument: Value) -> Comp {
        let pending = self.perform_around(operation, argument, 0, &(), |_, (), _, input| Ok(input));
        if self.exit == Exit::Suspend { self.owe(std::panic::Location::caller()) } else { pending }
    }

    /// Perform an operation with any number of `arguments`, whose `blocks` are guest procedures.
    #[track_caller]
    pub fn perform_with(&mut self, operation: Operation, arguments: &[Value], blocks: &[Value]) -> Comp {
        let pending =
            self.request(operation, arguments.to_vec(), blocks.len(), &blocks.to_vec(), |cx, blocks, index, input| {
                let takes_input = blocks[index].arity().is_none_or(|arity| arity.allows(1));
                cx.tail_apply(blocks[index].clone(), takes_input.then_some(input))
            });
        if self.exit == Exit::Suspend { self.owe(std::panic::Location::caller()) } else { pending }
    }

    /// Perform an operation that takes `blocks` computations. `block` is given the number of the one that the
    /// transformer runs, and what it passes to it.
    pub fn perform_around<K: Keep>(
        &mut self,
        operation: Operation,
        argument: Value,
        blocks: usize,
        kept: &K,
        block: impl Fn(&mut Self, &K, usize, Value) -> Comp + Copy + 'static,
    ) -> Comp {
        self.request(operation, vec![argument], blocks, kept, block)
    }

    fn request<K: Keep>(
        &mut self,
        operation: Operation,
        argument: Vec<Value>,
        blocks: usize,
        kept: &K,
        block: impl Fn(&mut Self, &K, usize, Value) -> Comp + Copy + 'static,
    ) -> Comp {
        if blocks > 0 && self.rules.tower.obstacle(operation.level).is_some() {
            return self.refuse(Control::Operation(operation));
        }
        self.note_operation(operation, &argument)?;
        let (here, site) = (self.checkpoint(None), self.site);
        let blocks = (0..blocks).map(|index| {
            let frame =
                Frame::new(self.base, self.stack.len(), (here.clone(), kept.clone()), move |cx, kept, input| {
                    cx.return_to(&kept.0);
                    cx.site = site;
                    block(cx, &kept.1, index, input)
                });
            self.segment(frame, 0, None, Rest::default())
        });
        let action = Action::Perform(Box::new((operation, argument, blocks.collect())));
        let top = self.stack.len();
        self.unwound.push(Pending::Frame(Frame::new(top, top, here, |cx, here, value| {
            cx.return_to(here);
            Ok(value)
        })));
        self.leave(Exit::Suspend, action)
    }
}
