//! `calls=name` and `calls=need`: functions that take their operands unevaluated.

use dobos_kernel::{
    Comp, Context, Cx, ErrorKind, Extension, Handle, Lambda, Location, Object, Operands, Primitive, Printer,
};
use dobos_kernel::{Store, Term, Trace, Tracer, Value, Variable};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub(super) enum Calls {
    Value,
    Name,
    /// The context lists the operands that are being evaluated, so a jump out of one takes it off the list.
    Need(Context),
}

impl Calls {
    pub(super) fn of(ext: &mut Extension) -> Self {
        match ext.option("calls") {
            "name" => Self::Name,
            "need" => Self::Need(ext.context("operands under way")),
            _ => Self::Value,
        }
    }

    pub(super) fn parameter(self, parameter: Variable) -> Variable {
        match self {
            Self::Value => parameter,
            _ => parameter
                .read_with(move |cx, held| held.handle().map_or(Ok(held.clone()), |thunk| self.force(cx, &thunk))),
        }
    }

    pub(super) fn function(self, lambda: Lambda) -> Term {
        if let Self::Value = self {
            return Term::new(lambda);
        }
        Term::operate(
            Primitive::new("lambda", 1, |_, args| Ok(Value::object(Delaying(args[0].clone())))),
            vec![Term::new(lambda)],
        )
    }

    fn force(self, cx: &mut Cx, thunk: &Handle<Thunk>) -> Comp {
        let Self::Need(under_way) = self else { return cx.apply(thunk.held.get(), []) };
        let outer = cx.context(under_way);
        let is_inside = || {
            std::iter::successors(Some(outer.clone()), Value::cdr)
                .filter_map(|list| list.car())
                .any(|other| other.is(thunk.as_value()))
        };
        match thunk.progress.get() {
            Progress::Finished => return Ok(thunk.held.get()),
            Progress::Started if is_inside() => return cx.fail(ErrorKind::Cycle, "this operand needs its own value"),
            _ => thunk.progress.set(Progress::Started),
        }
        let evaluate = |cx: &mut Cx| {
            cx.with_context(under_way, Value::cons(thunk.clone().into(), outer), |cx| cx.apply(thunk.held.get(), []))
        };
        cx.bind(evaluate, thunk, |cx, thunk, value| {
            thunk.progress.set(Progress::Finished);
            cx.write(Store::PERMANENT, &thunk.held, value.clone());
            Ok(value)
        })
    }
}

/// A function that delays its operands.
struct Delaying(Value);

impl Trace for Delaying {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Object for Delaying {
    fn show(&self, out: &mut Printer) {
        out.value(self.0.clone());
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        Some(cx.apply(self.0.clone(), arguments.iter().cloned()))
    }

    fn intercept(&self, cx: &mut Cx, _: &Value, operands: &Operands) -> Option<Comp> {
        let thunk =
            |delayed| Value::object(Thunk { held: Location::new(delayed), progress: Cell::new(Progress::Waiting) });
        let thunks = operands.delayed(cx).into_iter().map(thunk).collect();
        Some(operands.call(cx, self.0.clone(), thunks))
    }
}

struct Thunk {
    /// The delayed operand or, once it is finished, its value.
    held: Location,
    progress: Cell<Progress>,
}

#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    Started,
    Finished,
}

impl Trace for Thunk {
    fn trace(&self, tracer: &mut Tracer) {
        self.held.trace(tracer);
    }
}

impl Object for Thunk {
    fn show(&self, out: &mut Printer) {
        out.value(self.held.get());
    }
}
