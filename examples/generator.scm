; Do two trees have the same leaves? Each is walked by a generator made from continuations.
(import (scheme base) (scheme write))

(define-syntax generator
  (syntax-rules ()
    ((_ yield body ...)
     (letrec ((return #f)
              (yield (lambda (x) (call/cc (lambda (k) (set! resume k) (return x)))))
              (resume (lambda (ignored) body ... (let again () (yield (eof-object)) (again)))))
       (lambda () (call/cc (lambda (k) (set! return k) (resume #f))))))))

(define (leaves tree)
  (generator return
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree)) (return tree))))))

(define (same-leaves? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let compare ()
      (let ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (eof-object? x) (compare)))))))

(write (list (same-leaves? '(1 (2 3)) '((1 2) 3)) (same-leaves? '(1 (2 3)) '((1 3) 2))))
(newline)
