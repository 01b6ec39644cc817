#lang basic+env+functions+heap+continuations
(define producer (box 0))
(define consumer (box 0))
(define (switch from to v) (letcc k (begin (set-box! from k) (throw (unbox to) v))))
(define (produce i) (begin (switch producer consumer i) (produce (+ i 1))))
(define (consume n sum) (if (= n 0) sum (consume (- n 1) (+ sum (switch consumer producer 0)))))
(begin (letcc k (begin (set-box! consumer k) (produce 0))) (consume 500000 0))
