//! Hash codes that agree with `equal?` and with `eqv?`.

use crate::number::Number;
use crate::number::complex::Complex;
use crate::work::{Pace, paced};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};
use rustc_hash::FxHasher;
use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

/// Only so many parts of a key count, so that a circular one has a code too.
const MOST_PARTS: usize = 256;

pub(super) fn extend(ext: &mut Extension) {
    ext.primitive(Primitive::new("%hash-of-parts", 1, |cx, args| of_parts(cx, &args[0])));
    ext.primitive(Primitive::new("%hash-of-identity", 1, |cx, args| {
        let mut hasher = FxHasher::default();
        if !add_atom(cx, &mut hasher, &args[0])? {
            args[0].identity().hash(&mut hasher);
        }
        Ok(code(&hasher))
    }));
}

fn code(hasher: &FxHasher) -> Value {
    ((hasher.finish() >> 2) as i64).into()
}

fn of_parts(cx: &mut Cx, key: &Value) -> Comp {
    let (mut hasher, mut waiting) = (FxHasher::default(), VecDeque::new());
    let (mut next, mut room) = (Some(key.clone()), MOST_PARTS);
    while let Some(part) = next {
        let before = waiting.len();
        if let Some(text) = part.as_text() {
            paced(cx, text.chars(), |characters| characters.for_each(|c| c.hash(&mut hasher)))?;
        } else if let Some(vector) = part.as_vector() {
            vector.len().hash(&mut hasher);
            waiting.extend(vector.iter().take(room));
        } else if part.is_pair() {
            hasher.write_u8(1);
            waiting.extend([part.car(), part.cdr()].into_iter().flatten().take(room));
        } else if !add_atom(cx, &mut hasher, &part)? {
            add_opaque(cx, &mut hasher, &part)?;
        }
        room -= waiting.len() - before;
        next = waiting.pop_front();
    }
    Ok(code(&hasher))
}

/// What is equal only to itself goes by its address, and a row of plain data, such as a bytevector, by its slots.
fn add_opaque(cx: &mut Cx, hasher: &mut FxHasher, value: &Value) -> Result<(), Suspended> {
    match value.as_object() {
        Some(object) if !matches!(object.equals(value), dobos_kernel::Equality::Identity) => {
            let mut pace = Pace::default();
            for slot in (0..).map_while(|index| object.slot(index)) {
                pace.step(cx)?;
                slot.as_int().hash(hasher);
            }
        }
        _ => value.identity().hash(hasher),
    }
    Ok(())
}

/// Whether `value` is a number, a symbol or a constant, whose code does not depend on an address.
fn add_atom(cx: &mut Cx, hasher: &mut FxHasher, value: &Value) -> Result<bool, Suspended> {
    if let Some(symbol) = value.as_symbol() {
        crate::work::spend_on(cx, symbol.as_str().len())?;
        symbol.as_str().hash(hasher);
    } else if let Some(Complex { re, im }) = Complex::of(value) {
        for part in [re, im] {
            crate::work::spend_on(cx, (part.bits() / 64) as usize)?;
            match part {
                Number::Int(n) => n.hash(hasher),
                Number::Big(n) => n.hash(hasher),
                Number::Ratio(r) => [r.numer(), r.denom()].hash(hasher),
                Number::Float(x) => (!x.is_nan()).then(|| x.to_bits()).hash(hasher),
            }
        }
    } else if value.identity().is_none() || value.as_object().is_some_and(|object| object.is_same(value)) {
        (value.as_char(), value.as_bool()).hash(hasher);
    } else {
        return Ok(false);
    }
    Ok(true)
}
