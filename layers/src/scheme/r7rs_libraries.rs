//! `r7rs-libraries`: `define-library`, libraries in files, and `include`.

use crate::scheme::library::{self, Offer};
use crate::scheme::sources::include;
use dobos_kernel::{Extension, Item, Layer, Syntax};

/// The layer `r7rs-libraries`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct R7rsLibraries;

impl Layer for R7rsLibraries {
    fn name(&self) -> &str {
        "r7rs-libraries"
    }

    fn summary(&self) -> &str {
        "define-library, importing libraries from files, and include"
    }

    fn needs(&self) -> &[&str] {
        &["r7rs"]
    }

    fn extend(&self, ext: &mut Extension) {
        let offer = Offer::of(ext);
        ext.definition("(define-library (name ...) (export x ...) (import set ...) (begin e ...))", move |p, form| {
            let (name, declarations) = form.operands().split_first().ok_or_else(|| form.malformed())?;
            library::define(p, offer, name, declarations)?;
            Ok(Item::Splice(Vec::new()))
        });
        let library = "(define-library (l) (export f) (import (scheme base)) (begin (define (f n) (- n $#))))";
        ext.generates(2, "int", &format!("(let () {library} (import (prefix (l) l:)) (l:f $int))"), "");
        for (usage, folds_case) in [("(include file ...)", false), ("(include-ci file ...)", true)] {
            ext.rewrite(usage, move |p, form| {
                let ([], files) = form.with_body()?;
                Ok(Syntax::form(form.span(), "begin", include(p, files, folds_case)?))
            });
        }
    }
}
