#lang basic+env+functions+data+signal+heap+modules+forms+mixins+lazy-modules+objects
; Forms, mixins, both kinds of module and objects. They share one heap, so one `try` undoes what all of them did.
(define Order (new-class Order () ([count Integer]) ()))
(define order (new-inst Order 2))
(define prices (form-share (form (unit 10))))

(define Tax (module (rate 3) (add (lambda (n) (+ n rate)))))
(define Till
  (structure X
    (Bill (mixin-close
            (mixin-freeze ((count (slot-ref order count)))
              (mixin (val count) (let total (print (with Tax (add (prices (* unit count))))))))))
    (receipt (form (total (module-ref X Bill total))))))

(define total (generic (multimethod ([till Object]) (module-ref till receipt total))))

(try (begin (slot-set! order count 5) (form-bind prices (unit 100)) (error (total Till)))
     (catch first (list first (total Till) prices)))
