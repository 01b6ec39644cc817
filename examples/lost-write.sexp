#lang basic+env+signal+heap
(let ((b (box 0)))
  (try (begin (set-box! b 10)
              (error "oops"))
       (catch _ (unbox b))))
