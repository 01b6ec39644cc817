//! Tables for passes that the kernel does not know.

use super::{Extension, Language};
use std::any::Any;
use std::rc::Rc;

/// What a layer has added, and the layer's position.
pub(super) type Entry = (usize, Rc<dyn Any>);

impl Extension {
    /// Add `entry` to the table of its type. A pass over [programs](crate::Interpreter::parse) defines such a type for
    /// what it needs to be told by each layer, and reads the table with [`Language::entries`].
    pub fn entry(&mut self, entry: impl Any) {
        self.entries.push((self.layer, Rc::new(entry)));
    }
}

impl Language {
    /// The [entries](Extension::entry) of type `E`, each with the name of its layer, in the order of the stack.
    pub fn entries<E: Any>(&self) -> impl Iterator<Item = (&str, &E)> {
        let entries = self.0.entries.iter();
        entries.filter_map(|(layer, entry)| Some((self.0.stack.layers[*layer].name(), entry.downcast_ref()?)))
    }

    /// The texts of its layers' [preludes](Extension::prelude).
    pub fn preludes(&self) -> impl Iterator<Item = &str> {
        self.0.preludes.iter().map(String::as_str)
    }
}
