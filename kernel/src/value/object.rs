//! The open variant of values. Each method of [`Object`] is one table that a new kind adds a case to.

use super::{Equality, Printer, Repr, Symbol, Value};
use crate::memory::{Allocation, Deep, Slots};
use crate::{Comp, Cx, Operands, Trace, Tracer};
use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;

/// A kind of value that a layer brings.
///
/// An object never changes the values that it holds. Give it a [`Location`](crate::Location) or a vector for those
/// that do change, so that stores can roll them back and cycles through them are found.
///
/// ```
/// # use dobos_kernel::{Equality, Object, Printer, Trace, Tracer, Value};
/// struct Just(Value);
///
/// impl Trace for Just {
///     fn trace(&self, tracer: &mut Tracer) {
///         self.0.trace(tracer);
///     }
/// }
///
/// impl Object for Just {
///     fn show(&self, out: &mut Printer) {
///         out.text("(just ").value(self.0.clone()).text(")");
///     }
///     fn equals(&self, other: &Value) -> Equality {
///         match other.downcast::<Just>() {
///             Some(other) => Equality::Parts(vec![(self.0.clone(), other.0.clone())]),
///             None => Equality::Different,
///         }
///     }
/// }
///
/// let one = || Value::object(Just(Value::from(1)));
/// assert_eq!(one().to_string(), "(just 1)");
/// assert_eq!(one().equals(&one()), Some(true));
/// ```
pub trait Object: Trace + Any {
    /// Say how it prints. One that is met again inside its own printing is shown as `...`.
    fn show(&self, out: &mut Printer);

    /// The values that it holds and prints, if data that is circular through them is to be printed with labels.
    fn parts(&self) -> Vec<Value> {
        Vec::new()
    }

    /// The bytes that it owns beyond its own fields, leaving out other values.
    fn size(&self) -> usize {
        0
    }

    /// Compare it with any value, for structural equality. By default only identity counts.
    fn equals(&self, _other: &Value) -> Equality {
        Equality::Identity
    }

    /// Whether it cannot be told from `other`, as with two equal big numbers.
    fn is_same(&self, _other: &Value) -> bool {
        false
    }

    /// Whether it counts as a procedure.
    fn is_procedure(&self) -> bool {
        false
    }

    /// Apply it to values; `None` if it cannot be applied. `this` is the object as a value.
    fn apply(&self, _cx: &mut Cx, _this: &Value, _arguments: &[Value]) -> Option<Comp> {
        None
    }

    /// Take over a call before its operands are evaluated; `None` has them evaluated and passed to `apply`.
    fn intercept(&self, _cx: &mut Cx, _this: &Value, _operands: &Operands) -> Option<Comp> {
        None
    }

    /// Select a member by its name (a symbol) or its position (an integer); `None` if it has no members.
    fn member(&self, _cx: &mut Cx, _this: &Value, _key: &Value) -> Option<Comp> {
        None
    }

    /// Read a slot of plain data, such as a byte; `None` if there is no such slot.
    fn slot(&self, _index: usize) -> Option<Value> {
        None
    }

    /// Write such a slot. Only a store calls this, for [`Cx::write_slot`] and to roll back.
    fn set_slot(&self, _index: usize, _value: Value) {}

    /// What it is called in a trace, if it has a name.
    fn name(&self) -> Option<Symbol> {
        None
    }
}

/// Keeps the pointer in a value thin.
pub(crate) struct Boxed {
    object: Deep<Box<dyn Object>>,
    _counted: Allocation,
}

impl Deref for Boxed {
    type Target = dyn Object;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &**self.object
    }
}

impl Trace for Boxed {
    fn trace(&self, tracer: &mut Tracer) {
        self.object.trace(tracer);
    }
}

impl Slots for Boxed {
    fn get(&self, slot: usize) -> Option<Value> {
        self.slot(slot)
    }

    fn set(&self, slot: usize, value: Value) {
        self.set_slot(slot, value);
    }
}

impl Value {
    /// A new value of a layer's own kind.
    pub fn object<T: Object>(object: T) -> Self {
        let _counted = Allocation::new(48 + size_of::<T>() + object.size());
        Self(Repr::Object(Rc::new(Boxed { object: Deep::new(Box::new(object)), _counted })))
    }

    /// The object that this is, of whatever kind.
    #[inline]
    pub fn as_object(&self) -> Option<&dyn Object> {
        if let Repr::Object(boxed) = &self.0 { Some(&***boxed) } else { None }
    }

    /// The `T` that this is.
    #[inline]
    pub fn downcast<T: Object>(&self) -> Option<&T> {
        (self.as_object()? as &dyn Any).downcast_ref()
    }

    /// The `T` that this is, shared.
    pub fn handle<T: Object>(&self) -> Option<Handle<T>> {
        self.downcast::<T>().map(|_| Handle(self.clone(), PhantomData))
    }
}

/// A value that is known to be a `T`.
pub struct Handle<T>(Value, PhantomData<T>);

impl<T: Object> Handle<T> {
    /// A new value that is `object`.
    pub fn new(object: T) -> Self {
        Self(Value::object(object), PhantomData)
    }

    /// The same thing as a plain value.
    pub fn as_value(&self) -> &Value {
        &self.0
    }
}

impl<T: Object> Deref for Handle<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.downcast().expect("a handle is made only from a value of its type")
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T: Object> Trace for Handle<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl<T> From<Handle<T>> for Value {
    fn from(handle: Handle<T>) -> Self {
        handle.0
    }
}
