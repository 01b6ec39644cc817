//! The driver that hands every suspension to the real tower.
//!
//! The stores are read and written in place. They are `put` into the tower before each operation that could roll
//! them back, and fetched with `get` after it; between two operations, the laws of state make that the same.

use super::control::{Continuation, Target};
use super::frames::{Piece, Rest};
use super::{Action, Code, Comp, Cx, Failure, Rules};
use crate::store::{Snapshot, Version};
use crate::tower::{Carried, Misuse};
use crate::{Data, Monad, Request, Value};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

/// Every so many steps go by way of the trampoline, whatever the transformers do.
const STEPS_A_BOUNCE: u32 = 16;

struct Driver {
    cx: Weak<RefCell<Cx>>,
    rules: Rc<Rules>,
}

/// What drivers of one interpreter share, since a continuation outlives the run that captured it.
#[derive(Default)]
struct Shared {
    /// The operation since which the tower, and not the interpreter, has known the stores.
    stale: Cell<Option<&'static str>>,
    steps: Cell<u32>,
}

/// The state of a store transformer: a version, and the last event before it.
struct Saved(Version, u64);

#[derive(Clone)]
struct Handle(Rc<Driver>, Rc<Shared>);

pub(crate) fn run_through_tower(cx: &Rc<RefCell<Cx>>, program: &Code) -> Result<Value, Failure> {
    let rules = cx.borrow().rules.clone();
    let shared = cx.borrow_mut().local(|_| Shared::default());
    let carried = cx.borrow_mut().local(|_| Carried::default());
    shared.stale.set(None);
    Misuse::take();
    let driver = Handle(Rc::new(Driver { cx: Rc::downgrade(cx), rules }), shared);
    let start = driver.step(|cx, _| cx.postpone(program, Cx::eval), Rest::default());
    let outcome = driver.tower().run_on(&carried, driver.handing_back(start)).map(|result| result.value());
    let misuse = outcome.as_ref().err().and_then(|reason| reason.downcast().cloned()).or_else(Misuse::take);
    if let Some(misuse) = misuse {
        return Err(cx.borrow().blame(misuse));
    }
    outcome.map_err(|reason| reason.downcast::<Failure>().cloned().unwrap_or_else(|| cx.borrow().aborted()))
}

impl Handle {
    fn tower(&self) -> &Monad {
        &self.0.rules.tower
    }

    fn halt(&self, failure: Failure) -> Data {
        self.tower().abort(Data::new(failure))
    }

    /// Nothing of a transformer's runs while the interpreter is borrowed.
    fn with<T>(&self, work: impl FnOnce(&mut Cx) -> T) -> Option<T> {
        Some(work(&mut *self.0.cx.upgrade()?.try_borrow_mut().ok()?))
    }

    /// Run code directly for as long as it can, and give the computation that stands for the rest.
    fn step(&self, work: impl FnOnce(&mut Cx, &mut Rest) -> Comp, mut rest: Rest) -> Data {
        if let Some(misuse) = Misuse::take() {
            return self.tower().abort(Data::new(misuse));
        }
        let outcome = self.with(|cx| {
            let action = work(cx, &mut rest).map_or_else(|_| cx.action.take(), |value| Some(Action::Return(value)));
            let pieces: Vec<_> = std::iter::from_fn(|| cx.cut(&mut Rest::default())).collect();
            cx.stack.clear();
            Some((action?, pieces))
        });
        let Some((action, pieces)) = outcome.flatten() else { return self.halt(Failure::foreign()) };
        let m = pieces.into_iter().rfold(self.act(action), |m, piece| match piece {
            Piece::Segment(rest) if rest.segment.as_ref().is_some_and(|segment| segment.handler.is_some()) => {
                self.catch(m, rest)
            }
            Piece::Segment(rest) => self.tower().chain(m, self.resumer(rest)),
            Piece::Capture(k) => self.callcc(m, k),
        });
        if rest.segment.is_some() { self.tower().chain(m, self.resumer(rest)) } else { m }
    }

