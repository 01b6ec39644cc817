#lang basic+env+functions+heap
(define (count total i)
  (if (= i 0) (unbox total) (begin (set-box! total (+ (unbox total) i)) (count total (- i 1)))))
(count (box 0) 5000000)
