(define (string-map f s . more)
  (list->string (apply map f (string->list s) (%map string->list more))))

(define (string-for-each f s . more)
  (%for-each-slot f string-length string-ref s more))
