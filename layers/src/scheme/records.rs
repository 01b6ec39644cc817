//! `records`: `define-record-type`.

use crate::scheme::rewriting::{quoted, temporary};
use dobos_kernel::{Comp, Cx, Extension, Form, Handle, Layer, Object, Primitive, Printer, Result, Store};
use dobos_kernel::{Symbol, Syntax, Trace, Tracer, Value};
use std::rc::Rc;

/// The layer `records`. It has no transformer; fields are in the store of `heap`.
#[derive(Clone, Copy, Debug)]
pub struct Records;

impl Layer for Records {
    fn name(&self) -> &str {
        "records"
    }

    fn summary(&self) -> &str {
        "define-record-type: new types with named fields"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data", "heap"]
    }

    fn extend(&self, ext: &mut Extension) {
        let heap = ext.store("heap");
        ext.rewrite("(define-record-type name (make field ...) is? (field get [set!]) ...)", move |_, form| {
            definitions(form, heap)
        });
        ext.primitive(Primitive::new("%record-type", 1, |cx, args| {
            let name = cx.expect("a symbol", &args[0], Value::as_symbol)?.as_str();
            Ok(Value::object(Type(Symbol::new(name.trim_start_matches('<').trim_end_matches('>')))))
        }));
        ext.primitive(Primitive::new("%record-procedure", 2, specialise));
    }
}

struct Type(Symbol);

struct Record {
    of: Handle<Type>,
    /// A vector, so that a store can write it.
    fields: Value,
}

/// What one of a type's procedures does.
#[derive(Clone)]
enum Role {
    /// For each field, the argument that fills it; and how many arguments there are.
    Make(Rc<[Option<usize>]>, usize),
    Recognise,
    Get(usize),
    Set(usize, Store),
}

struct Procedure {
    name: Symbol,
    role: Role,
    of: Option<Handle<Type>>,
}

fn definitions(form: &Form<'_>, heap: Store) -> Result<Syntax> {
    let ([name, maker, recogniser, fields @ ..], span) = (form.operands(), form.span()) else {
        return Err(form.malformed());
    };
    let (mut places, mut roles) = (rustc_hash::FxHashMap::default(), vec![(recogniser, Role::Recognise)]);
    for (index, field) in fields.iter().enumerate() {
        let Some([name, procedures @ ..]) = field.as_list().filter(|parts| parts.len() <= 3) else {
            return Err(field.error("a field is (name get) or (name get set!)"));
        };
        if places.insert(name.expect_identifier()?, index).is_some() {
            return Err(name.error(format!("the field `{name:?}` is there twice")));
        }
        roles.extend(procedures.iter().zip([Role::Get(index), Role::Set(index, heap)]));
    }
    let (maker, given) = maker.expect_list()?.split_first().ok_or_else(|| form.malformed())?;
    let mut sources = vec![None; fields.len()];
    for (argument, field) in given.iter().enumerate() {
        let index = places.remove(field.expect_identifier()?);
        sources[index.ok_or_else(|| field.error(format!("`{field:?}` is no field that is still to fill")))?] =
            Some(argument);
    }
    roles.push((maker, Role::Make(sources.into(), given.len())));

    // The type's own name may be that of a procedure too.
    let own = temporary(span, "type");
    let define = |name: &Syntax, value| Syntax::form(span, "define", [name.clone(), value]);
    name.expect_identifier()?;
    let mut forms = vec![define(&own, Syntax::form(span, "%record-type", [quoted(name)])), define(name, own.clone())];
    for (name, role) in roles {
        let blank = Value::object(Procedure { name: name.expect_identifier()?.symbol().clone(), role, of: None });
        forms.push(define(name, Syntax::form(span, "%record-procedure", [Syntax::literal(span, blank), own.clone()])));
    }
    Ok(Syntax::form(span, "begin", forms))
}

/// Each evaluation of a definition makes a new type, and so its own copy of each blank procedure.
fn specialise(cx: &mut Cx, args: &[Value]) -> Comp {
    let Procedure { name, role, .. } = cx.expect("a record's procedure", &args[0], Value::downcast)?;
    Ok(Value::object(Procedure { name: name.clone(), role: role.clone(), of: args[1].handle() }))
}

impl Procedure {
    fn run(&self, cx: &mut Cx, of: &Handle<Type>, arguments: &[Value]) -> Comp {
        let record = arguments.first().and_then(Value::downcast::<Record>);
        let fields = record.filter(|record| record.of.as_value().is(of.as_value())).map(|record| &record.fields);
        match (&self.role, arguments, fields) {
            (Role::Get(index), [_], Some(fields)) => {
                Ok(fields.as_vector().and_then(|all| all.get(*index)).unwrap_or_default())
            }
            (Role::Set(index, heap), [_, value], Some(fields)) => {
                cx.write_slot(*heap, fields, *index, value.clone());
                Ok(Value::VOID)
            }
            (Role::Recognise, [_], _) => Ok(fields.is_some().into()),
            (Role::Make(sources, count), ..) if *count == arguments.len() => {
                let fields = sources.iter().map(|source| source.map_or(Value::VOID, |at| arguments[at].clone()));
                Ok(Value::object(Record { of: of.clone(), fields: Value::vector(fields) }))
            }
            (Role::Get(_), [other], _) | (Role::Set(..), [other, _], _) => {
                cx.mismatch(&format!("a record of the type `{}`", of.0), other)
            }
            (Role::Make(_, count), ..) => cx.wrong_count(self.name.as_str(), *count, arguments.len()),
            (Role::Set(..), ..) => cx.wrong_count(self.name.as_str(), 2, arguments.len()),
            _ => cx.wrong_count(self.name.as_str(), 1, arguments.len()),
        }
    }
}

impl Trace for Type {}

impl Object for Type {
    fn show(&self, out: &mut Printer) {
        out.text(format!("#<record-type {}>", self.0));
    }
}

impl Trace for Record {
    fn trace(&self, tracer: &mut Tracer) {
        self.fields.trace(tracer);
    }
}

impl Object for Record {
    fn show(&self, out: &mut Printer) {
        out.text(out.notation().choose("#<", "<")).text(self.of.0.to_string());
        self.parts().into_iter().fold(out, |out, field| out.text(" ").value(field)).text(">");
    }

    fn parts(&self) -> Vec<Value> {
        self.fields.as_vector().map_or(Vec::new(), |fields| fields.iter().collect())
    }
}

impl Trace for Procedure {}

impl Object for Procedure {
    fn show(&self, out: &mut Printer) {
        out.opaque("procedure", "fun");
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        Some(self.run(cx, self.of.as_ref()?, arguments))
    }

    fn name(&self) -> Option<Symbol> {
        Some(self.name.clone())
    }
}
