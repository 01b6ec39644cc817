//! Refusing an operation that the order cannot lift.

use super::{Language, Layer};
use crate::{Comp, Control, Cx, Error, Failure};

impl Language {
    /// Why this order cannot lift `control`, if it cannot.
    pub(crate) fn refusal(&self, control: Control) -> Option<Error> {
        let effects = &self.0.rules.effects;
        let (level, name) = match control {
            Control::Catch => (effects.errors, "catch"),
            Control::Callcc => (effects.continuations, "callcc"),
            Control::Operation(operation) => (Some(operation.level), operation.name),
        };
        let Some(level) = level else {
            return Some(Error::language(format!("no transformer in this stack has `{name}`")));
        };
        let (own, obstacle) = (effects.owners[level].0, effects.owners[self.0.rules.tower.obstacle(level)?].0);
        let mut order: Vec<&str> = self.stack().layers().map(Layer::name).collect();
        let (name, owner, blocker) = (effects.keyword(level).unwrap_or(name), order[own], order[obstacle]);
        order[own..=obstacle].rotate_left(1);
        let order = order.join("+");
        Some(Error::language(format!(
            "`{name}` cannot be lifted through `{blocker}`; put `{blocker}` before `{owner}`: {order}"
        )))
    }
}

impl Cx {
    #[cold]
    pub(crate) fn refuse(&mut self, control: Control) -> Comp {
        let refusal = self.language.refusal(control);
        self.raise(refusal.map_or_else(Failure::misuse, Failure::from))
    }
}
