; All permutations of a list, kept and summed; and shuffles of a long one.
(define (insertions x items)
  (if (null? items)
      (list (list x))
      (cons (cons x items)
            (map (lambda (rest) (cons (car items) rest)) (insertions x (cdr items))))))

(define (permutations items)
  (if (null? items)
      '(())
      (let each ((rests (permutations (cdr items))) (found '()))
        (if (null? rests)
            found
            (each (cdr rests) (append (insertions (car items) (car rests)) found))))))

; Each is the one before with a prefix reversed, so they share their tails.
(define (by-flips items)
  (let ((present items) (all (list items)))
    (define (flip! count)
      (let turn ((rest present) (count count) (flipped (list-tail present count)))
        (if (zero? count)
            (begin (set! present flipped) (set! all (cons flipped all)))
            (turn (cdr rest) (- count 1) (cons (car rest) flipped)))))
    (let permute ((n (length items)))
      (when (> n 1)
        (do ((i 1 (+ i 1))) ((= i n) (permute (- n 1)))
          (permute (- n 1))
          (flip! n))))
    all))

(define (total lists)
  (do ((lists lists (cdr lists))
       (sum 0 (do ((items (car lists) (cdr items)) (sum sum (+ sum (car items)))) ((null? items) sum))))
      ((null? lists) sum)))

(define (up-to n) (do ((i n (- i 1)) (items '() (cons i items))) ((= i 0) items)))

(define (riffle items)
  (let deal ((items items) (left '()) (right '()))
    (if (null? items)
        (append (reverse left) right)
        (deal (cdr items) right (cons (car items) left)))))

(define (shuffle items times) (if (= times 0) items (shuffle (riffle items) (- times 1))))

(display (+ (total (permutations (up-to 8))) (total (by-flips (up-to 9))) (list-ref (shuffle (up-to 20000) 60) 777)))
(newline)
