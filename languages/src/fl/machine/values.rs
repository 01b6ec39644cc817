//! The machine's own kinds of value. None of them can close a cycle: that takes the store.

use super::substitution::Substitution;
use crate::fl::expr::Expr;
use dobos_kernel::{Equality, Object, Printer, Trace, Value};

/// `λp. e`, under a substitution.
pub(super) struct Function(pub(super) Expr, pub(super) Substitution);

/// `ℓ`.
pub(super) struct Reference(pub(super) usize);

/// `@ℓ`. It is no value, but a name can stand for it.
pub(super) struct Cell(pub(super) usize);

/// `{x = @ℓ, ...}`.
pub(super) struct Record {
    names: Vec<Expr>,
    pub(super) members: Substitution,
}

impl Record {
    pub(super) fn new(members: &[Expr], substitution: &Substitution) -> Self {
        let names: Vec<_> = members.iter().step_by(2).cloned().collect();
        let add = |members: Substitution, x| members.with(x, substitution.of(x).unwrap_or_default());
        Self { members: names.iter().fold(Substitution::default(), add), names }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&Expr, Value)> {
        self.names.iter().filter_map(|x| Some((x, self.members.of(x)?)))
    }
}

impl Trace for Function {}
impl Trace for Reference {}
impl Trace for Cell {}
impl Trace for Record {}

impl Object for Function {
    fn show(&self, out: &mut Printer) {
        out.opaque("procedure", "fun");
    }

    fn is_procedure(&self) -> bool {
        true
    }
}

impl Object for Reference {
    fn show(&self, out: &mut Printer) {
        out.opaque("box", "ref");
    }
}

impl Object for Cell {
    fn show(&self, out: &mut Printer) {
        out.text(format!("@ℓ{}", self.0 + 1));
    }
}

impl Object for Record {
    fn show(&self, out: &mut Printer) {
        out.opaque("module", "module");
    }

    fn equals(&self, other: &Value) -> Equality {
        if other.downcast::<Self>().is_some() { Equality::Incomparable } else { Equality::Different }
    }
}
