(define-library (hato rfc3028)
  (import (hato internal mail sieve))
  (export rfc3028-sieve-read rfc3028-sieve->scheme))
