//! The names in each standard library `(scheme ...)`, as appendix A of the report lists them.

use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// Each library, and its names.
pub(super) fn libraries() -> impl Iterator<Item = (&'static str, &'static str)> {
    LIBRARIES.into_iter().chain(OPTIONAL.iter().map(|library| (library.name, library.names)))
}

pub(super) fn names_of(library: &str) -> Option<&'static str> {
    libraries().find(|(name, _)| *name == library).map(|(_, names)| names)
}

/// Whether some library has `name`.
pub(crate) fn is_standard(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| libraries().flat_map(|(_, names)| names.split_whitespace()).collect());
    NAMES.contains(name)
}

/// The library that has `name`; `r5rs` only if no other does.
pub(crate) fn exporter(name: &str) -> Option<&'static str> {
    let exporters = libraries().filter(|(_, names)| names.split_whitespace().any(|exported| exported == name));
    exporters.map(|(library, _)| library).min_by_key(|library| *library == "r5rs")
}

const LIBRARIES: [(&str, &str); 12] = [
    (
        "base",
        "* + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin binary-port? boolean=? boolean?
        bytevector bytevector-append bytevector-copy bytevector-copy! bytevector-length bytevector-u8-ref
        bytevector-u8-set! bytevector? caar cadr call-with-current-continuation call-with-port call-with-values
        call/cc car case cdar cddr cdr ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char?
        close-input-port close-output-port close-port complex? cond cond-expand cons current-error-port
        current-input-port current-output-port define define-record-type define-syntax define-values denominator do
        dynamic-wind else eof-object eof-object? eq? equal? eqv? error error-object-irritants error-object-message
        error-object? even? exact exact-integer-sqrt exact-integer? exact? expt features file-error? floor
        floor-quotient floor-remainder floor/ flush-output-port for-each gcd get-output-bytevector get-output-string
        guard if include include-ci inexact inexact? input-port-open? input-port? integer->char integer? lambda lcm
        length let let* let*-values let-syntax let-values letrec letrec* letrec-syntax list list->string
        list->vector list-copy list-ref list-set! list-tail list? make-bytevector make-list make-parameter
        make-string make-vector map max member memq memv min modulo negative? newline not null? number->string
        number? numerator odd? open-input-bytevector open-input-string open-output-bytevector open-output-string or
        output-port-open? output-port? pair? parameterize peek-char peek-u8 port? positive? procedure? quasiquote
        quote quotient raise raise-continuable rational? rationalize read-bytevector read-bytevector! read-char
        read-error? read-line read-string read-u8 real? remainder reverse round set! set-car! set-cdr! square string
        string->list string->number string->symbol string->utf8 string->vector string-append string-copy
        string-copy! string-fill! string-for-each string-length string-map string-ref string-set! string<=? string<?
        string=? string>=? string>? string? substring symbol->string symbol=? symbol? syntax-error syntax-rules
        textual-port? truncate truncate-quotient truncate-remainder truncate/ u8-ready? unless unquote
        unquote-splicing utf8->string values vector vector->list vector->string vector-append vector-copy
        vector-copy! vector-fill! vector-for-each vector-length vector-map vector-ref vector-set! vector? when
        with-exception-handler write-bytevector write-char write-string write-u8 zero?",
    ),
    ("case-lambda", "case-lambda"),
    (
        "char",
        "char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase char-foldcase
        char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace? digit-value string-ci<=?
        string-ci<? string-ci=? string-ci>=? string-ci>? string-downcase string-foldcase string-upcase",
    ),
    (
        "cxr",
        "caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
        cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr",
    ),
    ("eval", "environment eval"),
    ("inexact", "acos asin atan cos exp finite? infinite? log nan? sin sqrt tan"),
    ("lazy", "delay delay-force force make-promise promise?"),
    ("r5rs", R5RS),
    ("read", "read"),
    ("repl", "interaction-environment"),
    ("time", "current-jiffy current-second jiffies-per-second"),
    ("write", "display write write-shared write-simple"),
];

pub(crate) const R5RS: &str =
    "* + - ... / < <= = => > >= _ abs acos and append apply asin assoc assq assv atan begin boolean? caaaar caaadr
    caaar caadar caaddr caadr caar cadaar cadadr cadar caddar cadddr caddr cadr call-with-current-continuation
    call-with-values car case cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar cddddr cdddr
    cddr cdr ceiling char->integer char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>?
    char-downcase char-lower-case? char-numeric? char-ready? char-upcase char-upper-case? char-whitespace? char<=?
    char<? char=? char>=? char>? char? close-input-port close-output-port complex? cond cons cos current-input-port
    current-output-port define define-syntax delay denominator display do dynamic-wind else eof-object? eq? equal?
    eqv? eval even? exact->inexact exact? exp expt floor for-each force gcd if inexact->exact inexact? input-port?
    integer->char integer? interaction-environment lambda lcm length let let* let-syntax letrec letrec-syntax list
    list->string list->vector list-ref list-tail list? log make-string make-vector map max member memq memv min
    modulo negative? newline not null-environment null? number->string number? numerator odd? or output-port? pair?
    peek-char positive? procedure? quasiquote quote quotient rational? rationalize read read-char real? remainder
    reverse round scheme-report-environment set! set-car! set-cdr! sin sqrt string string->list string->number
    string->symbol string-append string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>? string-copy
    string-fill! string-length string-ref string-set! string<=? string<? string=? string>=? string>? string?
    substring symbol->string symbol? syntax-rules tan truncate unquote unquote-splicing values vector vector->list
    vector-fill! vector-length vector-ref vector-set! vector? write write-char zero?
    angle call-with-input-file call-with-output-file imag-part load magnitude make-polar make-rectangular
    open-input-file open-output-file real-part with-input-from-file with-output-to-file";

/// The keywords among those.
pub(crate) const R5RS_SYNTAX: &str =
    "... => _ and begin case cond define define-syntax delay do else if lambda let let*
    let-syntax letrec letrec-syntax or quasiquote quote set! syntax-rules unquote unquote-splicing";

/// A library that a layer of its own brings.
pub(crate) struct Optional {
    pub(crate) name: &'static str,
    pub(crate) layer: &'static str,
    pub(crate) names: &'static str,
}

pub(super) static OPTIONAL: [Optional; 4] = [
    Optional {
        name: "complex",
        layer: crate::number::COMPLEX_LAYER,
        names: "angle imag-part magnitude make-polar make-rectangular real-part",
    },
    Optional {
        name: "file",
        layer: "r7rs-files",
        names: "call-with-input-file call-with-output-file delete-file file-exists? open-binary-input-file
        open-binary-output-file open-input-file open-output-file with-input-from-file with-output-to-file",
    },
    Optional { name: "load", layer: "r7rs-files", names: "load" },
    Optional {
        name: "process-context",
        layer: "r7rs-process",
        names: "command-line emergency-exit exit get-environment-variable get-environment-variables",
    },
];
