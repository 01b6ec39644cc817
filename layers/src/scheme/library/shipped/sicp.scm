; The names that "Structure and Interpretation of Computer Programs" takes for granted.

(define true #t)
(define false #f)
(define nil '())

(define (inc n) (+ n 1))
(define (dec n) (- n 1))
(define (1+ n) (+ n 1))
(define (-1+ n) (- n 1))
(define (identity x) x)

; In microseconds.
(define (runtime) (current-jiffy))

(define (random bound) (%random-below bound))

(define-syntax cons-stream
  (syntax-rules () ((_ head tail) (cons head (delay tail)))))

(define the-empty-stream '())
(define stream-nil '())
(define (stream-null? stream) (null? stream))
(define (stream-pair? x) (and (pair? x) (promise? (cdr x))))
(define (stream-car stream) (car stream))
(define (stream-cdr stream) (force (cdr stream)))
(define empty-stream? stream-null?)
(define stream-first stream-car)
(define stream-rest stream-cdr)

(define (stream-tail stream n)
  (if (= n 0) stream (stream-tail (stream-cdr stream) (- n 1))))

(define (stream-ref stream n) (stream-car (stream-tail stream n)))

(define (stream-head stream n)
  (if (= n 0) '() (cons-stream (stream-car stream) (if (= n 1) '() (stream-head (stream-cdr stream) (- n 1))))))

(define stream->list
  (case-lambda
    ((stream) (stream->list stream +inf.0))
    ((stream most)
     (cond ((or (null? stream) (< most 1)) '())
           ((< most 2) (list (stream-car stream)))
           (else (cons (stream-car stream) (stream->list (stream-cdr stream) (- most 1))))))))

(define (stream-map f stream . more)
  (let next ((streams (cons stream more)))
    (if (memq '() streams)
        '()
        (cons-stream (apply f (map stream-car streams)) (next (map stream-cdr streams))))))

(define (stream-filter keep? stream)
  (cond ((null? stream) '())
        ((keep? (stream-car stream)) (cons-stream (stream-car stream) (stream-filter keep? (stream-cdr stream))))
        (else (stream-filter keep? (stream-cdr stream)))))

(define (stream-for-each f stream)
  (unless (null? stream)
    (f (stream-car stream))
    (stream-for-each f (stream-cdr stream))))
