; A table-driven scanner and a predictive parser, with case, vectors, assq and mutated closures.
(define (class-of c)
  (case c
    ((#\space #\newline #\tab) 0)
    ((#\0 #\1 #\2 #\3 #\4 #\5 #\6 #\7 #\8 #\9) 1)
    ((#\+ #\- #\* #\( #\) #\= #\;) 3)
    (else (if (char-alphabetic? c) 2 4))))

; By state and class: the next state, or what has been read.
(define transitions
  (vector (vector 0 1 2 3 'stop)
          (vector 'number 1 'number 'number 'number)
          (vector 'name 2 2 'name 'name)
          (vector 'sign 'sign 'sign 'sign 'sign)))

(define (make-scanner text)
  (let ((position 0) (end (string-length text)))
    (define (peek) (if (< position end) (string-ref text position) #\$))
    (define (token kind letters)
      (let ((word (list->string (reverse letters))))
        (case kind
          ((number) (cons 'number (string->number word)))
          ((name) (cons 'name (string->symbol word)))
          ((sign) (cons (cdr (assv (car letters) signs)) #f))
          (else (cons 'end #f)))))
    (lambda ()
      (let scan ((state 0) (letters '()))
        (let* ((c (peek))
               (next (vector-ref (vector-ref transitions state) (class-of c))))
          (cond ((symbol? next) (token next letters))
                (else (set! position (+ position 1))
                      (scan next (if (= next 0) letters (cons c letters))))))))))

(define signs
  '((#\+ . plus) (#\- . minus) (#\* . times) (#\( . open) (#\) . close) (#\= . is) (#\; . stop)))

; For each rule and next token, what replaces the rule. Numbers are actions.
(define grammar
  '((program (name statement program) (end))
    (statement (name name is sum stop 0))
    (sum (number product more-terms) (name product more-terms) (open product more-terms))
    (more-terms (plus plus product 1 more-terms) (minus minus product 2 more-terms) (close) (stop))
    (product (number factor more-factors) (name factor more-factors) (open factor more-factors))
    (more-factors (times times factor 3 more-factors) (plus) (minus) (close) (stop))
    (factor (number number) (name name 4) (open open sum close))))

(define (make-stack)
  (let ((items (make-vector 64 #f)) (top 0))
    (lambda (message . arguments)
      (case message
        ((push!) (vector-set! items top (car arguments)) (set! top (+ top 1)))
        ((pop!) (set! top (- top 1)) (vector-ref items top))
        ((empty?) (= top 0))
        (else (error "no such message" message))))))

(define (run text)
  (let ((next-token (make-scanner text))
        (operands (make-stack))
        (variables '())
        (token #f))
    (define (binary operation)
      (let* ((right (operands 'pop!)) (left (operands 'pop!)))
        (operands 'push! (modulo (operation left right) 10007))))
    (define (assign!)
      (let* ((value (operands 'pop!)) (name (operands 'pop!)) (known (assq name variables)))
        (if known (set-cdr! known value) (set! variables (cons (cons name value) variables)))))
    (define (fetch!)
      (let ((known (assq (operands 'pop!) variables)))
        (operands 'push! (if known (cdr known) 1))))
    (define actions
      (vector assign! (lambda () (binary +)) (lambda () (binary -)) (lambda () (binary *)) fetch!))
    (set! token (next-token))
    (let parse ((expected '(program)))
      (cond ((null? expected) (apply + (map cdr variables)))
            ((number? (car expected))
             ((vector-ref actions (car expected)))
             (parse (cdr expected)))
            ((assq (car expected) grammar)
             => (lambda (rule)
                  (let ((choice (assq (car token) (cdr rule))))
                    (if choice
                        (parse (append (cdr choice) (cdr expected)))
                        (error "unexpected" token)))))
            ((eq? (car expected) (car token))
             (when (cdr token) (operands 'push! (cdr token)))
             (set! token (next-token))
             (parse (cdr expected)))
            (else (error "expected" (car expected)))))))

(define lines
  "alpha = (beta + 17) * gamma - 4;
   beta = alpha * alpha + (delta - 123) * (gamma + 2);
   gamma = ((alpha + 1) * (beta + 2) - delta) * 31;
   delta = alpha + beta + gamma + delta + 1000; ")

(define (repeat text times)
  (if (= times 0) text (repeat (string-append text text) (- times 1))))

(display (run (repeat lines 12)))
(newline)
