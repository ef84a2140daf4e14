;;; elisp-bench.el --- References in Emacs's own Lisp, beside stock  -*- lexical-binding: t; -*-

;;; Commentary:

;; The sources are compressed, as Debian ships them.

;;; Code:

(require 'rxref-measure)

(defun elisp-bench ()
  "Print the rows for an Emacs Lisp buffer."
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
