; Building, updating and dropping large trees of records.
(define-record-type node (make-node key left right height) node?
  (key node-key) (left node-left) (right node-right) (height node-height))
(define-record-type cell (make-cell left right weight) cell?
  (left cell-left set-cell-left!) (right cell-right set-cell-right!) (weight cell-weight))

(define (height tree) (if (node? tree) (node-height tree) 0))
(define (join key left right) (make-node key left right (+ 1 (max (height left) (height right)))))

(define (rotate-right key left right)
  (join (node-key left) (node-left left) (join key (node-right left) right)))
(define (rotate-left key left right)
  (join (node-key right) (join key left (node-left right)) (node-right right)))

(define (balance key left right)
  (let ((lean (- (height left) (height right))))
    (cond ((> lean 1)
           (if (>= (height (node-left left)) (height (node-right left)))
               (rotate-right key left right)
               (rotate-right key (rotate-left (node-key left) (node-left left) (node-right left)) right)))
          ((< lean -1)
           (if (>= (height (node-right right)) (height (node-left right)))
               (rotate-left key left right)
               (rotate-left key left (rotate-right (node-key right) (node-left right) (node-right right)))))
          (else (join key left right)))))

(define (insert tree key)
  (cond ((not (node? tree)) (join key #f #f))
        ((< key (node-key tree)) (balance (node-key tree) (insert (node-left tree) key) (node-right tree)))
        ((> key (node-key tree)) (balance (node-key tree) (node-left tree) (insert (node-right tree) key)))
        (else tree)))

(define (size tree) (if (node? tree) (+ 1 (size (node-left tree)) (size (node-right tree))) 0))

(define (random-tree count)
  (do ((i 0 (+ i 1))
       (seed 1 (modulo (+ (* seed 1103) 12345) 1000003))
       (tree #f (insert tree seed)))
      ((= i count) tree)))

(define (bottom-up depth)
  (if (= depth 0) (make-cell #f #f 1) (make-cell (bottom-up (- depth 1)) (bottom-up (- depth 1)) 1)))

(define (top-down! cell depth)
  (when (> depth 0)
    (set-cell-left! cell (make-cell #f #f 1))
    (set-cell-right! cell (make-cell #f #f 1))
    (top-down! (cell-left cell) (- depth 1))
    (top-down! (cell-right cell) (- depth 1)))
  cell)

(define (weigh cell) (if cell (+ (cell-weight cell) (weigh (cell-left cell)) (weigh (cell-right cell))) 0))

(define long-lived (top-down! (make-cell #f #f 1) 15))

(define (churn depth times)
  (do ((i 0 (+ i 1))
       (sum 0 (+ sum (weigh (bottom-up depth)) (cell-weight (top-down! (make-cell #f #f 1) depth)))))
      ((= i times) sum)))

(display (+ (size (random-tree 20000)) (churn 6 2000) (churn 10 120) (churn 14 8) (weigh long-lived)))
(newline)
