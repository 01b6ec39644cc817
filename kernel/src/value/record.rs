//! Rows of fields with a kind. A layer could make these as objects that hold a vector, at four times the allocations.

use super::data::COUNTS;
use super::{Repr, Slot, Value};
use crate::memory::{Slots, charge, refund};
use crate::{Trace, Tracer};
use smallvec::SmallVec;
use std::rc::Rc;

pub(crate) struct Record {
    pub(super) kind: Slot,
    pub(super) fields: SmallVec<[Slot; 4]>,
}

impl Record {
    #[inline]
    fn bytes(&self) -> usize {
        COUNTS + size_of::<Self>() + if self.fields.spilled() { size_of_val(&*self.fields) } else { 0 }
    }
}

impl Value {
    /// A new record of some `kind`, an object that should hold no values. It prints as that object's
    /// [name](crate::Object::name) and its fields, or as the object if that has no name. It is equal only to itself.
    /// [`Cx::write_slot`](crate::Cx::write_slot) writes its fields.
    #[inline]
    pub fn record(kind: &Self, fields: impl ExactSizeIterator<Item = Self>) -> Self {
        let mut record = Rc::new(Record { kind: Slot::new(kind.clone()), fields: SmallVec::new() });
        if let Some(own) = Rc::get_mut(&mut record) {
            own.fields.reserve_exact(fields.len());
            for field in fields {
                own.fields.push(Slot::new(field));
            }
        }
        charge(record.bytes());
        Self(Repr::Record(record))
    }

    /// The [identity](Value::identity) of its kind, if this is a record.
    #[inline]
    pub fn record_kind(&self) -> Option<usize> {
        if let Repr::Record(record) = &self.0 { record.kind.peek(Self::identity) } else { None }
    }

    /// The field at `index`, from 0, if this is a record.
    #[inline]
    pub fn field(&self, index: usize) -> Option<Self> {
        if let Repr::Record(record) = &self.0 { record.get(index) } else { None }
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        refund(self.bytes());
    }
}

impl Trace for Record {
    fn trace(&self, tracer: &mut Tracer) {
        self.kind.trace(tracer);
        self.fields.as_slice().trace(tracer);
    }
}

impl Slots for Record {
    #[inline]
    fn get(&self, slot: usize) -> Option<Value> {
        self.fields.get(slot).map(Slot::get)
    }

    #[inline]
    fn set(&self, slot: usize, value: Value) {
        if let Some(slot) = self.fields.get(slot) {
            slot.set(value);
        }
    }

    fn clear(&self) {
        for field in &self.fields {
            field.set(Value::VOID);
        }
    }
}
