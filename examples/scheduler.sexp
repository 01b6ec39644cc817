#lang env+functions+data+heap+handlers
; A round-robin scheduler. A thread that pauses goes to the back of the queue, as its resumption.
(define queue (box '()))
(define (append-one xs x) (if (null? xs) (list x) (cons (car xs) (append-one (cdr xs) x))))
(define (enqueue k) (set-box! queue (append-one (unbox queue) k)))
(define (run-next)
  (let ((waiting (unbox queue)))
    (if (null? waiting)
        'done
        (begin (set-box! queue (cdr waiting)) ((car waiting) 0)))))

(define (spawn thread)
  (handle (thread)
    (pause () k (enqueue k) (run-next))
    (fork (other) k (enqueue k) (spawn other))
    (return (_) (run-next))))

(define (count name n)
  (if (= n 0) 0 (begin (print (list name n)) (perform pause) (count name (- n 1)))))

(spawn (lambda ()
         (perform fork (lambda () (count 'a 3)))
         (count 'b 2)))
