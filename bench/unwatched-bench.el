;;; unwatched-bench.el --- Trees that are polled, or watched by a cookie  -*- lexical-binding: t; -*-

;;; Commentary:

;; The first row is that of other systems when the module is built with
;; FEATURES=portable.

;;; Code:

(require 'live-bench)

(defun unwatched-bench-references (name rg target)
  "Print the row NAME for M-? with few hits, beside RG seconds and with TARGET."
  (rxref-wait-for-index)
  (rxref-measure-row name (rxref-measure-mean 30 (xref-find-references "wake_up_new_task"))
                     "rg" rg target))

(defun unwatched-bench ()
  "Print the rows for trees that inotify is not drained for."
  (let* ((default-directory rxref-measure-linux)
         (rg (rxref-measure-rg "-nw" "wake_up_new_task")))
    (c-mode)
    (unwatched-bench-references (format "M-? with few hits, %s build"
                                        (if (equal (getenv "FEATURES") "portable") "portable" "usual"))
                                rg 50)
    (rproject--forget-all)
    (let ((rxref-max-watches 0))
      (unwatched-bench-references "M-? with few hits, no watches" rg 4)
      (live-bench-rows "live grep after the first key, no watches"
                       (cdr (live-bench-keys live-bench-queries nil)) "rg" (list rg) '(50)))))

(provide 'unwatched-bench)
;;; unwatched-bench.el ends here
