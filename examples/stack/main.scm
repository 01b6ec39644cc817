; Prints its last argument, and exits with their number.
(import (scheme base) (scheme write) (scheme process-context) (stack))

(define arguments (cdr (command-line)))
(define stack (make-stack))
(for-each (lambda (argument) (push! stack argument)) arguments)
(unless (null? arguments)
  (display (pop! stack))
  (newline))
(exit (length arguments))
