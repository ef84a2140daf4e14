;;; elisp-bench.el --- Searches in Emacs's own Lisp, beside stock  -*- lexical-binding: t; -*-

;;; Commentary:

;; The sources are compressed, as Debian ships them.

;;; Code:

(require 'rxref-measure)

(defun elisp-bench-unknown-name (on)
  "Return the longest seconds of five lookups of an undefined name.
They are the first of a new Emacs, with `rxref-mode' as by the argument ON."
  (rxref-measure-in-new-emacs
   `(let ((inhibit-message t))
      (rxref-mode ,on)
      (find-file ,(expand-file-name "lisp/rxref.el"))
      (cl-loop repeat 5
               maximize (rxref-measure-once
                          (xref-backend-definitions (xref-find-backend) "nothing-has-this-name"))
               do (accept-process-output nil 0.3)))))

(defun elisp-bench ()
  "Print the rows for an Emacs Lisp buffer."
  (let ((more (- (elisp-bench-unknown-name 1) (elisp-bench-unknown-name -1))))
    (rxref-measure-note "M-. on an unknown name, worst of the first five"
                        "%8.1f ms  more than stock  target 200 ms%s"
                        (* 1000 more) (if (> more 0.2) "  SHORT" "")))
  (find-file (expand-file-name "lisp/rxref.el"))
  (dolist (symbol '("project-current" "completion-table-dynamic" "save-match-data"))
    (let* ((inhibit-message t)
           (find (lambda () (xref-backend-references (xref-find-backend) symbol)))
           (stock (rxref-measure-stock (list (length (funcall find))
                                             (rxref-measure-mean 3 (funcall find))))))
      (rxref-wait-for-index)
      (rxref-measure-row (format "M-? %s, %d (stock %d)" symbol (length (funcall find)) (car stock))
                         (rxref-measure-mean 10 (funcall find)) "stock" (cadr stock) 10))))

(provide 'elisp-bench)
;;; elisp-bench.el ends here
