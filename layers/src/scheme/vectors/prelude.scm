(define (vector-map f v . more)
  (list->vector (apply map f (vector->list v) (%map vector->list more))))

(define (vector-for-each f v . more)
  (%for-each-slot f vector-length vector-ref v more))
