(define (fail depth n) (if (= depth 0) (raise n) (+ 1 (fail (- depth 1) n))))
(define (rounds i sum) (if (= i 0) sum (rounds (- i 1) (+ sum (guard (e (#t e)) (fail 3 i))))))
(display (rounds 1000000 0))
