#lang env+functions+data+handlers
(define (produce i) (if (> i 500000) 0 (begin (perform yield i) (produce (+ i 1)))))
(define (drain step sum) (if (null? step) sum (drain ((cdr step) 0) (+ sum (car step)))))
(drain (handle (produce 1) (yield (i) k (cons i k)) (return (_) (list))) 0)
