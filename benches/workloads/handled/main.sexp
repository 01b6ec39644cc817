#lang env+functions+data+handlers
(define (count i sum) (if (= i 0) sum (count (- i 1) (+ sum (perform double i)))))
(handle (count 2000000 0) (double (n) k (k (* n 2))))
