//! A layer from outside can use what the layers of dobos are written with.

use dobos::layers::lazy::{Cell, Cells, Label};
use dobos::layers::number::{self, Arithmetic};
use dobos::layers::{self, TraceableMap, members};
use dobos::{Catalog, Comp, Cx, ErrorKind, Extension, Interpreter, Layer, Object, Primitive, Printer, Symbol};
use dobos::{Trace, Tracer, Value};

#[derive(Clone)]
struct Tables;

/// Its one member is what a procedure gives for the table itself.
struct Table {
    cells: Cells,
    members: TraceableMap<Symbol, Cell>,
    procedure: Value,
}

impl Trace for Table {
    fn trace(&self, tracer: &mut Tracer) {
        self.members.trace(tracer);
        self.procedure.trace(tracer);
    }
}

impl Object for Table {
    fn show(&self, out: &mut Printer) {
        out.opaque("table", "table");
    }

    fn member(&self, cx: &mut Cx, this: &Value, key: &Value) -> Option<Comp> {
        let name = key.as_symbol()?;
        let Some(cell) = self.members.get(name) else {
            return Some(members::no_member(cx, key, self.members.entries().map(|(name, _)| name.as_str())));
        };
        let label = Label::new(name.clone(), cx.span());
        Some(self.cells.force(cx, cell.clone(), &label, "used", |cx| cx.apply(self.procedure.clone(), [this.clone()])))
    }
}

impl Layer for Tables {
    fn name(&self) -> &str {
        "tables"
    }

    fn needs(&self) -> &[&str] {
        &["heap"]
    }

    fn extend(&self, ext: &mut Extension) {
        members::extend(ext);
        let cells = Cells::of(ext);
        ext.primitive(Primitive::new("(table f)", 1, move |cx, args| {
            let mut members = TraceableMap::default();
            members.insert(Symbol::new("it"), cells.cell(cx));
            Ok(Value::object(Table { cells, members, procedure: args[0].clone() }))
        }));
        ext.primitive(Primitive::new("(third n)", 1, |cx, args| {
            let third = number::parse(cx, "1/3")?.unwrap();
            Arithmetic::Multiply.fold(cx, &[third, args[0].clone()])
        }));
    }
}

fn tables() -> Interpreter {
    Interpreter::new(&Catalog::default().add_layer(Tables).language("basic+env+functions+heap+modules+tables").unwrap())
        .unwrap()
}

#[test]
fn a_lazy_member_is_worked_out_once() {
    let mut tables = tables();
    let sum = tables.eval("(let ((t (table (lambda (t) (print 4))))) (+ (module-ref t it) (module-ref t it)))");
    assert_eq!(sum.unwrap().as_int(), Some(8));
    assert_eq!(tables.take_output(), "4\n");
    let cycle = tables.eval("(module-ref (table (lambda (t) (module-ref t it))) it)");
    assert_eq!(cycle.unwrap_err().kind(), ErrorKind::Cycle);
    assert_eq!(tables.eval("(module-ref (table +) other)").unwrap_err().kind(), ErrorKind::Unbound);
}

#[test]
fn numbers_are_of_any_size() {
    let third = tables().eval("(third 100000000000000000000)").unwrap();
    assert_eq!(third.to_string(), "100000000000000000000/3");
    assert!(number::is_number(&third) && !number::is_integer(&third));
    assert_eq!(number::to_float(&third), Some(1e20 / 3.0));
}

#[test]
fn a_layer_with_two_names_is_one_type_and_one_value() {
    let (data, store): (layers::DataLayer, layers::StoreLayer) = (layers::Data, layers::Store);
    assert_eq!((data.name(), store.name()), ("data", "store"));
}
