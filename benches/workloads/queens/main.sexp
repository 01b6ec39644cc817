#lang env+functions+data+nondet
(define (between low high) (if (> low high) (amb) (amb low (between (+ low 1) high))))
(define (safe? q d qs) (or (null? qs) (and (not (or (= q (car qs)) (= (+ q d) (car qs)) (= (- q d) (car qs)))) (safe? q (+ d 1) (cdr qs)))))
(define (place n qs) (if (= n 0) qs (let ((q (between 1 10))) (if (safe? q 1 qs) (place (- n 1) (cons q qs)) (amb)))))
(let ((qs (place 10 (list)))) (if (equal? qs (list 7 4 2 9 5 10 8 6 3 1)) 1 (amb)))
