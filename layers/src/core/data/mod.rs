//! `data`: quotation, symbols, lists, tuples and strings.

mod notation;

use crate::arguments::{chain, range};
use crate::number::{Number, is_integer, is_number};
use crate::pairs::length;
use crate::scheme::sequence::is_string;
use dobos_kernel::{Comp, Cx, ErrorKind, Extension, Layer, Primitive, Symbol, Text, Value};

/// The layer `data`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Data;

impl Layer for Data {
    fn name(&self) -> &str {
        "data"
    }

    fn summary(&self) -> &str {
        "quote, symbols, pairs, lists, tuples and string operations"
    }

    fn extend(&self, ext: &mut Extension) {
        ext.form("(quote datum)", |p, form| form.exactly().map(|[datum]| p.quote(datum)));
        lists(ext);
        strings(ext);
        predicates(ext);
        notation::extend(ext);
    }
}

fn lists(ext: &mut Extension) {
    let cons = |a: &Value, b: &Value| Value::cons(a.clone(), b.clone());
    ext.primitive(
        Primitive::new("(cons a b)", 2, move |_, args| Ok(cons(&args[0], &args[1])))
            .quick2(move |a, b| Some(cons(a, b))),
    );
    ext.primitive(
        Primitive::new("(car pair)", 1, |cx, args| cx.expect("a pair", &args[0], Value::car)).quick1(Value::car),
    );
    ext.primitive(
        Primitive::new("(cdr pair)", 1, |cx, args| cx.expect("a pair", &args[0], Value::cdr)).quick1(Value::cdr),
    );
    ext.primitive(Primitive::new("(list e ...)", 0.., |_, args| Ok(Value::list(args.iter().cloned()))));
    ext.primitive(Primitive::new("(tuple e ...)", 0.., |_, args| Ok(Value::vector(args.iter().cloned()))));

    let item = |tuple: &Value, n: &Value| tuple.as_vector()?.get(usize::try_from(n.as_int()?).ok()?.checked_sub(1)?);
    let tuple_ref = move |cx: &mut Cx, args: &[Value]| {
        cx.expect("a tuple", &args[0], Value::as_vector)?;
        let missing = |cx: &mut Cx| {
            cx.fail(ErrorKind::Type, format!("{} has no item {}", cx.glimpse(&args[0]), cx.glimpse(&args[1])))
        };
        item(&args[0], &args[1]).map_or_else(|| missing(cx), Ok)
    };
    ext.primitive(Primitive::new("(tuple-ref tuple n)", 2, tuple_ref).quick2(item));
}

fn texts<'a>(cx: &mut Cx, args: &'a [Value]) -> Result<Vec<&'a Text>, dobos_kernel::Suspended> {
    args.iter().map(|argument| cx.expect("a string", argument, Value::as_text)).collect()
}

fn strings(ext: &mut Extension) {
    ext.primitive(Primitive::new("(string-append s ...)", 0.., |cx, args| {
        let texts = texts(cx, args)?;
        let length: usize = texts.iter().map(|text| text.len()).sum();
        cx.reserve(length * size_of::<char>())?;
        let mut characters = Vec::with_capacity(length);
        texts.iter().for_each(|text| characters.extend(text.chars()));
        Ok(Value::text(characters))
    }));
    ext.primitive(Primitive::new("(string-length s)", 1, |cx, args| Ok((texts(cx, args)?[0].len() as i64).into())));
    ext.primitive(Primitive::new("(substring s start end)", 3, substring));
    ext.primitive(chain("(string=? s ...)", "a string", is_string, |a, b| a.as_text() == b.as_text()));
    ext.primitive(chain("(string<? s ...)", "a string", is_string, |a, b| a.as_text() < b.as_text()));
    ext.primitive(Primitive::new("(string->symbol s)", 1, |cx, args| {
        Ok(Symbol::new(&texts(cx, args)?[0].to_string()).into())
    }));
    ext.primitive(Primitive::new("(symbol->string symbol)", 1, |cx, args| {
        Ok(cx.expect("a symbol", &args[0], Value::as_symbol)?.as_str().into())
    }));
    ext.primitive(Primitive::new("(number->string n)", 1, |cx, args| {
        Number::expect(cx, &args[0]).and_then(|_| cx.show(&args[0])).map(Value::from)
    }));
}

fn substring(cx: &mut Cx, args: &[Value]) -> Comp {
    let text = cx.expect("a string", &args[0], Value::as_text)?;
    range(cx, &args[1..], text.len()).map(|part| Value::text(part.filter_map(|index| text.get(index))))
}

fn predicates(ext: &mut Extension) {
    ext.primitive(
        Primitive::new("(eq? a b)", 2, |_, args| Ok(args[0].is(&args[1]).into())).quick2(|a, b| Some(a.is(b).into())),
    );
    ext.primitive(Primitive::predicate("(null? e)", Value::is_nil));
    ext.primitive(Primitive::predicate("(pair? e)", Value::is_pair));
    ext.primitive(Primitive::predicate("(symbol? e)", |e| e.as_symbol().is_some()));
    type Test = fn(&Value) -> bool;
    let rarer: [(&str, Test); 10] = [
        ("(list? e)", |e| length(e).is_some()),
        ("(tuple? e)", |e| e.as_vector().is_some()),
        ("(string? e)", is_string),
        ("(boolean? e)", |e| e.as_bool().is_some()),
        ("(number? e)", is_number),
        ("(integer? e)", is_integer),
        ("(void? e)", Value::is_void),
        ("(procedure? e)", Value::is_procedure),
        ("(box? e)", |e| e.as_location().is_some()),
        ("(continuation? e)", Value::is_continuation),
    ];
    rarer.into_iter().for_each(|(usage, test)| ext.primitive(Primitive::predicate(usage, test)));
}
