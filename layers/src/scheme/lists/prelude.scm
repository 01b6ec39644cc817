; What calls a procedure of the program's is written here, so that a continuation can leave it and come back.

(define (%map f xs)
  (if (pair? xs) (cons (f (car xs)) (%map f (cdr xs))) (%end xs)))

(define (%map-several f lists done)
  (let ((parts (%unzip lists)))
    (if parts (%map-several f (cdr parts) (cons (apply f (car parts)) done)) (reverse done))))

(define (%map-two f xs ys)
  (cond ((not (pair? xs)) (%end xs))
        ((not (pair? ys)) (%end ys))
        (else (cons (f (car xs) (car ys)) (%map-two f (cdr xs) (cdr ys))))))

(define (map f xs . more)
  (cond ((null? more) (%map f xs))
        ((null? (cdr more)) (%map-two f xs (car more)))
        (else (%map-several f (cons xs more) '()))))

(define (%for-each f xs)
  (if (pair? xs) (begin (f (car xs)) (%for-each f (cdr xs))) (begin (%end xs) #<void>)))

(define (%for-each-several f lists)
  (let ((parts (%unzip lists)))
    (when parts (apply f (car parts)) (%for-each-several f (cdr parts)))))

(define (%for-each-two f xs ys)
  (if (and (pair? xs) (pair? ys))
      (begin (f (car xs) (car ys)) (%for-each-two f (cdr xs) (cdr ys)))
      (begin (%end (if (pair? xs) ys xs)) #<void>)))

(define (for-each f xs . more)
  (cond ((null? more) (%for-each f xs))
        ((null? (cdr more)) (%for-each-two f xs (car more)))
        (else (%for-each-several f (cons xs more)))))

(define (%find found? xs)
  (if (pair? xs) (if (found? (car xs)) xs (%find found? (cdr xs))) (not (%end xs))))

(define member
  (case-lambda
    ((key xs) (%member key xs))
    ((key xs same?) (%find (lambda (x) (same? key x)) xs))))

(define assoc
  (case-lambda
    ((key pairs) (%assoc key pairs))
    ((key pairs same?) (let ((rest (%find (lambda (pair) (same? key (car pair))) pairs))) (and rest (car rest))))))

; For vectors and strings. Each slot is read only when its turn comes, since f may write it.
(define (%for-each-slot f size get row more)
  (do ((end (let least ((n (size row)) (rows more))
              (if (null? rows) n (least (if (< n (size (car rows))) n (size (car rows))) (cdr rows)))))
       (i 0 (+ i 1)))
      ((= i end))
    (if (null? more) (f (get row i)) (apply f (get row i) (%map (lambda (other) (get other i)) more)))))
