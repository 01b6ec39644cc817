#lang basic+env+functions+data
(define (upto n tail) (if (= n 0) tail (upto (- n 1) (cons n tail))))
(define (each f xs) (if (null? xs) xs (cons (f (car xs)) (each f (cdr xs)))))
(define (fold f sum xs) (if (null? xs) sum (fold f (f sum (car xs)) (cdr xs))))
(define (rounds i sum)
  (if (= i 0) sum
      (rounds (- i 1) (fold (lambda (a b) (+ a b)) sum (each (lambda (x) (+ x i)) (upto 50 (list)))))))
(rounds 30000 0)
