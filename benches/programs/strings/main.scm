; Editing a text of hundreds of kilobytes with string-append and substring.
(define (repeat text times)
  (if (= times 0) text (repeat (string-append text text) (- times 1))))

(define (insert text at word)
  (string-append (substring text 0 at) word (substring text at (string-length text))))

(define (delete text from to)
  (string-append (substring text 0 from) (substring text to (string-length text))))

(define (rotate text by)
  (string-append (substring text by (string-length text)) (substring text 0 by)))

(define (next seed) (modulo (+ (* seed 1103) 12345) 1000003))

(define (checksum text)
  (do ((i 0 (+ i 97)) (sum 0 (modulo (+ (* sum 31) (char->integer (string-ref text i))) 1000003)))
      ((>= i (string-length text)) sum)))

(define (edit text seed turns)
  (if (= turns 0)
      text
      (let* ((at (modulo seed (- (string-length text) 10)))
             (longer (insert text at (number->string seed)))
             (shorter (delete longer (quotient at 2) (+ (quotient at 2) 5))))
        (edit (rotate shorter (quotient at 3)) (next seed) (- turns 1)))))

(display (checksum (edit (repeat "the quick brown fox " 14) 1 250)))
(newline)
