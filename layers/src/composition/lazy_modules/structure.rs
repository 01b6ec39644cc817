//! Structures, and selecting from them.

use crate::expressions::{evaluate, expressions, strict};
use crate::lazy::{self, Cell, Cells, Fields, Label, State};
use crate::names::some_of;
use crate::traced::traced;
use dobos_kernel::{Comp, Cx, Equality, Handle, Object, Printer, Result, Term, Value, Variable};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) cells: Cells,
    pub(super) is_per_module: bool,
}

pub(super) struct Field {
    pub(super) label: Label,
    pub(super) is_module: bool,
    pub(super) term: Term,
}

/// What all structures from one expression share.
struct Layout {
    rules: Rules,
    fields: Fields,
    is_module: Vec<bool>,
}

pub(super) struct Structure {
    layout: Rc<Layout>,
    expressions: Value,
    /// A cell for the making of each field. That of a module field ends up holding a second cell, for its value.
    made: Value,
}

traced!(Structure: expressions, made);

impl Rules {
    /// The term that gives a new structure, which its fields call `itself`.
    pub(super) fn structure(self, itself: Variable, fields: Vec<Field>) -> Result<Term> {
        let (mut layout, mut terms) =
            (Layout { rules: self, fields: Fields::default(), is_module: Vec::new() }, Vec::new());
        for Field { label, is_module, term } in fields {
            layout.fields.add(label)?;
            layout.is_module.push(is_module);
            terms.push(term);
        }
        let layout = Rc::new(layout);
        Ok(strict([expressions(itself, terms)], move |cx, args| {
            cx.emit(self.cells.events, "structure", |_| some_of(layout.fields.names()));
            let made = lazy::row(cx, layout.fields.len(), std::iter::empty())?;
            Ok(Value::object(Structure { layout: layout.clone(), expressions: args[0].clone(), made }))
        }))
    }
}

/// Make all the fields, unless that has begun.
pub(super) fn start(cx: &mut Cx, this: &Handle<Structure>) -> Comp {
    let State::Waiting = lazy::state(&this.made, 0) else { return Ok(Value::VOID) };
    make(cx, this, 0..this.layout.fields.len(), None)
}

/// Make the unmade fields up to and including `last`, unless one of them is in the making.
fn make_up_to(cx: &mut Cx, this: &Handle<Structure>, last: usize) -> Comp {
    let first = this.first_unmade(last);
    let State::Waiting = lazy::state(&this.made, first) else { return Ok(Value::VOID) };
    make(cx, this, first..last + 1, Some(last))
}

fn make(cx: &mut Cx, this: &Handle<Structure>, fields: Range<usize>, wanted: Option<usize>) -> Comp {
    cx.fold(fields, Value::VOID, this, move |cx, this, index, _| {
        let (cells, cell) = (this.layout.rules.cells, Cell::new(&this.made, index));
        if this.layout.is_module[index] {
            let waiting = cx.alloc(cells.heap, lazy::waiting());
            cells.write(cx, &cell, waiting.into());
            return Ok(Value::VOID);
        }
        let why = match wanted {
            None => "its structure is started",
            Some(wanted) if wanted == index => "used",
            Some(_) => "a later field is used",
        };
        cells.fill(cx, cell, &this.layout.fields.labels[index], why, |cx| {
            evaluate(cx, &this.expressions, this.clone().into(), index)
        })
    })
}

impl Structure {
    /// Fields are made in order, so this is the first that is not, given that `index` is not.
    fn first_unmade(&self, index: usize) -> usize {
        let mut range = 0..index;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if lazy::state(&self.made, middle).is_done() { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    /// The value of a field that has had its chance to be made.
    fn field(&self, cx: &mut Cx, this: &Value, index: usize) -> Comp {
        let (cells, label) = (self.layout.rules.cells, &self.layout.fields.labels[index]);
        match lazy::state(&self.made, index) {
            State::Done(cell) if self.layout.is_module[index] => {
                cells.force(cx, Cell::new(&cell, 0), label, "used", |cx| {
                    evaluate(cx, &self.expressions, this.clone(), index)
                })
            }
            State::Done(value) => Ok(value),
            _ => cells.cycle(cx, &Cell::new(&self.made, self.first_unmade(index)), label),
        }
    }
}

fn select_unmade(cx: &mut Cx, this: Handle<Structure>, key: &Value, index: Option<usize>) -> Comp {
    let prepare = |cx: &mut Cx| match index {
        _ if this.layout.rules.is_per_module => start(cx, &this),
        Some(last) => make_up_to(cx, &this, last),
        None => Ok(Value::VOID),
    };
    cx.bind(prepare, &(this.clone(), key.clone()), move |cx, (this, key), _| match index {
        Some(index) => this.field(cx, this.as_value(), index),
        None => this.layout.fields.missing(cx, key),
    })
}

impl Object for Structure {
    fn show(&self, out: &mut Printer) {
        out.opaque("module", "module");
    }

    fn equals(&self, other: &Value) -> Equality {
        if other.downcast::<Self>().is_some() { Equality::Incomparable } else { Equality::Different }
    }

    fn member(&self, cx: &mut Cx, this: &Value, key: &Value) -> Option<Comp> {
        cx.emit(self.layout.rules.cells.events, "module-ref", |_| key.to_string());
        Some(match self.layout.fields.find(key) {
            Some(index) if lazy::state(&self.made, index).is_done() => self.field(cx, this, index),
            index => select_unmade(cx, this.handle()?, key, index),
        })
    }
}
