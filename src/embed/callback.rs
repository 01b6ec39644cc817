//! Calling a guest procedure from a host function.
//!
//! The machine stack of a run can be unwound at any call, so a host function that waits for one is `async`: its future
//! is what is kept meanwhile. It needs no runtime, since it is polled here.

use super::convert::mismatch;
use super::function::failed;
use super::{Arguments, FromValue, calls};
use crate::{Comp, Cx, ErrorKind, Notation, Result, Trace, Value};
use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// A guest procedure, as a parameter of an `async` host function.
///
/// ```
/// use dobos::{Callback, Embed};
///
/// let mut fl = dobos::interpreter("fl")?;
/// fl.register("twice", async |f: Callback, x: i64| {
///     let once: i64 = f.call((x,)).await?;
///     f.call::<i64>((once,)).await
/// });
/// assert_eq!(fl.eval_as::<i64>("twice (fun n -> n * n) 3")?, 81);
/// # Ok::<(), dobos::Error>(())
/// ```
///
/// An error or a jump that leaves the procedure leaves the host function too, which is dropped where it waits.
#[derive(Clone, Debug)]
pub struct Callback(Value);

/// What passes between a host function and the code that polls it.
enum Message {
    /// It is being polled, in a language of this notation. The value is that of the call which it waited for.
    Resume(Notation, Value),
    Call(Value, Vec<Value>),
}

thread_local! {
    static MAILBOX: Cell<Option<Message>> = const { Cell::new(None) };
}

impl FromValue for Callback {
    fn from_value(value: &Value) -> Result<Self> {
        if value.is_procedure() { Ok(Self(value.clone())) } else { Err(mismatch("a procedure", value)) }
    }
}

impl Callback {
    /// Apply it to a tuple of `arguments`, and convert its value. In infix it gets them one at a time.
    pub async fn call<T: FromValue>(&self, arguments: impl Arguments) -> anyhow::Result<T> {
        let (mut notation, _) = received()?;
        let mut result = self.0.clone();
        for arguments in calls(arguments.into_values(notation)?, notation) {
            MAILBOX.set(Some(Message::Call(result, arguments)));
            pause().await;
            (notation, result) = received()?;
        }
        MAILBOX.set(Some(Message::Resume(notation, Value::VOID)));
        Ok(T::from_value(&result)?)
    }

    /// The procedure itself, say for [`Embed::call_as`](super::Embed::call_as) after the evaluation.
    pub fn as_value(&self) -> &Value {
        &self.0
    }
}

fn received() -> anyhow::Result<(Notation, Value)> {
    match MAILBOX.take() {
        Some(Message::Resume(notation, value)) => Ok((notation, value)),
        _ => anyhow::bail!("a guest procedure can be awaited only by a host function, and one at a time"),
    }
}

async fn pause() {
    let mut has_paused = false;
    poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

pub(super) type Task = Pin<Box<dyn Future<Output = anyhow::Result<Value>>>>;

/// A host function that waits for one call. It is empty once that has returned.
#[derive(Clone)]
struct Waiting(Rc<Cell<Option<Task>>>);

impl Trace for Waiting {}

/// Run `task` to its end. `value` is what it has waited for.
pub(super) fn resume(cx: &mut Cx, mut task: Task, value: Value) -> Comp {
    // A host function may itself run another interpreter.
    let outer = MAILBOX.replace(Some(Message::Resume(cx.language().notation(), value)));
    let polled = task.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    match (polled, MAILBOX.replace(outer)) {
        (Poll::Ready(result), _) => result.or_else(|error| failed(cx, error)),
        (Poll::Pending, Some(Message::Call(procedure, arguments))) => cx.bind(
            |cx| cx.apply(procedure, arguments),
            &Waiting(Rc::new(Cell::new(Some(task)))),
            |cx, waiting, value| cx.recurse(&(waiting.clone(), value), go_on),
        ),
        (Poll::Pending, _) => cx.fail(ErrorKind::Language, "a host function can await only guest procedures"),
    }
}

fn go_on(cx: &mut Cx, (Waiting(task), value): &(Waiting, Value)) -> Comp {
    match task.take() {
        Some(task) => resume(cx, task, value.clone()),
        None => cx.fail(ErrorKind::Type, "a call from a host function cannot return twice"),
    }
}
