//! The names of a mixin's exports and holes. An operator changes them in time that goes by what it is given.

use crate::map::Map;
use crate::pairs::own_items;
use dobos_kernel::{Error, ErrorKind, Result, Symbol, Value};

/// A message names at most so many.
const MOST_NAMED: usize = 20;

/// Components go by their index, less `offset`, so that a sum can move all of one operand's at once.
#[derive(Clone, Default)]
pub(super) struct Names {
    exports: Map<Symbol, i64>,
    /// A list for each name.
    holes: Map<Symbol, Value>,
    offset: i64,
}

/// A `link` error about `names`, which take the place of `{}` in `message`.
pub(super) fn link<'a>(message: &str, names: impl IntoIterator<Item = &'a Symbol>) -> Error {
    let mut names: Vec<_> = names.into_iter().collect();
    names.sort();
    names.dedup();
    let mut listed: Vec<_> = names.iter().take(MOST_NAMED).map(|name| format!("`{name}`")).collect();
    if names.len() > MOST_NAMED {
        listed.push(format!("and {} more", names.len() - MOST_NAMED));
    }
    Error::new(ErrorKind::Link, message.replace("{}", &listed.join(", ")))
}

/// The same, if there are any.
pub(super) fn refuse<'a>(message: &str, names: impl IntoIterator<Item = &'a Symbol>) -> Result<()> {
    let mut names = names.into_iter().peekable();
    if names.peek().is_some() { Err(link(message, names)) } else { Ok(()) }
}

/// Each name, every time that it comes again.
pub(super) fn repeated<'a>(names: impl IntoIterator<Item = &'a Symbol>) -> impl Iterator<Item = &'a Symbol> {
    let mut seen = rustc_hash::FxHashSet::default();
    names.into_iter().filter(move |&name| !seen.insert(name))
}

impl Names {
    #[inline]
    pub(super) fn export(&self, name: &Symbol) -> Option<usize> {
        self.exports.get(name).map(|index| (index + self.offset) as usize)
    }

    pub(super) fn exports(&self) -> impl Iterator<Item = &Symbol> {
        self.exports.keys()
    }

    pub(super) fn holes(&self) -> impl Iterator<Item = &Symbol> {
        self.holes.keys()
    }

    /// The names that both a hole and an export have.
    pub(super) fn linkable(&self) -> Vec<Symbol> {
        if self.holes.len() <= self.exports.len() {
            self.holes().filter(|name| self.exports.get(name).is_some()).cloned().collect()
        } else {
            self.exports().filter(|name| self.holes.get(name).is_some()).cloned().collect()
        }
    }

    /// Gives whether the name was free.
    pub(super) fn add_export(&mut self, name: &Symbol, index: usize) -> bool {
        self.exports.insert(name.clone(), index as i64 - self.offset).is_none()
    }

    pub(super) fn add_holes(&mut self, name: &Symbol, indices: impl IntoIterator<Item = usize>) {
        let others = self.holes.get(name).cloned().unwrap_or(Value::NIL);
        let all =
            indices.into_iter().fold(others, |rest, index| Value::cons((index as i64 - self.offset).into(), rest));
        self.holes.insert(name.clone(), all);
    }

    /// The holes that had `name`, if any did.
    pub(super) fn take_holes(&mut self, name: &Symbol) -> Option<impl Iterator<Item = usize> + use<>> {
        self.holes.remove(name).map(|list| self.indices(&list))
    }

    fn indices(&self, list: &Value) -> impl Iterator<Item = usize> + use<> {
        let offset = self.offset;
        own_items(list).map(move |index| (index.as_int().unwrap_or_default() + offset) as usize)
    }

    /// The same names, for components that stand `count` places later.
    pub(super) fn shifted(&self, count: usize) -> Self {
        Self { offset: self.offset + count as i64, ..self.clone() }
    }

    /// These names and `others`, which should be the fewer.
    pub(super) fn joined(mut self, others: &Self) -> Result<Self> {
        let exported = others.exports.iter().map(|(name, index)| (name, (index + others.offset) as usize));
        let clashes = exported.filter(|(name, index)| !self.add_export(name, *index)).map(|(name, _)| name);
        refuse("both operands of this sum export {}", clashes)?;
        for (name, list) in others.holes.iter() {
            self.add_holes(name, others.indices(list));
        }
        Ok(self)
    }

    pub(super) fn hiding<'a>(mut self, hidden: impl IntoIterator<Item = &'a Symbol>) -> Self {
        for name in hidden {
            self.exports.remove(name);
        }
        self
    }

    /// `holes` has the old name first, and `exports` the new one.
    pub(super) fn renamed(&self, holes: &[(Symbol, Symbol)], exports: &[(Symbol, Symbol)]) -> Result<Self> {
        let [old_holes, new_exports] = [holes, exports].map(|pairs| repeated(pairs.iter().map(|(name, _)| name)));
        refuse("this renaming lists {} twice", old_holes.chain(new_exports))?;
        let old_exports = || exports.iter().map(|(_, old)| old);
        refuse("this mixin does not export {}", old_exports().filter(|old| self.export(old).is_none()))?;

        let mut names = self.clone().hiding(old_exports());
        let taken =
            exports.iter().filter(|(new, old)| self.export(old).is_some_and(|index| !names.add_export(new, index)));
        refuse("this mixin already exports {}", taken.map(|(new, _)| new))?;
        let moved: Vec<_> = holes.iter().filter_map(|(old, new)| Some((new, names.take_holes(old)?))).collect();
        for (new, indices) in moved {
            names.add_holes(new, indices);
        }
        Ok(names)
    }
}
