//! Numbers as text, in any radix.

use crate::number::{Number, numeral, reserve_bits};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};

pub(super) fn extend(ext: &mut Extension) {
    ext.atom(|word| numeral::parse(word, 10).map(Value::from));
    ext.primitive(Primitive::new("(number->string x [radix])", 1..=2, format));
    ext.primitive(Primitive::new("(string->number string [radix])", 1..=2, |cx, args| {
        let (text, radix) = (cx.expect("a string", &args[0], Value::as_text)?, radix(cx, args)?);
        reserve_bits(cx, text.chars().filter(|c| c.is_digit(radix)).count() as u64 * u64::from(radix.ilog2()))?;
        Ok(numeral::parse(&text.to_string(), radix).map_or(false.into(), Value::from))
    }));
}

fn radix(cx: &mut Cx, args: &[Value]) -> Result<u32, Suspended> {
    let allowed = |radix: &Value| u32::try_from(radix.as_int()?).ok().filter(|radix| (2..=36).contains(radix));
    args.get(1).map_or(Ok(10), |radix| cx.expect("a radix from 2 to 36", radix, allowed))
}

fn format(cx: &mut Cx, args: &[Value]) -> Comp {
    let (number, radix) = (Number::expect(cx, &args[0])?, radix(cx, args)?);
    let Some(exact) = (radix != 10).then(|| number.to_ratio()).flatten() else {
        return cx.show(&args[0]).map(Value::from);
    };
    // Only decimals have a point, so in another radix a float is written as the fraction that it equals.
    let prefix = args[0].as_float().map_or("", |x| if x.is_sign_negative() && x == 0.0 { "#i-" } else { "#i" });
    let below = if exact.is_integer() { String::new() } else { format!("/{}", exact.denom().to_str_radix(radix)) };
    Ok(format!("{prefix}{}{below}", exact.numer().to_str_radix(radix)).into())
}
