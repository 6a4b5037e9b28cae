(define-library (hato prob)
  (import (hato internal mail classifying) (hato internal mail keywords))
  (export feature-fold mstats? mstats-prob mstats-urls mstats-emails mstats-ips mstats-features deleet i3db-file-name
          spam?: ham?: db-file: naive-bayes?:))
