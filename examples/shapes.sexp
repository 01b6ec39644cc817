#lang basic+env+functions+data+heap+objects
; A diamond of classes, a class with a slot of its own, and dispatch on two arguments.
(define Counted (new-class Counted (Class) ([made Integer 0]) ()))
(define Shape
  (new-claject Shape Counted () ()
    ((initializer () (meta-slot-set! this made (+ 1 (meta-slot-ref this made 1)) 1)))))
(define Square (new-class Square (Shape) ([side Integer] [area Integer (* (slot-ref this side) (slot-ref this side))]) ()))
(define Named (new-class Named (Shape) ([name Object]) ()))
(define Tile (new-class Tile (Square Named) () ()))

(define meet
  (generic (multimethod ([a Shape] [b Shape]) 'shapes)
           (multimethod ([a Square] [b Square]) (+ (slot-ref a area) (slot-ref b area)))))

(define tile (new-inst Tile 3 "corner"))
(list (meet tile (new-inst Square 4)) (meet tile (cast tile Named)) (slot-ref Shape made))
