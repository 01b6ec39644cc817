//! `r7rs-complex`: complex numbers, exact and inexact. With it in the stack, `reals` gives them where no real will do.

use crate::number::complex::{Complex, functions};
use crate::number::{Number, is_number, numeral};
use dobos_kernel::{Comp, Cx, Extension, Layer, Primitive, Suspended, Value};

/// The layer `r7rs-complex`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct R7rsComplex;

impl Layer for R7rsComplex {
    fn name(&self) -> &str {
        "r7rs-complex"
    }

    fn summary(&self) -> &str {
        "complex numbers, exact and inexact"
    }

    fn needs(&self) -> &[&str] {
        &["reals"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.atom(|word| numeral::parse_complex_word(word).map(Value::from));
        ext.generates(3, "int", "(real-part (* (make-rectangular $int $int) $#-i))", "");
        type Maker = fn(Number, Number) -> Complex;
        let makers: [(&str, Maker); 2] =
            [("(make-rectangular x y)", Complex::new), ("(make-polar magnitude angle)", Complex::polar)];
        for (usage, make) in makers {
            ext.primitive(Primitive::new(usage, 2, move |cx, args| {
                Ok(make(real(cx, &args[0])?, real(cx, &args[1])?).into())
            }));
        }
        type Part = fn(&mut Cx, Complex) -> Comp;
        let parts: [(&str, Part); 4] = [
            ("(real-part z)", |_, z| Ok(z.re.into())),
            ("(imag-part z)", |_, z| Ok(z.im.into())),
            ("(magnitude z)", |cx, z| functions::magnitude(cx, &z).map(Value::from)),
            ("(angle z)", |_, z| Ok(functions::angle(&z).into())),
        ];
        for (usage, part) in parts {
            ext.primitive(Primitive::new(usage, 1, move |cx, args| {
                let z = Complex::expect(cx, &args[0])?;
                part(cx, z)
            }));
        }
    }
}

fn real(cx: &mut Cx, value: &Value) -> Result<Number, Suspended> {
    crate::arguments::all(cx, "a real number", std::slice::from_ref(value), is_number)?;
    Number::expect(cx, value)
}
