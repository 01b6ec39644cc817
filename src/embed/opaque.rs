//! A Rust type that programs can hold and pass on, but not look into.

use super::convert::mismatch;
use super::{FromValue, IntoValue};
use crate::{Notation, Object, Printer, Result, Trace, Value};
use std::any::{Any, type_name};
use std::rc::Rc;

/// Makes a type a guest value. A host function takes it back as `Rc<T>`, or as `T` if that is `Clone`.
///
/// ```
/// use dobos::{Embed, Opaque};
/// use std::{cell::Cell, rc::Rc};
///
/// struct Counter(Cell<i64>);
/// impl Opaque for Counter {}
///
/// let mut fl = dobos::interpreter("fl")?;
/// fl.register("counter", |start: i64| Counter(start.into()));
/// fl.register("next", |counter: Rc<Counter>| counter.0.replace(counter.0.get() + 1));
/// assert_eq!(fl.eval_as::<i64>("let c = counter 5 in next c; next c")?, 6);
/// # Ok::<(), dobos::Error>(())
/// ```
///
/// It is equal only to itself, no jump rolls it back, and a cycle through a [`Value`] inside it is never collected.
pub trait Opaque: Any {
    /// What it is called when it is printed, and in errors. By default, the name of the type.
    fn name() -> &'static str {
        let path = type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit("::").next().unwrap_or(path)
    }
}

struct Held<T>(Rc<T>);

impl<T: Opaque> Trace for Held<T> {}

impl<T: Opaque> Object for Held<T> {
    fn show(&self, out: &mut Printer) {
        out.opaque(T::name(), T::name());
    }

    fn size(&self) -> usize {
        size_of::<T>()
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast().is_some_and(|Self(other)| Rc::ptr_eq(&self.0, other))
    }
}

impl<T: Opaque> IntoValue for T {
    fn into_value(self, notation: Notation) -> Result<Value> {
        Rc::new(self).into_value(notation)
    }
}

impl<T: Opaque> IntoValue for Rc<T> {
    fn into_value(self, _: Notation) -> Result<Value> {
        Ok(Value::object(Held(self)))
    }
}

impl<T: Opaque> FromValue for Rc<T> {
    fn from_value(value: &Value) -> Result<Self> {
        match value.downcast::<Held<T>>() {
            Some(Held(held)) => Ok(held.clone()),
            None => Err(mismatch(&format!("a value of type {}", T::name()), value)),
        }
    }
}

impl<T: Opaque + Clone> FromValue for T {
    fn from_value(value: &Value) -> Result<Self> {
        Rc::<T>::from_value(value).map(Rc::unwrap_or_clone)
    }
}
