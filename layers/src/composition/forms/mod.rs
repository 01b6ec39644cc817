//! `forms`: Lumpe's calculus λF, with sharing.

mod application;
mod form;
mod listing;
mod lookup;
mod notation;
mod search;

use crate::core::env::unzip;
use crate::expressions::strict;
use crate::names::{some_of, symbol};
use application::{Abstract, EmptyValue, Scoping};
use dobos_kernel::{Comp, Cx, Events, Extension, Handle, Layer, Parser, Primitive, Result, Store, Symbol, Syntax};
use dobos_kernel::{Suspended, Term, Value};
use form::Form;
use lookup::AmongForms;

/// The layer `forms`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Forms;

type Combine = fn(Handle<Form>, Handle<Form>) -> Form;

struct InContext(Term, Term);

impl Layer for Forms {
    fn name(&self) -> &str {
        "forms"
    }

    fn summary(&self) -> &str {
        "extensible records that are also scopes, and shared ones"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "heap"]
    }

    fn extend(&self, ext: &mut Extension) {
        let (heap, events) = (ext.store("heap"), ext.events());
        ext.lookup_rule(AmongForms { empty: Form::empty(events).into() });
        building(ext, heap, events);
        observing(ext, events);
        notation::extend(ext);
    }
}

fn building(ext: &mut Extension, heap: Store, events: Events) {
    ext.form("(form (l e) ...)", move |p, form| {
        let (labels, values) = bindings(p, form.operands())?;
        Ok(strict(values, move |cx, values| {
            if !labels.is_empty() {
                cx.emit(events, "bind", |_| some_of(&labels));
            }
            Ok(Form::empty(events).bound(labels.iter().zip(values)).into())
        }))
    });
    ext.form("(form-bind F (l e) ...)", move |p, form| {
        let (base, rest) = form.operands().split_first().ok_or_else(|| form.malformed())?;
        let (base, (labels, values)) = (checked(p, base)?, bindings(p, rest)?);
        Ok(labels.into_iter().zip(values).fold(base, |base, (label, value)| {
            strict([base, value], move |cx, args| {
                cx.emit(events, "bind", |cx| format!("{label} = {}", cx.glimpse(&args[1])));
                update(cx, heap, &args[0], |base| Form::over(base).bound([(&label, &args[1])]))
            })
        }))
    });
    let combinations: [(_, _, Combine); 2] =
        [("(form-extend F G)", "extend", Form::extended), ("(form-restrict F G)", "restrict", Form::restricted)];
    for (usage, op, combine) in combinations {
        ext.form(usage, move |p, form| {
            let [left, right] = form.exactly()?;
            Ok(strict([checked(p, left)?, checked(p, right)?], move |cx, args| {
                let right = expect(cx, &args[1])?;
                cx.emit(events, op, |cx| format!("{} by {}", cx.glimpse(&args[0]), cx.glimpse(&args[1])));
                update(cx, heap, &args[0], |left| combine(left, right))
            }))
        });
    }
    ext.form("(form-share F)", move |p, form| {
        Ok(strict([checked(p, &form.exactly::<1>()?[0])?], move |cx, args| {
            cx.emit(events, "share", |cx| cx.glimpse(&args[0]));
            Ok(Form::shared(cx.alloc(heap, args[0].clone()), events).into())
        }))
    });
}

fn observing(ext: &mut Extension, events: Events) {
    let observer = move |observe: fn(&mut Cx, Events, &Value, &Symbol) -> Comp| {
        move |p: &mut Parser<'_>, form: &dobos_kernel::Form<'_>| {
            let [owner, label] = form.exactly()?;
            let label = symbol(label)?;
            Ok(strict([p.term(owner)?], move |cx, args| observe(cx, events, &args[0], &label)))
        }
    };
    ext.form("(form-ref M l)", observer(project));
    ext.form("(form-deref F l)", observer(dereference));
    ext.form("(%form-select M l)", observer(select));

    ext.form("(form-context M F)", |p, form| {
        let [body, context] = form.exactly()?;
        Ok(Term::new(InContext(p.term(body)?, checked(p, context)?)))
    });
    ext.meaning(move |c, InContext(body, context)| {
        let body = c.overlaid(|c| c.tail(body))?;
        c.after(context, body, move |cx, body, context| {
            cx.emit(events, "context", |cx| cx.glimpse(&context));
            let context = expect(cx, &context)?;
            cx.overlay(body, Scoping::context(context))
        })
    });
    ext.form("(abstract a)", |_, form| Ok(Term::constant(Abstract::named(symbol(&form.exactly::<1>()?[0])?))));
}

fn project(cx: &mut Cx, events: Events, owner: &Value, label: &Symbol) -> Comp {
    cx.emit(events, "project", |_| label.to_string());
    let found = owner.downcast::<Form>().map_or(Ok(None), |form| form.find(cx, label))?;
    Ok(found.filter(|found| found.downcast::<Form>().is_none()).unwrap_or_else(EmptyValue::value))
}

fn dereference(cx: &mut Cx, events: Events, owner: &Value, label: &Symbol) -> Comp {
    cx.emit(events, "deref", |_| label.to_string());
    let found = owner.downcast::<Form>().map_or(Ok(None), |form| form.find(cx, label))?;
    Ok(found.filter(|found| found.downcast::<Form>().is_some()).unwrap_or_else(|| Form::empty(events).into()))
}

/// Infix `M.l`: whatever has members answers for itself.
fn select(cx: &mut Cx, events: Events, owner: &Value, label: &Symbol) -> Comp {
    let member = owner.as_object().and_then(|object| object.member(cx, owner, &label.clone().into()));
    member.unwrap_or_else(|| project(cx, events, owner, label))
}

/// What `build` makes of `form`; but a shared form stays itself, and holds what `build` makes of its contents.
fn update(cx: &mut Cx, heap: Store, form: &Value, build: impl FnOnce(Handle<Form>) -> Form) -> Comp {
    let form = expect(cx, form)?;
    let Some(location) = form.location() else { return Ok(build(form).into()) };
    let contents = expect(cx, &location.get())?;
    cx.write(heap, location, build(contents).into());
    Ok(form.into())
}

fn expect(cx: &mut Cx, value: &Value) -> Result<Handle<Form>, Suspended> {
    cx.expect("a form", value, Value::handle)
}

/// An operand that must be a form, which is checked before the next is evaluated.
fn checked(p: &mut Parser<'_>, operand: &Syntax) -> Result<Term> {
    let as_form = |value: &Value| value.downcast::<Form>().map(|_| value.clone());
    let check = Primitive::new("form", 1, move |cx, args| cx.expect("a form", &args[0], as_form)).quick1(as_form);
    Ok(Term::operate(check, vec![p.term(operand)?]).or_at(operand.span()))
}

fn bindings(p: &mut Parser<'_>, bindings: &[Syntax]) -> Result<(Vec<Symbol>, Vec<Term>)> {
    let (labels, values) = unzip(bindings)?;
    Ok((labels.iter().map(symbol).collect::<Result<_>>()?, p.terms(&values)?))
}
