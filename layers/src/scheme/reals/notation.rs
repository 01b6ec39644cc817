//! Numbers as text, in any radix.

use crate::number::{Number, numeral, to_text};
use crate::text;
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};

pub(super) fn extend(ext: &mut Extension) {
    ext.atom(|word| numeral::parse_word(word).map(Value::from));
    ext.primitive(Primitive::new("(number->string x [radix])", 1..=2, format));
    ext.primitive(Primitive::new("(string->number string [radix])", 1..=2, |cx, args| {
        let text = text::to_string(cx, &args[0])?;
        let radix = radix(cx, args)?;
        Ok(numeral::parse(cx, &text, radix)?.map_or(false.into(), Value::from))
    }));
}

fn radix(cx: &mut Cx, args: &[Value]) -> Result<u32, Suspended> {
    let allowed = |radix: &Value| u32::try_from(radix.as_int()?).ok().filter(|radix| (2..=36).contains(radix));
    args.get(1).map_or(Ok(10), |radix| cx.expect("a radix from 2 to 36", radix, allowed))
}

fn format(cx: &mut Cx, args: &[Value]) -> Comp {
    let (number, radix) = (Number::expect(cx, &args[0])?, radix(cx, args)?);
    let is_short = matches!(number, Number::Int(_) | Number::Float(_));
    let exact = if radix == 10 && is_short { None } else { number.to_ratio() };
    let Some(exact) = exact else { return cx.show(&args[0]).map(Value::from) };
    // Only decimals have a point, so in another radix a float is written as the fraction that it equals.
    let prefix = args[0].as_float().map_or("", |x| if x.is_sign_negative() && x == 0.0 { "#i-" } else { "#i" });
    let digits = to_text(cx, &exact, radix)?;
    text::from_str(cx, &format!("{prefix}{digits}"))
}
