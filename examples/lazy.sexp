#lang lazy-imp.toml
(first (twice (lambda (n) (* n n)) 3) (error "never needed"))
