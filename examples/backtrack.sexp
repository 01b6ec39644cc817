#lang env+functions+data+control+writer
; Backtracking by `shift`: `choose` runs the rest once for each item.
; Each try starts from the log as it was at the `choose`. Put `writer` before `control`, and the log has every try.
(define (choose items)
  (shift k (let each ((items items))
             (and (pair? items) (or (k (car items)) (each (cdr items)))))))

(reset
  (let ((a (choose '(1 2 3))))
    (tell a)
    (let ((b (choose '(4 5))))
      (tell b)
      (and (= (* a b) 10) (told)))))
