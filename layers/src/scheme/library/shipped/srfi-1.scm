; Lists. A procedure whose name ends in ! may reuse its argument but need not, so most are their pure twins.

; What is left when a walk has run out of pairs must be the empty list.
(define (null-list? xs) (if (pair? xs) #f (null? (%end xs))))

; The cars and the cdrs of several lists as a pair of lists, or #f if one has ended.
(define (heads+tails lists) (%unzip lists))

(define (with-last xs x) (append xs (list x)))

;; Making

(define (xcons rest x) (cons x rest))

(define (cons* x . more)
  (let join ((x x) (more more))
    (if (null? more) x (cons x (join (car more) (cdr more))))))

(define (list-tabulate n make)
  (do ((i (- (%natural n) 1) (- i 1)) (xs '() (cons (make i) xs))) ((< i 0) xs)))

(define (circular-list . xs)
  (unless (null? xs) (set-cdr! (last-pair xs) xs))
  xs)

(define iota
  (case-lambda
    ((n) (iota n 0 1))
    ((n start) (iota n start 1))
    ((n start step) (list-tabulate n (lambda (i) (+ start (* i step)))))))

;; Asking

; What ends the chain of cdrs; a pair if nothing does.
(define (ending xs)
  (let chase ((slow xs) (fast xs))
    (cond ((not (pair? fast)) fast)
          ((not (pair? (cdr fast))) (cdr fast))
          ((eq? (cddr fast) (cdr slow)) fast)
          (else (chase (cdr slow) (cddr fast))))))

(define (proper-list? xs) (list? xs))
(define (circular-list? xs) (pair? (ending xs)))
(define (dotted-list? xs) (not (or (list? xs) (circular-list? xs))))
(define (not-pair? x) (not (pair? x)))

(define (each-neighbour? holds? xs)
  (or (null? xs) (every holds? xs (cdr xs))))

(define (list= same? . lists)
  (each-neighbour? (lambda (xs ys) (or (eq? xs ys) (and (= (length xs) (length ys)) (every same? xs ys) #t))) lists))

;; Selecting

(define (first xs) (car xs))
(define (second xs) (cadr xs))
(define (third xs) (caddr xs))
(define (fourth xs) (cadddr xs))
(define (fifth xs) (list-ref xs 4))
(define (sixth xs) (list-ref xs 5))
(define (seventh xs) (list-ref xs 6))
(define (eighth xs) (list-ref xs 7))
(define (ninth xs) (list-ref xs 8))
(define (tenth xs) (list-ref xs 9))
(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (drop xs n) (list-tail xs n))

(define (take xs n)
  (drop xs n)
  (do ((xs xs (cdr xs)) (n n (- n 1)) (taken '() (cons (car xs) taken))) ((= n 0) (reverse taken))))

(define (take-right xs n)
  (do ((ahead (drop xs n) (cdr ahead)) (xs xs (cdr xs))) ((not (pair? ahead)) xs)))

(define (drop-right xs n)
  (do ((ahead (drop xs n) (cdr ahead)) (xs xs (cdr xs)) (kept '() (cons (car xs) kept)))
      ((not (pair? ahead)) (reverse kept))))

(define (take! xs n)
  (if (eqv? n 0) '() (begin (set-cdr! (drop xs (- n 1)) '()) xs)))

(define (drop-right! xs n) (take! xs (length (drop-right xs n))))
(define (split-at xs n) (values (take xs n) (drop xs n)))
(define split-at! split-at)

(define (last-pair xs) (if (pair? (cdr xs)) (last-pair (cdr xs)) xs))
(define (last xs) (car (last-pair xs)))

;; Whole lists

(define (length+ xs) (and (not (circular-list? xs)) (length xs)))
(define (concatenate lists) (apply append lists))

(define (concatenate! lists)
  (reduce-right (lambda (xs rest) (if (null-list? xs) rest (begin (set-cdr! (last-pair xs) rest) xs))) '() lists))

(define (append! . lists) (concatenate! lists))
(define (reverse! xs) (reverse xs))
(define (append-reverse reversed tail) (fold cons tail reversed))
(define append-reverse! append-reverse)

(define (zip xs . more) (apply map list xs more))
(define (unzip1 rows) (map first rows))
(define (unzip2 rows) (values (map first rows) (map second rows)))
(define (unzip3 rows) (values (map first rows) (map second rows) (map third rows)))
(define (unzip4 rows) (values (map first rows) (map second rows) (map third rows) (map fourth rows)))
(define (unzip5 rows) (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))

(define (count counts? xs . more)
  (if (null? more)
      (fold (lambda (x n) (if (counts? x) (+ n 1) n)) 0 xs)
      (count (lambda (row) (apply counts? row)) (apply zip xs more))))

;; Folding and mapping

(define (fold f result xs . more)
  (if (null? more)
      (let next ((result result) (xs xs))
        (if (null-list? xs) result (next (f (car xs) result) (cdr xs))))
      (let next ((result result) (lists (cons xs more)))
        (let ((parts (heads+tails lists)))
          (if parts (next (apply f (with-last (car parts) result)) (cdr parts)) result)))))

(define (fold-right f result xs . more)
  (if (null? more)
      (fold f result (reverse xs))
      (fold-right (lambda (row result) (apply f (with-last row result))) result (apply zip xs more))))

; The tails are taken first, since f may change the pairs.
(define (pair-fold f result xs . more)
  (let next ((result result) (lists (cons xs more)))
    (let ((parts (heads+tails lists)))
      (if parts (next (apply f (with-last lists result)) (cdr parts)) result))))

(define (pair-fold-right f result xs . more)
  (let next ((lists (cons xs more)))
    (let ((parts (heads+tails lists)))
      (if parts (apply f (with-last lists (next (cdr parts)))) result))))

(define (pair-for-each f xs . more)
  (let next ((lists (cons xs more)))
    (let ((parts (heads+tails lists)))
      (when parts (apply f lists) (next (cdr parts))))))

(define (reduce f identity xs) (if (null-list? xs) identity (fold f (car xs) (cdr xs))))
(define (reduce-right f identity xs) (reduce f identity (reverse xs)))

(define unfold
  (case-lambda
    ((stop? item next seed) (unfold stop? item next seed (lambda (seed) '())))
    ((stop? item next seed tail)
     (let grow ((seed seed) (made '()))
       (if (stop? seed)
           (append-reverse made (tail seed))
           (let ((x (item seed))) (grow (next seed) (cons x made))))))))

(define unfold-right
  (case-lambda
    ((stop? item next seed) (unfold-right stop? item next seed '()))
    ((stop? item next seed made)
     (if (stop? seed) made (let ((x (item seed))) (unfold-right stop? item next (next seed) (cons x made)))))))

(define (append-map f xs . more) (concatenate (apply map f xs more)))
(define append-map! append-map)
(define map-in-order map)
(define (filter-map f xs . more) (filter values (apply map f xs more)))

(define (map! f xs . more)
  (pair-for-each (lambda (pair new) (set-car! pair (car new))) xs (apply map f xs more))
  xs)

;; Filtering

(define (filter keep? xs)
  (let next ((xs xs) (kept '()))
    (cond ((null-list? xs) (reverse kept))
          ((keep? (car xs)) (next (cdr xs) (cons (car xs) kept)))
          (else (next (cdr xs) kept)))))

(define (remove drop? xs) (filter (lambda (x) (not (drop? x))) xs))

(define (partition in? xs)
  (let next ((xs xs) (in '()) (out '()))
    (cond ((null-list? xs) (values (reverse in) (reverse out)))
          ((in? (car xs)) (next (cdr xs) (cons (car xs) in) out))
          (else (next (cdr xs) in (cons (car xs) out))))))

(define filter! filter)
(define remove! remove)
(define partition! partition)

;; Searching

(define (find-tail found? xs)
  (cond ((null-list? xs) #f)
        ((found? (car xs)) xs)
        (else (find-tail found? (cdr xs)))))

(define (find found? xs)
  (let ((tail (find-tail found? xs))) (and tail (car tail))))

(define (drop-while holds? xs)
  (or (find-tail (lambda (x) (not (holds? x))) xs) '()))

(define (span holds? xs)
  (let next ((xs xs) (taken '()))
    (if (and (not (null-list? xs)) (holds? (car xs)))
        (next (cdr xs) (cons (car xs) taken))
        (values (reverse taken) xs))))

(define (break holds? xs) (span (lambda (x) (not (holds? x))) xs))
(define (take-while holds? xs) (let-values (((taken rest) (span holds? xs))) taken))
(define take-while! take-while)
(define span! span)
(define break! break)

; `any` and `every` differ in how they join two answers. Both make their last call a tail call.
(define-syntax define-quantifier
  (syntax-rules ()
    ((_ name join)
     (define (name holds? xs . more)
       (if (null? more)
           (if (null-list? xs)
               (join)
               (let next ((x (car xs)) (xs (cdr xs)))
                 (if (null-list? xs) (holds? x) (join (holds? x) (next (car xs) (cdr xs))))))
           (let next ((parts (heads+tails (cons xs more))))
             (if parts
                 (let ((later (heads+tails (cdr parts))))
                   (if later (join (apply holds? (car parts)) (next later)) (apply holds? (car parts))))
                 (join))))))))

(define-quantifier any or)
(define-quantifier every and)

(define (list-index found? xs . more)
  (let next ((lists (cons xs more)) (index 0))
    (let ((parts (heads+tails lists)))
      (and parts (if (apply found? (car parts)) index (next (cdr parts) (+ index 1)))))))

;; Deleting

(define delete
  (case-lambda
    ((x xs) (delete x xs equal?))
    ((x xs same?) (remove (lambda (y) (same? x y)) xs))))

(define delete-duplicates
  (case-lambda
    ((xs) (reverse (fold (lambda (x kept) (if (member x kept) kept (cons x kept))) '() xs)))
    ((xs same?) (reverse (apply lset-adjoin same? '() xs)))))

(define delete! delete)
(define delete-duplicates! delete-duplicates)

;; Association lists

(define (alist-cons key value pairs) (cons (cons key value) pairs))
(define (alist-copy pairs) (map (lambda (pair) (if (pair? pair) (cons (car pair) (cdr pair)) pair)) pairs))

(define alist-delete
  (case-lambda
    ((key pairs) (alist-delete key pairs equal?))
    ((key pairs same?) (remove (lambda (pair) (same? key (car pair))) pairs))))

(define alist-delete! alist-delete)

;; Lists as sets. The comparison is always given the item of the earlier list first.

(define (subset? same? xs ys) (every (lambda (x) (and (member x ys same?) #t)) xs))
(define (flipped same?) (lambda (x y) (same? y x)))

(define (lset<= same? . lists)
  (each-neighbour? (lambda (xs ys) (subset? same? xs ys)) lists))

(define (lset= same? . lists)
  (each-neighbour? (lambda (xs ys) (and (subset? same? xs ys) (subset? (flipped same?) ys xs))) lists))

(define (lset-adjoin same? xs . items)
  (fold (lambda (x xs) (if (member x xs (flipped same?)) xs (cons x xs))) xs items))

(define (lset-union same? . lists)
  (reduce (lambda (ys xs) (if (null? xs) ys (apply lset-adjoin same? xs ys))) '() lists))

(define (lset-intersection same? xs . lists)
  (filter (lambda (x) (every (lambda (ys) (member x ys same?)) lists)) xs))

(define (lset-diff+intersection same? xs . lists)
  (partition (lambda (x) (not (any (lambda (ys) (member x ys same?)) lists))) xs))

(define (lset-difference same? xs . lists)
  (remove (lambda (x) (any (lambda (ys) (member x ys same?)) lists)) xs))

(define (lset-xor same? . lists)
  (reduce (lambda (ys xs) (append-reverse (lset-difference (flipped same?) ys xs) (lset-difference same? xs ys)))
          '()
          lists))

(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-xor! lset-xor)
(define lset-diff+intersection! lset-diff+intersection)
