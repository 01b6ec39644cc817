//! What a claject knows as a class.
//!
//! The order of a class ends with that of its last superclass. So parts are numbered and laid out from the end of the
//! order, and a class shares its tables with that superclass.

use super::claject::Claject;
use crate::map::Map;
use crate::pairs::own_items;
use crate::traced::traced;
use dobos_kernel::{Cx, Handle, Suspended, Symbol, Value};
use rustc_hash::FxHashMap;
use std::ops::Deref;
use std::rc::Rc;

/// `class` and `default` are among the [expressions](Class::expressions) of the class.
pub(super) struct Slot {
    pub(super) name: Symbol,
    pub(super) class: usize,
    pub(super) default: Option<usize>,
}

/// What all classes from one expression share.
pub(super) struct Declaration {
    pub(super) name: Symbol,
    pub(super) slots: Vec<Slot>,
    /// How many slots have no default.
    pub(super) open: usize,
    pub(super) is_primitive: bool,
    by_name: FxHashMap<Symbol, usize>,
}

impl Declaration {
    pub(super) fn new(name: Symbol) -> Self {
        Self { name, slots: Vec::new(), open: 0, is_primitive: false, by_name: FxHashMap::default() }
    }

    /// Gives whether the name is new.
    pub(super) fn add(&mut self, slot: Slot) -> bool {
        let is_new = self.by_name.insert(slot.name.clone(), self.slots.len()).is_none();
        self.open += usize::from(slot.default.is_none());
        self.slots.push(slot);
        is_new
    }
}

pub(super) struct Class {
    pub(super) declaration: Rc<Declaration>,
    pub(super) supers: Vec<ClassRef>,
    pub(super) expressions: Value,
    /// A list, the latest first.
    pub(super) initializers: Value,
    /// Whether any class in its order has a slot with a default.
    pub(super) has_defaults: bool,
    ancestry: Ancestry,
}

traced!(Class: supers, expressions, initializers, ancestry);

/// The order of a class, less the class itself.
#[derive(Clone, Default)]
struct Ancestry {
    order: Value,
    /// By the identity of each class.
    parts: Map<usize, Place>,
    /// The first class that declares each slot, and which of its slots that is.
    slots: Map<Symbol, (ClassRef, usize)>,
    /// Of the part that would come next.
    next: Place,
}

traced!(Ancestry: order, slots);

#[derive(Clone, Copy, Default)]
struct Place {
    /// Greater for a class that is earlier in the order.
    rank: usize,
    /// In an instance's row, a part is its mark and then its slots.
    offset: usize,
}

impl Ancestry {
    /// Put `class` in front, unless it is here.
    fn add(&mut self, class: ClassRef) {
        if self.parts.get(&class.id()).is_none() {
            self.parts.insert(class.id(), self.next);
            for (index, slot) in class.declaration.slots.iter().enumerate() {
                self.slots.insert(slot.name.clone(), (class.clone(), index));
            }
            self.next =
                Place { rank: self.next.rank + 1, offset: self.next.offset + 1 + class.declaration.slots.len() };
            self.order = Value::cons(class.into(), std::mem::take(&mut self.order));
        }
    }
}

impl Class {
    pub(super) fn new(
        declaration: Rc<Declaration>,
        supers: Vec<ClassRef>,
        expressions: Value,
        initializers: Value,
    ) -> Self {
        let mut ancestry = supers.last().map(|last| last.ancestry.clone()).unwrap_or_default();
        for (later, class) in supers.iter().rev().enumerate() {
            let order: Vec<_> = class.order().take(if later == 0 { 1 } else { usize::MAX }).collect();
            for class in order.into_iter().rev() {
                ancestry.add(class);
            }
        }
        let has_defaults = declaration.open < declaration.slots.len() || supers.iter().any(|class| class.has_defaults);
        Self { declaration, supers, expressions, initializers, has_defaults, ancestry }
    }

    /// The length of an instance's row.
    pub(super) fn size(&self) -> usize {
        self.ancestry.next.offset + 1 + self.declaration.slots.len()
    }
}

/// A claject that is a class.
#[derive(Clone)]
pub(super) struct ClassRef {
    class: Rc<Class>,
    /// It holds `class` too, and comes last: so a long chain of classes is dropped through values, without recursion.
    claject: Value,
}

traced!(ClassRef: claject, class);

impl ClassRef {
    pub(super) fn of(value: &Value) -> Option<Self> {
        Some(Self { class: value.downcast::<Claject>()?.as_class.clone()?, claject: value.clone() })
    }

    pub(super) fn new(claject: Handle<Claject>, class: Rc<Class>) -> Self {
        Self { claject: claject.into(), class }
    }

    pub(super) fn as_value(&self) -> &Value {
        &self.claject
    }

    #[inline]
    pub(super) fn id(&self) -> usize {
        Rc::as_ptr(&self.class).addr()
    }

    pub(super) fn order(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::once(self.clone()).chain(own_items(&self.ancestry.order).filter_map(|class| Self::of(&class)))
    }

    #[inline]
    fn place(&self, other: &Self) -> Option<&Place> {
        if self.id() == other.id() { Some(&self.ancestry.next) } else { self.ancestry.parts.get(&other.id()) }
    }

    /// If `other` is in this order, a number that is greater the earlier it is there.
    #[inline]
    pub(super) fn rank(&self, other: &Self) -> Option<usize> {
        self.place(other).map(|place| place.rank)
    }

    /// Where the part for `ancestor` starts in the row of an instance.
    #[inline]
    pub(super) fn offset(&self, ancestor: &Self) -> usize {
        self.place(ancestor).map_or(0, |place| place.offset)
    }

    /// The first class in this order that declares `name`, and which of its slots that is.
    #[inline]
    pub(super) fn slot(&self, name: &Symbol) -> Option<(&Self, usize)> {
        let own = self.declaration.by_name.get(name).map(|&index| (self, index));
        own.or_else(|| self.ancestry.slots.get(name).map(|(class, index)| (class, *index)))
    }

    pub(super) fn slot_names(&self) -> impl Iterator<Item = &str> {
        self.declaration.by_name.keys().chain(self.ancestry.slots.keys()).map(Symbol::as_str)
    }
}

impl Deref for ClassRef {
    type Target = Class;

    fn deref(&self) -> &Class {
        &self.class
    }
}

impl From<ClassRef> for Value {
    fn from(class: ClassRef) -> Self {
        class.claject
    }
}

pub(super) fn expect(cx: &mut Cx, value: &Value) -> Result<ClassRef, Suspended> {
    cx.expect("a class", value, ClassRef::of)
}

/// A class that can have instances and subclasses.
pub(super) fn derivable(cx: &mut Cx, value: &Value) -> Result<ClassRef, Suspended> {
    let class = expect(cx, value)?;
    if class.declaration.is_primitive { cx.mismatch("a class that is not primitive", value) } else { Ok(class) }
}
