; Term rewriting to normal form: Peano arithmetic, lists and propositions, by first-order matching.
(define rules-by-head '())

(define (add-rule! rule)
  (let ((entry (assq (caar rule) rules-by-head)))
    (if entry
        (set-cdr! entry (append (cdr entry) (list rule)))
        (set! rules-by-head (cons (list (caar rule) rule) rules-by-head)))))

(for-each add-rule!
  '(((add (z) y) y)
    ((add (s x) y) (s (add x y)))
    ((mul (z) y) (z))
    ((mul (s x) y) (add y (mul x y)))
    ((fact (z)) (s (z)))
    ((fact (s x)) (mul (s x) (fact x)))
    ((less x (z)) (false))
    ((less (z) (s y)) (true))
    ((less (s x) (s y)) (less x y))
    ((same x x) (true))
    ((if (true) x y) x)
    ((if (false) x y) y)
    ((if (if a b c) x y) (if a (if b x y) (if c x y)))
    ((and p q) (if p q (false)))
    ((or p q) (if p (true) q))
    ((not p) (if p (false) (true)))
    ((implies p q) (if p q (true)))
    ((join (nil) ys) ys)
    ((join (link x xs) ys) (link x (join xs ys)))
    ((flip (nil)) (nil))
    ((flip (link x xs)) (join (flip xs) (link x (nil))))
    ((down (z)) (nil))
    ((down (s x)) (link x (down x)))
    ((count (nil)) (z))
    ((count (link x xs)) (s (count xs)))))

(define bindings '())

(define (match? pattern term)
  (cond ((symbol? pattern)
         (let ((known (assq pattern bindings)))
           (cond (known (equal? (cdr known) term))
                 (else (set! bindings (cons (cons pattern term) bindings)) #t))))
        ((not (pair? term)) #f)
        ((eq? (car pattern) (car term)) (match-all? (cdr pattern) (cdr term)))
        (else #f)))

(define (match-all? patterns terms)
  (cond ((null? patterns) (null? terms))
        ((null? terms) #f)
        ((match? (car patterns) (car terms)) (match-all? (cdr patterns) (cdr terms)))
        (else #f)))

; The terms that the variables stand for are in normal form already.
(define (build template found)
  (if (symbol? template)
      (cdr (assq template found))
      (reduce (cons (car template) (build-all (cdr template) found)))))

(define (build-all templates found)
  (if (null? templates)
      '()
      (let ((first (build (car templates) found)))
        (cons first (build-all (cdr templates) found)))))

(define (try-rules term rules)
  (cond ((null? rules) term)
        ((begin (set! bindings '()) (match? (caar rules) term)) (build (cadar rules) bindings))
        (else (try-rules term (cdr rules)))))

(define (reduce term)
  (let ((entry (assq (car term) rules-by-head)))
    (if entry (try-rules term (cdr entry)) term)))

(define (normal term)
  (if (pair? term) (reduce (cons (car term) (map normal (cdr term)))) term))

(define (numeral n) (if (= n 0) '(z) (list 's (numeral (- n 1)))))
(define (value term) (if (eq? (car term) 'z) 0 (+ 1 (value (cadr term)))))

(define (tautology? term true false)
  (cond ((or (equal? term '(true)) (member term true)) #t)
        ((or (not (pair? term)) (not (eq? (car term) 'if))) #f)
        ((member (cadr term) true) (tautology? (caddr term) true false))
        ((member (cadr term) false) (tautology? (cadddr term) true false))
        (else (and (tautology? (caddr term) (cons (cadr term) true) false)
                   (tautology? (cadddr term) true (cons (cadr term) false))))))

(define chain
  '(implies (and (implies a b) (and (implies b c) (and (implies c d) (and (implies d e) (implies e f)))))
            (or (not a) f)))

(define (round-of-work)
  (+ (value (normal (list 'fact (numeral 6))))
     (value (normal (list 'count (list 'flip (list 'down (numeral 60))))))
     (if (tautology? (normal chain) '() '()) 1 0)))

(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (round-of-work)))) ((= i 100) sum)))
(newline)
