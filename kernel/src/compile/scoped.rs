//! Reading and assigning a variable that is looked for when the code runs.

use super::{Compiler, EvaluatorTable};
use crate::engine::Scope;
use crate::memory::address;
use crate::{Code, Comp, Cx, ErrorKind, Events, Result, Store, Suspended, Term, Trace, Value, Variable};
use std::rc::Rc;

struct Lookup {
    variable: Variable,
    key: usize,
    /// What the name means if the scope does not have it.
    global: Variable,
    store: Store,
    table: Rc<EvaluatorTable>,
    events: Option<Events>,
}

impl Trace for Lookup {}

impl Lookup {
    /// The variable that is meant, what the environment has for it, and how many overlays lie outside it.
    fn find(&self, scope: &Scope) -> (Variable, Value, usize) {
        match scope.binding(self.key) {
            Some(binding) => (binding.variable.clone(), binding.value.clone(), binding.level),
            None => (
                self.global.clone(),
                self.global.as_global().map(|global| global.location.clone().into()).unwrap_or_default(),
                0,
            ),
        }
    }

    /// What [`Lookup::read`] would give, if it is simply what the scope has and nobody listens.
    #[inline]
    fn peek(&self, cx: &Cx) -> Option<Value> {
        let scope = cx.stack.get(cx.base)?.as_scope().filter(|_| !cx.is_tracing())?;
        let binding = scope.binding(self.key);
        let (bound, level) = binding.as_ref().map_or((&self.global, 0), |binding| (&binding.variable, binding.level));
        let value = match &binding {
            Some(binding) if bound.is_boxed() => binding.value.as_location()?.get(),
            Some(binding) => binding.value.clone(),
            None => bound.as_global().filter(|global| global.defined.get())?.location.get(),
        };
        let is_plain = !value.is_unset()
            && bound.reader().is_none()
            && scope.covers_above(level).all(|cover| cover.overlay.is_fallback())
            && self.table.open_scopes.as_ref().is_none_or(|open| !(open.is_blank)(&value));
        is_plain.then_some(value)
    }

    fn read(self: &Rc<Self>, cx: &mut Cx) -> Comp {
        let (scope, name) = (cx.scope(), self.variable.name());
        let (bound, mut value, level) = self.find(&scope);
        let level = if self.variable.is_hidden() { usize::MAX } else { level };
        for cover in scope.covers_above(level).filter(|cover| !cover.overlay.is_fallback()) {
            if let Some(value) = cover.overlay.find(cx, name)? {
                let is_blank = self.table.open_scopes.as_ref().is_some_and(|open| (open.is_blank)(&value));
                return if is_blank { self.fall_back(cx, cover.level) } else { Ok(self.found(cx, value)) };
            }
        }
        let is_open = self.table.open_scopes.is_some() && !self.variable.is_hidden();
        if let Some(location) = value.as_location().filter(|_| bound.is_boxed()).cloned() {
            value = location.get();
            match bound.as_global() {
                Some(global) if is_open && !global.defined.get() => return self.fall_back(cx, level),
                _ if value.is_unset() => return cx.unset(&bound),
                _ if bound.is_hidden() || bound.is_read_only() || bound.primitive().is_some() => {}
                _ => cx.note_read(self.store, (address(&location.0), 0), &value),
            }
        }
        let is_derived = self.variable.root().id() != self.variable.id() && bound.as_global().is_none();
        let reader = if is_derived { self.variable.reader() } else { bound.reader() }.cloned();
        if !is_open && self.events.is_none() {
            return reader.map_or(Ok(value.clone()), |reader| reader(cx, value));
        }
        let read = |cx: &mut Cx| reader.map_or(Ok(value.clone()), |reader| reader(cx, value));
        cx.bind(read, self, move |cx, lookup, value| match &lookup.table.open_scopes {
            Some(open) if is_open && (open.is_blank)(&value) => lookup.fall_back(cx, level),
            _ => Ok(lookup.found(cx, value)),
        })
    }

    fn fall_back(&self, cx: &mut Cx, level: usize) -> Comp {
        let scope = cx.scope();
        let fallbacks: Vec<_> = scope.covers_above(level).filter(|cover| cover.overlay.is_fallback()).collect();
        for cover in fallbacks.into_iter().rev() {
            if let Some(value) = cover.overlay.find(cx, self.variable.name())? {
                return Ok(self.found(cx, value));
            }
        }
        let default = self.table.open_scopes.as_ref().map(|open| open.default.clone());
        Ok(self.found(cx, default.unwrap_or_default()))
    }

    fn found(&self, cx: &mut Cx, value: Value) -> Value {
        if let Some(events) = self.events {
            cx.emit(events, "lookup", |cx| format!("{} → {}", self.variable.name(), cx.describe(&value)));
        }
        value
    }

    fn assign(&self, cx: &mut Cx, value: Value) -> Result<Value, Suspended> {
        let (scope, name) = (cx.scope(), self.variable.name());
        let (bound, place, level) = self.find(&scope);
        if scope.covers_above(level).any(|cover| cover.overlay.protects(name)) {
            return cx.fail(ErrorKind::Type, format!("`{name}` cannot be assigned"));
        }
        let is_derived = self.variable.root().id() != self.variable.id();
        cx.assign(self.store, if is_derived { &self.variable } else { &bound }, &place, value)
    }
}

impl Compiler<'_> {
    fn lookup(&mut self, variable: &Variable) -> Rc<Lookup> {
        if let Some(border) = &mut self.border {
            border.mention(variable.root());
        }
        let table = &self.table;
        let (by_name, events) =
            (table.dynamic_scope, table.variables.filter(|_| self.is_traced && !variable.is_hidden()));
        let global = match variable.as_global() {
            Some(_) => variable.clone(),
            None if by_name => self.cx.global_named(variable.name(), self.unit.top, self.unit.names_forms),
            None => Variable::global(variable.name().clone(), None),
        };
        Rc::new(Lookup {
            variable: variable.clone(),
            key: variable.root().key(by_name),
            global,
            store: self.variable_store(),
            events,
            table: self.table.clone(),
        })
    }

    pub(super) fn scoped_reference(&mut self, variable: &Variable) -> Code {
        let lookup = self.lookup(variable);
        if self.is_literal || variable.reader().is_some() {
            return self.clause(lookup, |cx, lookup| lookup.read(cx));
        }
        self.clause(lookup, |cx, lookup| lookup.peek(cx).map_or_else(|| lookup.read(cx), Ok))
    }

    pub(super) fn scoped_assignment(&mut self, variable: &Variable, value: &Term) -> Result<Code> {
        let lookup = self.lookup(variable);
        self.after(value, lookup, |cx, lookup, value| lookup.assign(cx, value))
    }
}
