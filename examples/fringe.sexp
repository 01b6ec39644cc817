#lang env+functions+data+handlers
; A generator: `walk` yields the leaves of a tree, and the handler makes a lazy stream of them.
(define (walk tree)
  (if (pair? tree)
      (begin (walk (car tree)) (walk (cdr tree)))
      (if (null? tree) 0 (perform yield tree))))

(define (leaves tree)
  (handle (walk tree)
    (yield (leaf) k (cons leaf (lambda () (k 0))))
    (return (_) '())))

; It stops at the first difference, without walking the rest.
(define (same? a b)
  (if (or (null? a) (null? b))
      (and (null? a) (null? b))
      (and (equal? (car a) (car b)) (same? ((cdr a)) ((cdr b))))))

(list (same? (leaves '((1 2) 3)) (leaves '(1 (2 (3)))))
      (same? (leaves '(1 2 3)) (leaves '(1 3 2))))
