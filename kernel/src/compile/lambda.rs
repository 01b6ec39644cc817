//! Making procedures.

use super::{Compiler, Layout};
use crate::engine::{Closure, Procedure};
use crate::memory::address;
use crate::value::Repr;
use crate::{Allocation, Code, Cx, Lambda, Result, Value, Variable};
use std::mem::replace;
use std::rc::Rc;

/// The code that fetches one variable for a closure.
const CAPTURE_BYTES: usize = 64;

impl Cx {
    /// What the running closure has captured.
    #[inline(always)]
    pub(super) fn captures(&self) -> &[Value] {
        if let Repr::Closure(running) = &self.stack[self.base].0 { &running.captured } else { &[] }
    }

    #[inline(always)]
    pub(super) fn captured(&self, index: usize) -> Value {
        self.captures().get(index).cloned().unwrap_or_default()
    }
}

impl Compiler<'_> {
    /// `itself` is a variable that is sure to hold the very closure that is running.
    pub(super) fn lambda(&mut self, lambda: &Lambda, itself: Option<&Variable>) -> Result<Code> {
        let (name, count) = (self.defining.take(), lambda.parameters.len());
        let (body, captures) = if self.uses_maps { self.scoped_body(lambda)? } else { self.flat_body(lambda, itself)? };
        let (exactly, arity) = if lambda.has_rest { (usize::MAX, (count - 1..).into()) } else { (count, count.into()) };
        let needs_closure = itself.is_some() || !captures.is_empty();
        let _source = self.cx.sources.get(&self.span.source).cloned();
        let procedure =
            Rc::new(Procedure { body, exactly, arity, needs_closure, name, maker: address(&self.table), _source });
        // Nested procedures can capture far more than their text is long.
        let counted = Allocation::new(captures.len() * CAPTURE_BYTES);
        self.cx.make_room(0).map_err(|error| error.at(self.span))?;
        Ok(Code::of((procedure, captures, counted), |cx, (procedure, captures, _)| {
            let captured = captures.iter().map(|capture| cx.eval(capture).unwrap_or_default()).collect();
            Ok(Closure::value(procedure.clone(), captured))
        }))
    }

    /// The closure copies the variables that the body uses.
    fn flat_body(&mut self, lambda: &Lambda, itself: Option<&Variable>) -> Result<(Code, Vec<Code>)> {
        self.enclosing.push(replace(&mut self.procedure, Layout::new()));
        self.procedure.slots.extend(itself.map(|itself| (itself.id(), 0)));
        let body = self.entering(&lambda.parameters, false, |compiler| compiler.term(&lambda.body, true));
        let inner = replace(&mut self.procedure, self.enclosing.pop().unwrap_or_else(Layout::new));
        Ok((body?, inner.captures.iter().map(|variable| self.slot(variable)).collect::<Result<_>>()?))
    }

    /// The closure keeps the whole scope, or under dynamic scope uses its caller's.
    fn scoped_body(&mut self, lambda: &Lambda) -> Result<(Code, Vec<Code>)> {
        let extend = self.extend(&lambda.parameters, false);
        let body = self.in_new_scope(|compiler| compiler.term(&lambda.body, true))?;
        let (is_dynamic, sees) = (self.table.dynamic_scope && !lambda.is_lexical, lambda.sees.clone());
        let captures = if is_dynamic && sees.is_none() { Vec::new() } else { vec![Code(crate::engine::Op::Local(0))] };
        let enter = Code::of((extend, body, sees), move |cx, (extend, body, sees)| {
            let scope_in = |value: &Value| value.as_scope().map(|scope| (**scope).clone()).unwrap_or_default();
            let mut scope = if is_dynamic { scope_in(&cx.callers) } else { scope_in(&cx.captured(0)) };
            if let Some(variable) = sees.as_ref().filter(|_| is_dynamic)
                && let Some(binding) = scope_in(&cx.captured(0)).binding(variable.key(true))
            {
                scope.bind(variable, binding.value.clone(), true);
            }
            extend.run(cx, scope, body)
        });
        Ok((enter, captures))
    }
}
