//! Interned names.

use crate::Trace;
use crate::memory::{Allocation, address};
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

thread_local! {
    static INTERNED: RefCell<HashMap<Rc<str>, Weak<Name>>> = RefCell::default();
}

/// A name that is compared in one step. Symbols are ordered by their text.
#[derive(Clone)]
pub struct Symbol(pub(super) Rc<Name>);

pub(super) struct Name {
    text: Rc<str>,
    _counted: Allocation,
}

impl Symbol {
    /// The symbol that is spelled `text`.
    pub fn new(text: &str) -> Self {
        INTERNED.with_borrow_mut(|interned| {
            Self(interned.get(text).and_then(Weak::upgrade).unwrap_or_else(|| {
                let name = Rc::new(Name { text: text.into(), _counted: Allocation::new(112 + text.len()) });
                interned.insert(name.text.clone(), Rc::downgrade(&name));
                name
            }))
        })
    }

    /// Its spelling.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    #[inline]
    pub(crate) fn identity(&self) -> usize {
        address(&self.0)
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        // While a thread ends, the table may be gone already.
        let _ = INTERNED.try_with(|interned| interned.borrow_mut().remove(&self.text));
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Symbol {}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Trace for Symbol {}
