//! Reading, assigning and defining a variable whose place is known when the code is compiled.

use super::Compiler;
use crate::engine::Op;
use crate::{Code, Comp, Cx, Error, ErrorKind, Events, Location, Result, Store, Suspended, Term, Value, Variable};

/// A flat closure copies what those inside it need, which is quadratic in the nesting. So a program that captures this
/// many variables, in procedures that are nested deeper than people write them, gets maps.
const MAX_CAPTURES: usize = 100_000;
const SHALLOW: usize = 32;

impl Cx {
    /// Fail because `variable` has no value, or none yet.
    #[cold]
    pub(super) fn unset<T>(&mut self, variable: &Variable) -> Result<T, Suspended> {
        let name = variable.name();
        if variable.as_global().is_some_and(|global| !global.defined.get()) {
            return self.report(Error::new(ErrorKind::Unbound, format!("`{name}` is not bound")).about(name.as_str()));
        }
        self.fail(ErrorKind::Cycle, format!("`{name}` is used before its definition has finished"))
    }

    /// Put `value` in `place`, which is what the environment has for `variable`.
    #[inline]
    pub(super) fn assign(&mut self, store: Store, variable: &Variable, place: &Value, value: Value) -> Comp {
        match place.as_location().filter(|_| !variable.is_read_only()) {
            Some(location) if location.is_unset() => self.unset(variable),
            Some(location) => {
                self.write(store, location, value);
                Ok(Value::VOID)
            }
            None => self.fail(ErrorKind::Type, format!("`{}` cannot be assigned", variable.name())),
        }
    }

    /// The first value is the one that the location was made with, so no roll-back removes it.
    fn define(&mut self, store: Store, events: Option<Events>, variable: &Variable, location: &Location, value: Value) {
        if let Some(events) = events {
            self.emit(events, "bind", |cx| format!("{} = {}", variable.name(), cx.describe(&value)));
        }
        if !location.is_unset() {
            return self.write(store, location, value);
        }
        if variable.as_global().is_some() {
            location.0.slot.set(value)
        } else {
            self.write(Store::PERMANENT, location, value)
        }
        self.note_alloc(store, location, Some(variable.name()));
    }
}

impl Compiler<'_> {
    pub(super) fn variable_store(&self) -> Store {
        self.table.variable_store.unwrap_or(Store::PERMANENT)
    }

    /// Code for what the environment has for `variable`: its value, or its location.
    pub(super) fn slot(&mut self, variable: &Variable) -> Result<Code> {
        if let Some(global) = variable.as_global() {
            return Ok(Code::constant(global.location.clone().into()));
        }
        if self.uses_maps {
            if let Some(border) = &mut self.border {
                border.mention(variable);
            }
            let key = variable.key(self.table.dynamic_scope);
            return Ok(Code::of((), move |cx, ()| {
                Ok(cx.scope().binding(key).map(|found| found.value.clone()).unwrap_or_default())
            }));
        }
        let layout = &mut self.procedure;
        if let Some(&slot) = layout.slots.get(&variable.id()) {
            return Ok(Code(Op::Local(slot)));
        }
        if self.enclosing.is_empty() {
            let message = format!("a layer uses the variable `{}` outside its scope", variable.name());
            return Err(Error::language(message).at(self.span));
        }
        if self.captures > MAX_CAPTURES {
            self.needs_maps = true;
            return Ok(Code::constant(Value::VOID));
        }
        let index = *layout.captured.entry(variable.id()).or_insert_with(|| {
            self.captures += usize::from(self.enclosing.len() > SHALLOW);
            layout.captures.push(variable.clone());
            layout.captures.len() - 1
        });
        Ok(Code::of(index, |cx, &index| Ok(cx.captured(index))))
    }

    pub(super) fn reference(&mut self, variable: &Variable) -> Result<Code> {
        variable.primitive().and_then(|primitive| primitive.0.needs).map_or(Ok(()), |control| self.require(control))?;
        if self.uses_maps {
            return Ok(self.scoped_reference(variable));
        }
        let (root, span) = (variable.root(), self.span);
        let check = move |cx: &mut Cx, variable: &Variable, value: Value| {
            if value.is_unset() {
                cx.point_at(span);
                return cx.unset(variable);
            }
            Ok(value)
        };
        let value = match root.as_global() {
            Some(global) => {
                Code::of((root.clone(), global.location.clone()), move |cx, (root, at)| check(cx, root, at.get()))
            }
            None if root.is_boxed() => Code::of((root.clone(), self.slot(root)?), move |cx, (root, slot)| {
                let value = cx.eval(slot)?.as_location().map(Location::get).unwrap_or_default();
                check(cx, root, value)
            }),
            None => self.slot(root)?,
        };
        Ok(match variable.reader() {
            Some(reader) => self.clause((value, reader.clone()), |cx, (value, reader)| {
                cx.eval(value).and_then(|value| reader(cx, value))
            }),
            None => value,
        })
    }

    /// Code that evaluates `value`, puts it in `variable` and gives [`Value::VOID`].
    pub fn assign(&mut self, variable: &Variable, value: &Term) -> Result<Code> {
        if self.uses_maps {
            return self.scoped_assignment(variable, value);
        }
        let (store, kept) = (self.variable_store(), (variable.clone(), self.slot(variable.root())?));
        self.after(value, kept, move |cx, (variable, slot), value| {
            let place = cx.eval(slot)?;
            cx.assign(store, variable, &place, value)
        })
    }

    pub(super) fn definition(&mut self, variable: &Variable, value: &Term) -> Result<Code> {
        let (store, kept) = (self.variable_store(), (variable.clone(), self.slot(variable)?));
        let events = self.table.variables.filter(|_| !variable.is_hidden());
        self.defining = value.downcast::<crate::Lambda>().map(|_| variable.name().clone());
        let outer = self.span;
        self.span = if value.span().is_known() { value.span() } else { outer };
        let code = self.after(value, kept, move |cx, (variable, slot), value| {
            if let Some(location) = cx.eval(slot)?.as_location() {
                cx.define(store, events, variable, location, value);
            }
            Ok(Value::VOID)
        });
        self.span = outer;
        code
    }
}
