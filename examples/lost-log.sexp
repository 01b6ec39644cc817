#lang basic+signal+writer
(tell "before")
(try (begin (tell "inside") (error 0))
     (catch _ (log)))
