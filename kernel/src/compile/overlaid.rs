//! Code in which any name may be hidden at run time. It keeps its variables in a map, even where the code around it
//! has slots.

use super::Compiler;
use crate::engine::Scope;
use crate::{Code, Comp, Cx, Overlay, Result, Trace, Variable};
use rustc_hash::FxHashSet;
use std::mem::replace;
use std::rc::Rc;

/// Code that waits for an [`Overlay`]; run it with [`Cx::overlay`].
#[derive(Clone)]
pub struct Overlaid {
    code: Code,
    /// If the code around it has slots: the variables that it takes from there.
    imports: Option<Rc<[(Variable, Code)]>>,
}

impl Trace for Overlaid {}

/// Where slots end and a map begins.
#[derive(Default)]
pub(super) struct Border {
    known: FxHashSet<usize>,
    imports: Vec<Variable>,
}

impl Border {
    pub(super) fn declare(&mut self, variables: &[Variable]) {
        self.known.extend(variables.iter().map(Variable::id));
    }

    pub(super) fn mention(&mut self, variable: &Variable) {
        if variable.as_global().is_none() && self.known.insert(variable.id()) {
            self.imports.push(variable.clone());
        }
    }
}

impl Compiler<'_> {
    /// What `compile` gives where any name may be hidden by an [`Overlay`].
    pub fn overlaid(&mut self, compile: impl FnOnce(&mut Self) -> Result<Code>) -> Result<Overlaid> {
        let outer = (replace(&mut self.is_open, true), replace(&mut self.uses_maps, true));
        if !outer.1 {
            self.border = Some(Border::default());
        }
        let code = self.in_new_scope(compile);
        (self.is_open, self.uses_maps) = outer;
        let imports = self.border.take_if(|_| !outer.1).map(|border| {
            border
                .imports
                .into_iter()
                .map(|variable| Ok((variable.clone(), self.slot(&variable)?)))
                .collect::<Result<_>>()
        });
        Ok(Overlaid { code: code?, imports: imports.transpose()? })
    }
}

impl Cx {
    /// Run `overlaid`'s code with `overlay` over the present scope.
    pub fn overlay(&mut self, overlaid: &Overlaid, overlay: impl Overlay) -> Comp {
        let mut scope = if overlaid.imports.is_some() { Scope::default() } else { (*self.scope()).clone() };
        for (variable, slot) in overlaid.imports.iter().flat_map(|imports| imports.iter()) {
            scope.bind(variable, self.eval(slot)?, false);
        }
        self.activate([scope.covered(Box::new(overlay)).into()], 1, &overlaid.code)
    }
}
