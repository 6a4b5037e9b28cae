(define from-inner 'inner)
