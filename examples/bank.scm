; A transfer that fails half-way. In Scheme the withdrawal stays; with `heap` after `continuations` it is undone.
(define-record-type account (open name balance) account? (name name) (balance balance set-balance!))

(define (deposit! account amount)
  (when (> (+ (balance account) amount) 100)
    (error "over the limit:" (name account)))
  (set-balance! account (+ (balance account) amount)))

(define ada (open 'ada 80))
(define ben (open 'ben 70))

(guard (e ((error-object? e) (display (error-object-message e)) (display " ")))
  (deposit! ada -50)
  (deposit! ben 50))
(write (map balance (list ada ben)))
(newline)
