(define (leave depth k n) (if (= depth 0) (k n) (+ 1 (leave (- depth 1) k n))))
(define (rounds i sum) (if (= i 0) sum (rounds (- i 1) (+ sum (call/cc (lambda (k) (leave 3 k i)))))))
(display (rounds 1000000 0))
