; Sorting, by merging. Every sort here is stable, and none is upset by a comparison that is returned from twice.

(define (list-merge less? xs ys)
  (cond ((null? xs) ys)
        ((null? ys) xs)
        ((less? (car ys) (car xs)) (cons (car ys) (list-merge less? xs (cdr ys))))
        (else (cons (car xs) (list-merge less? (cdr xs) ys)))))

(define (list-sort less? xs)
  (let sort ((xs xs) (count (length xs)))
    (cond ((= count 0) '())
          ((= count 1) (list (car xs)))
          (else (let ((half (quotient count 2)))
                  (list-merge less? (sort xs half) (sort (list-tail xs half) (- count half))))))))

(define (list-sorted? less? xs)
  (or (null? xs)
      (null? (cdr xs))
      (and (not (less? (cadr xs) (car xs))) (list-sorted? less? (cdr xs)))))

(define (vector-sort less? vector . bounds)
  (list->vector (list-sort less? (apply vector->list vector bounds))))

(define (vector-sort! less? vector . bounds)
  (vector-copy! vector (if (null? bounds) 0 (car bounds)) (apply vector-sort less? vector bounds)))

(define (vector-sorted? less? vector . bounds)
  (list-sorted? less? (apply vector->list vector bounds)))

(define list-merge! list-merge)
(define list-stable-sort list-sort)
(define list-sort! list-sort)
(define list-stable-sort! list-sort)
(define vector-stable-sort vector-sort)
(define vector-stable-sort! vector-sort!)
