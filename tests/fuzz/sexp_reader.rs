//! Any text is read or refused with a place, and what was read is written so that it reads back.

use dobos::{Catalog, Interpreter, Language, Source};
use std::cell::RefCell;

const ROUND_TRIP: &str = "
    (lambda (text)
      (define (written writer datum)
        (let ((out (open-output-string))) (writer datum out) (get-output-string out)))
      (define in (open-input-string text))
      (let next ()
        (let ((datum (guard (e ((read-error? e) (eof-object))) (read in))))
          (cond ((eof-object? datum) #f)
                ((equal? datum (read (open-input-string (written write-shared datum)))) (next))
                (else (written write-shared datum))))))";

thread_local! {
    static LANGUAGES: [Language; 2] = ["scheme", "basic+data+signal"].map(|stack| Catalog::default().language(stack).unwrap());
    static SCHEME: RefCell<Interpreter> = LANGUAGES.with(|[scheme, _]| {
        let mut scheme = Interpreter::new(scheme).unwrap();
        scheme.eval(&format!("(define round-trip {ROUND_TRIP})")).unwrap();
        RefCell::new(scheme)
    });
}

pub fn run(text: &str) {
    let source = Source::new("fuzz", text);
    for language in LANGUAGES.with(Clone::clone) {
        if let Err(error) = language.read(&source, &Default::default()) {
            assert!(error.place().is_some_and(|place| place.start() <= place.end()), "{error}");
        }
    }
    SCHEME.with_borrow_mut(|scheme| {
        let round_trip = scheme.eval("round-trip").unwrap();
        let misread = scheme.call(&round_trip, &[text.into()]).unwrap();
        assert!(misread.is_false(), "{misread} does not read back");
    });
}
