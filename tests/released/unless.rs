//! A layer that only adds a form.

use dobos::{Catalog, Extension, Interpreter, Layer, Syntax};

#[derive(Clone)]
struct Unless;

impl Layer for Unless {
    fn name(&self) -> &str {
        "unless"
    }
    fn extend(&self, ext: &mut Extension) {
        ext.rewrite("(unless c a b)", |_, form| {
            let [c, a, b] = form.exactly()?.clone();
            Ok(Syntax::form(form.span(), "if", [c, b, a]))
        });
    }
}

pub fn main() -> dobos::Result<()> {
    let language = Catalog::default().add_layer(Unless).language("basic+unless")?;
    println!("{}", Interpreter::new(&language)?.eval(r#"(unless (< 2 1) "no" "yes")"#)?);
    Ok(())
}
