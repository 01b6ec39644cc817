//! Random numbers, from the seed that the host has given.

use crate::number::{Meter, Number, long};
use crate::powers::Powers;
use dobos_kernel::{Comp, Cx, Extension, Primitive, Value};
use num_bigint::{BigInt, Sign};
use num_traits::Signed;
use std::cell::RefCell;

struct Generator(RefCell<fastrand::Rng>);

pub(super) fn extend(ext: &mut Extension) {
    ext.primitive(Primitive::new("%random-below", 1, |cx, args| below(cx, &args[0])));
}

fn below(cx: &mut Cx, bound: &Value) -> Comp {
    let generator = cx.local(|cx| Generator(fastrand::Rng::with_seed(Powers::of(cx).seed()).into()));
    match Number::of(bound) {
        Some(Number::Int(n)) if n > 0 => Ok(generator.0.borrow_mut().i64(0..n).into()),
        Some(Number::Float(x)) if x > 0.0 && x.is_finite() => Ok((generator.0.borrow_mut().f64() * x).into()),
        Some(Number::Big(n)) if n.is_positive() => {
            // So many spare bits leave no bias that could be measured.
            let mut bytes = vec![0; (n.bits() / 8) as usize + 16];
            cx.pay(long::words(n.bits()))?;
            generator.0.borrow_mut().fill(&mut bytes);
            let (_, rest) = long::truncated(cx, &BigInt::from_bytes_le(Sign::Plus, &bytes), &n)?;
            Ok(Number::from(rest).into())
        }
        _ => cx.mismatch("a positive integer or float", bound),
    }
}
