#lang env+functions+data+handlers
; State and exceptions as handlers. Their nesting decides what the order of layers decides elsewhere.
(define (with-state initial body)
  ((handle (body)
     (get () k (lambda (state) ((k state) state)))
     (put (new) k (lambda (_) ((k 0) new)))
     (return (value) (lambda (state) (list value state))))
   initial))

(define (with-errors body)
  (handle (body) (raise (reason) k (list 'failed reason))))

(define (work)
  (perform put (+ (perform get) 10))
  (perform raise 'oops))

(print (with-state 0 (lambda () (with-errors work))))
(with-errors (lambda () (with-state 0 work)))
