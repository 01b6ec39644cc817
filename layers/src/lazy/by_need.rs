//! Variables that are bound to cells, and the functions that bind them so.

use super::{Cell, Cells, Label, Mark};
use crate::expressions::strict;
use crate::traced::traced;
use dobos_kernel::{Comp, Cx, Lambda, Location, Object, Operands, Parser, Printer, Result, Symbol, Syntax, Term};
use dobos_kernel::{Value, Variable};

impl Cells {
    /// `variable`, as one that is bound to a [delayed](Cells::delayed) cell, and forces it when it is read.
    pub fn variable(self, variable: Variable, label: Label) -> Variable {
        variable.read_only().read_with(move |cx, cell| {
            let held = cell.as_location().map(Location::get).unwrap_or_default();
            match held.downcast() {
                None => Ok(held),
                Some(Mark::Delayed(label, procedure)) => {
                    self.fill(cx, Cell::new(&cell, 0), label, "used", |cx| cx.apply(procedure.clone(), []))
                }
                Some(_) => self.cycle(cx, &Cell::new(&cell, 0), &label),
            }
        })
    }

    /// The term that gives a waiting cell for `term`.
    pub fn delayed(self, label: Label, term: Term) -> Term {
        let procedure = Term::new(Lambda::new(Vec::new(), term).lexical());
        strict([procedure], move |cx, args| Ok(self.cell_for(cx, label.clone(), args[0].clone())))
    }

    fn cell_for(self, cx: &mut Cx, label: Label, procedure: Value) -> Value {
        cx.alloc(self.heap, Value::object(Mark::Delayed(label, procedure))).into()
    }

    /// The term that gives a function whose `parameter`, a [variable](Cells::variable), gets a cell for the operand.
    pub(crate) fn function(self, op: &'static str, parameter: Variable, body: Term) -> Term {
        let name = parameter.name().clone();
        strict([Term::new(Lambda::new(vec![parameter], body).lexical())], move |cx, args| {
            cx.emit(self.events, op, |_| name.to_string());
            Ok(Value::object(ByNeed { procedure: args[0].clone(), parameter: name.clone(), cells: self }))
        })
    }

    /// Parse `(keyword x body)` as such a [function](Cells::function).
    pub(crate) fn parse_function(
        self,
        p: &mut Parser<'_>,
        op: &'static str,
        [name, body]: &[Syntax; 2],
    ) -> Result<Term> {
        p.scope(|p| {
            let parameter = self.variable(p.declare(name)?, Label::of(name)?);
            Ok(self.function(op, parameter, p.term(body)?))
        })
    }
}

struct ByNeed {
    procedure: Value,
    parameter: Symbol,
    cells: Cells,
}

traced!(ByNeed: procedure);

impl Object for ByNeed {
    fn show(&self, out: &mut Printer) {
        out.value(self.procedure.clone());
    }

    fn is_procedure(&self) -> bool {
        true
    }

    /// The cell of an operand is placed at the call.
    fn intercept(&self, cx: &mut Cx, _: &Value, operands: &Operands) -> Option<Comp> {
        let label = Label { name: self.parameter.clone(), span: cx.span() };
        let delayed = operands.delayed(cx).into_iter();
        let cells = delayed.map(|operand| self.cells.cell_for(cx, label.clone(), operand)).collect();
        Some(operands.call(cx, self.procedure.clone(), cells))
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        Some(cx.apply(self.procedure.clone(), arguments.iter().map(|done| Location::new(done.clone()).into())))
    }
}
