//! Numbers as text, in any radix.

use super::Plane;
use crate::number::complex::{Complex, Piece};
use crate::number::{Number, numeral, to_text};
use crate::text;
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};

pub(super) fn extend(ext: &mut Extension) {
    let Plane(has_complex) = Plane::of(ext);
    ext.atom(|word| numeral::parse_word(word).map(Value::from));
    ext.primitive(Primitive::new("(number->string x [radix])", 1..=2, format));
    ext.primitive(Primitive::new("(string->number string [radix])", 1..=2, move |cx, args| {
        let text = text::to_string(cx, &args[0])?;
        let radix = radix(cx, args)?;
        let number = numeral::parse_complex(cx, &text, radix)?.filter(|z| has_complex || z.is_real());
        Ok(number.map_or(false.into(), Value::from))
    }));
}

fn radix(cx: &mut Cx, args: &[Value]) -> Result<u32, Suspended> {
    let allowed = |radix: &Value| u32::try_from(radix.as_int()?).ok().filter(|radix| (2..=36).contains(radix));
    args.get(1).map_or(Ok(10), |radix| cx.expect("a radix from 2 to 36", radix, allowed))
}

fn format(cx: &mut Cx, args: &[Value]) -> Comp {
    let (z, radix) = (Complex::expect(cx, &args[0])?, radix(cx, args)?);
    // Only decimals have a point, so in another radix a float is written as the fraction that it equals.
    let has_fraction =
        radix != 10 && [&z.re, &z.im].iter().any(|part| matches!(part, Number::Float(x) if x.is_finite()));
    let mut text = String::from(if has_fraction { "#i" } else { "" });
    for piece in if z.is_real() { vec![Piece::Part(&z.re)] } else { z.pieces() } {
        match piece {
            Piece::Text(sign) => text.push_str(sign),
            Piece::Part(part) => text.push_str(&digits(cx, part, radix)?),
        }
    }
    text::from_str(cx, &text)
}

fn digits(cx: &mut Cx, number: &Number, radix: u32) -> Result<String, Suspended> {
    let is_short = matches!(number, Number::Int(_) | Number::Float(_));
    let exact = if radix == 10 && is_short { None } else { number.to_ratio() };
    match (exact, number) {
        (None, _) => cx.show(&number.clone().into()),
        (_, Number::Float(x)) if *x == 0.0 && x.is_sign_negative() => Ok("-0".into()),
        (Some(exact), _) => to_text(cx, &exact, radix),
    }
}