    fn act(&self, action: Action) -> Data {
        let (tower, effects) = (self.tower(), &self.0.rules.effects);
        match action {
            Action::Return(value)
                if self.1.steps.replace(self.1.steps.get().wrapping_add(1)).is_multiple_of(STEPS_A_BOUNCE) =>
            {
                tower.lift_base(Monad::default().unit(value.into()))
            }
            Action::Return(value) => tower.unit(value.into()),
            Action::Halt(failure) => self.halt(failure),
            Action::Raise(failure) => {
                let raise = Request::new("raise", Data::new(failure));
                self.handing_over("catch", tower.perform(effects.errors.unwrap_or_default(), &raise))
            }
            Action::Throw(k, value) => {
                let driver = self.clone();
                // Its `callcc` may be around this very computation, so the target is looked at only when this runs.
                let jump = tower.bind(tower.unit(Data::VOID), move |_, _| {
                    let Target::Tower(escape) = k.target.borrow().clone() else {
                        return driver.halt(Failure::foreign());
                    };
                    driver.with(|cx| cx.return_to(&k.checkpoint));
                    escape.call(value.clone().into())
                });
                self.handing_over("throw", jump)
            }
            Action::Perform(call) => {
                let (operation, argument, blocks) = *call;
                let request = blocks.into_iter().fold(
                    Request::of(operation.name, argument.into_iter().map(Data::from)),
                    |request, block| {
                        let (driver, block) = (self.clone(), self.resumer(block));
                        request.with_block(move |input| {
                            driver.handing_back(driver.tower().chain(driver.tower().unit(input), block.clone()))
                        })
                    },
                );
                self.handing_over(operation.name, tower.perform(operation.level, &request))
            }
        }
    }

    fn catch(&self, body: Data, handler: Rest) -> Data {
        let Some(entry) = handler.segment.as_ref().and_then(|segment| segment.handler.as_deref().cloned()) else {
            return body;
        };
        let (driver, handler, stores, event) = (self.clone(), self.resumer(handler), entry.stores.clone(), entry.event);
        let request = Request::new("catch", Data::VOID).with_block(move |_| body.clone()).with_block(move |error| {
            driver.with(|cx| cx.return_to(&entry));
            handler.call(
                error
                    .downcast::<Failure>()
                    .map_or_else(|| error.value(), |failure| failure.clone().into_payload())
                    .into(),
            )
        });
        let level = self.0.rules.effects.errors.unwrap_or_default();
        self.put(stores.as_ref(), event, self.tower().perform(level, &request))
    }

    fn callcc(&self, body: Data, k: Rc<Continuation>) -> Data {
        self.with(|cx| cx.opaque.push(&k));
        let (stores, event) = (k.checkpoint.stores.clone(), k.checkpoint.event);
        let request = Request::callcc(move |escape| {
            k.target.replace(Target::Tower(escape));
            body.clone()
        });
        let level = self.0.rules.effects.continuations.unwrap_or_default();
        self.put(stores.as_ref(), event, self.tower().perform(level, &request))
    }

    /// The function that goes on with `rest`.
    fn resumer(&self, rest: Rest) -> Data {
        let driver = self.clone();
        Data::function(move |value| {
            let value = value.value();
            let Some(cause) = driver.1.stale.get() else {
                return driver.step(|cx, rest| cx.resume(rest, value), rest.clone());
            };
            let (again, rest) = (driver.clone(), rest.clone());
            driver.tower().bind(driver.get(cause), move |_, _| {
                again.1.stale.set(None);
                again.step(|cx, rest| cx.resume(rest, value.clone()), rest.clone())
            })
        })
    }

    fn put(&self, snapshot: Option<&Snapshot>, event: u64, then: Data) -> Data {
        snapshot.iter().flat_map(|snapshot| snapshot.iter()).fold(then, |then, (store, version)| {
            let put = Request::new("put", Data::new(Saved(version.clone(), event)));
            self.tower()
                .bind(self.tower().perform(self.0.rules.effects.level_of(*store), &put), move |_, _| then.clone())
        })
    }

    fn get(&self, cause: &'static str) -> Data {
        let versioned = self.with(|cx| cx.stores.versioned()).unwrap_or_default();
        versioned.into_iter().fold(self.tower().unit(Data::VOID), |before, store| {
            let driver = self.clone();
            let get = self.tower().perform(self.0.rules.effects.level_of(store), &Request::new("get", Data::VOID));
            let restore = self.tower().map(get, move |state| {
                if let Some(Saved(version, event)) = state.downcast() {
                    driver.with(|cx| cx.restore_one(store, version, cause, *event));
                }
                Data::VOID
            });
            self.tower().bind(before, move |_, _| restore.clone())
        })
    }

    /// Give the tower the stores, then go on with `operation`.
    fn handing_over(&self, cause: &'static str, operation: Data) -> Data {
        // If it knows them already, it knows better.
        if self.1.stale.get().is_some() {
            return operation;
        }
        self.1.stale.set(Some(cause));
        let (snapshot, event) = self.with(|cx| (cx.stores.snapshot_all(), cx.recorder.count)).unwrap_or_default();
        self.put(snapshot.as_ref(), event, operation)
    }

    /// After `m`, control is a transformer's again: a program or a block has ended.
    fn handing_back(&self, m: Data) -> Data {
        let driver = self.clone();
        self.tower().bind(m, move |tower, value| driver.handing_over("the next branch", tower.unit(value)))
    }
}
