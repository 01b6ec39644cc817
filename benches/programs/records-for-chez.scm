; Chez Scheme has the records of R6RS. This gives it the syntax of R7RS, on its own native records.
(define-syntax define-record-type
  (let ()
    (import (rename (rnrs) (define-record-type native)))
    (lambda (form)
      (define (field clause)
        (syntax-case clause ()
          ((name get) #'(immutable name get))
          ((name get set) #'(mutable name get set))))
      (syntax-case form ()
        ((_ type (make . _) is? clause ...)
         (with-syntax (((spec ...) (map field #'(clause ...))))
           #'(native (type make is?) (fields spec ...))))))))
