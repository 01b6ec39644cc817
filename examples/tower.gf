; Every layer of the Ganz-Friedman tower at work: a variable, a box, an exact quotient and an early exit.
(let ((total 0) (exits (box 0)))
  (print (letcc leave
           (begin (set! total (+ total (/ 7 2)))
                  (set-box! exits 1)
                  (throw leave "left early")
                  (/ 1 0))))
  (+ total (unbox exits)))
