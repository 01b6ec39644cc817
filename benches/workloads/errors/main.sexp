#lang basic+env+functions+signal
(define (fail depth n) (if (= depth 0) (error n) (+ 1 (fail (- depth 1) n))))
(define (rounds i sum) (if (= i 0) sum (rounds (- i 1) (+ sum (try (fail 3 i) (catch e e))))))
(rounds 1000000 0)
