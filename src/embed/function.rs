//! Typed closures as guest procedures.

use super::callback::resume;
use super::{FromValue, IntoValue};
use crate::{Arity, Comp, Cx, Error, ErrorKind, Failure, Notation, Primitive, Result, Suspended, Value};
use std::marker::PhantomData;
use std::rc::Rc;

/// A function or closure, plain or `async`, of up to twelve [`Parameter`]s, whose result is [`Returned`]. `Shape` only
/// tells the implementations apart.
pub trait HostFunction<Shape>: 'static {
    /// It as a procedure called `name`, of a language that is written in `notation`.
    fn into_procedure(self, name: &str, notation: Notation) -> Value;
}

/// What a host function can take: anything that is [`FromValue`], and as its last parameter a [`Rest`].
pub trait Parameter: Sized + 'static {
    /// Whether it takes all the arguments that are left, as a list.
    const IS_REST: bool = false;

    /// It, from its argument.
    fn from_argument(argument: &Value) -> Result<Self>;
}

impl<T: FromValue + 'static> Parameter for T {
    fn from_argument(argument: &Value) -> Result<Self> {
        T::from_value(argument)
    }
}

/// As the last parameter of a host function, any number of arguments. In infix they are passed as one list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<T: FromValue + 'static> Parameter for Rest<T> {
    const IS_REST: bool = true;

    fn from_argument(argument: &Value) -> Result<Self> {
        Vec::from_value(argument).map(Self)
    }
}

/// What a host function can give: anything that is [`IntoValue`], or an [`anyhow::Result`] of that.
pub trait Returned {
    /// The value, or the error.
    fn into_result(self, notation: Notation) -> anyhow::Result<Value>;
}

impl<T: IntoValue> Returned for T {
    fn into_result(self, notation: Notation) -> anyhow::Result<Value> {
        Ok(self.into_value(notation)?)
    }
}

impl<T: IntoValue> Returned for anyhow::Result<T> {
    fn into_result(self, notation: Notation) -> anyhow::Result<Value> {
        self?.into_result(notation)
    }
}

/// A conversion that failed inside a host function stays a `type` error. Any other is a `signal`.
pub(super) fn failed(cx: &mut Cx, error: anyhow::Error) -> Comp {
    match error.downcast_ref::<Error>() {
        Some(own) if own.kind() == ErrorKind::Type && error.chain().count() == 1 => cx.fail(own.kind(), own.message()),
        _ => {
            let message = format!("{error:#}");
            cx.report(Failure::described(message.as_str().into(), message))
        }
    }
}

/// The arguments of one call, one for each parameter.
struct Given<'a> {
    function: &'a str,
    arguments: &'a [Value],
    taken: usize,
}

impl Given<'_> {
    fn next<T: Parameter>(&mut self, cx: &mut Cx) -> Result<T, Suspended> {
        self.taken += 1;
        T::from_argument(&self.arguments[self.taken - 1]).or_else(|error| {
            cx.fail(error.kind(), format!("argument {} of `{}`: {}", self.taken, self.function, error.message()))
        })
    }
}

/// `are_rest` has an item for each parameter.
fn procedure(
    name: &str,
    notation: Notation,
    are_rest: &[bool],
    body: impl Fn(&mut Cx, &mut Given<'_>) -> Comp + 'static,
) -> Value {
    let (count, is_infix) = (are_rest.len(), notation == Notation::Infix);
    let gathers = !is_infix && are_rest.last() == Some(&true);
    // An infix function takes exactly one argument, so one of none is passed `()`.
    let arity = if gathers { Arity::from(count - 1..) } else { notation.choose(count, count.max(1)).into() };
    let function = name.to_owned();
    let primitive = Primitive::new(name, arity, move |cx, arguments| {
        let mut arguments = arguments.to_vec();
        if gathers {
            let rest = Value::list(arguments.split_off(count - 1));
            arguments.push(rest);
        }
        body(cx, &mut Given { function: &function, arguments: &arguments, taken: 0 })
    });
    if is_infix { primitive.curried(count) } else { primitive.into() }
}

/// The shapes of host functions, by their parameters and their result.
#[allow(unnameable_types, reason = "they are only ever inferred")]
pub struct Plain<Parameters, Result>(PhantomData<(Parameters, Result)>);
#[allow(unnameable_types, missing_docs, reason = "the same")]
pub struct Async<Parameters, Result>(PhantomData<(Parameters, Result)>);

macro_rules! host_functions {
    (@each $($type:ident $x:ident)*) => {
        impl<Function, R: Returned, $($type: Parameter),*> HostFunction<Plain<($($type,)*), R>> for Function
        where
            Function: Fn($($type),*) -> R + 'static,
        {
            fn into_procedure(self, name: &str, notation: Notation) -> Value {
                procedure(name, notation, &[$($type::IS_REST),*], move |cx, _given| {
                    $(let $x = _given.next(cx)?;)*
                    self($($x),*).into_result(notation).or_else(|error| failed(cx, error))
                })
            }
        }

        impl<Function, R: Returned, $($type: Parameter),*> HostFunction<Async<($($type,)*), R>> for Function
        where
            Function: AsyncFn($($type),*) -> R + 'static,
        {
            fn into_procedure(self, name: &str, notation: Notation) -> Value {
                let function = Rc::new(self);
                procedure(name, notation, &[$($type::IS_REST),*], move |cx, _given| {
                    $(let $x = _given.next(cx)?;)*
                    let function = function.clone();
                    resume(cx, Box::pin(async move { function($($x),*).await.into_result(notation) }), Value::VOID)
                })
            }
        }
    };
    () => { host_functions!(@each); };
    ($first:ident $a:ident $($type:ident $x:ident)*) => {
        host_functions!(@each $first $a $($type $x)*);
        host_functions!($($type $x)*);
    };
}
host_functions!(A a B b C c D d E e F f G g H h I i J j K k L l);
