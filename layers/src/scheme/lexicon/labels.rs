//! `#0=` and `#0#`. Syntax is a tree, so they are read as marks, and the knots are tied in the finished datum.

use crate::number::{COMPLEX_LAYER, numeral};
use crate::scheme::marks::{self, Mark};
use dobos_kernel::{Cx, Error, ErrorKind, Extension, Result, SexpReader, Store, Syntax, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

pub(super) fn extend(ext: &mut Extension) {
    for digit in 0..10 {
        ext.token(&format!("#{digit}"), move |reader| {
            read(reader, digit).map(|mark| Some(Syntax::literal(reader.span(), Value::object(mark))))
        });
    }
    if !ext.has(COMPLEX_LAYER) {
        ext.atom(|word| numeral::parse_complex_word(word).map(|_| refused_complex(word)));
    }
    ext.on_datum(tie);
    ext.reshape_program(marks::resolve);
}

fn refused_complex(word: &str) -> Value {
    let why = format!("is a complex number, which needs the layer `{COMPLEX_LAYER}`");
    Value::object(Mark::Refused { text: word.into(), why })
}

fn read(reader: &mut SexpReader<'_>, first_digit: u8) -> Result<Mark> {
    let rest = reader.rest();
    let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    reader.advance(digits.len() + 1);
    match (format!("{first_digit}{digits}").parse(), after.chars().next()) {
        (Ok(number), Some('=')) => {
            reader.datum().map(|written| Mark::Label { number, datum: written.to_value(), written })
        }
        (Ok(number), Some('#')) => Ok(Mark::Reference(number, OnceCell::new())),
        _ => Err(reader.error("a label is written like #0=, and used like #0#")),
    }
}

/// Put in the place of each mark what it stands for, from left to right.
fn tie(cx: &mut Cx, datum: Value) -> Result<Value> {
    let branches = |value: &Value| value.is_pair() || value.as_vector().is_some() || value.downcast::<Mark>().is_some();
    if !branches(&datum) {
        return Ok(datum);
    }
    let (root, mut labels, mut seen) = (Value::vector([datum]), FxHashMap::default(), FxHashSet::default());
    // Holding each mark keeps the addresses in `seen` from being used again.
    let (mut waiting, mut marks) = (vec![(root.clone(), 0)], Vec::new());
    while let Some((owner, index)) = waiting.pop() {
        let Some(mut part) = slot(&owner, index) else { continue };
        waiting.push((owner.clone(), index + 1));
        if part.downcast::<Mark>().is_some() {
            marks.push(part.clone());
            part = unmarked(part, &mut labels)?;
            cx.write_slot(Store::PERMANENT, &owner, index, part.clone());
        }
        if branches(&part) && seen.insert(part.identity()) {
            waiting.push((part, 0));
        }
    }
    Ok(slot(&root, 0).unwrap_or_default())
}

fn slot(owner: &Value, index: usize) -> Option<Value> {
    match (owner.as_vector(), index) {
        (Some(vector), _) => vector.get(index),
        (None, 0) => owner.car(),
        (None, 1) => owner.cdr(),
        _ => None,
    }
}

fn unmarked(mut value: Value, labels: &mut FxHashMap<u64, Value>) -> Result<Value> {
    let (mut names, wrong) = (Vec::new(), |message| Error::new(ErrorKind::Syntax, message));
    while let Some(mark) = value.downcast() {
        value = match mark {
            Mark::Label { number, datum, .. } => {
                names.push(*number);
                datum.clone()
            }
            Mark::Reference(number, link) => match labels.get(number).or(link.get()) {
                Some(labelled) => labelled.clone(),
                None => return Err(wrong(format!("`#{number}#` has no `#{number}=` before it"))),
            },
            Mark::Refused { text, why } => return Err(wrong(format!("{text:.40} {why}"))),
        };
    }
    labels.extend(names.into_iter().map(|label| (label, value.clone())));
    Ok(value)
}
