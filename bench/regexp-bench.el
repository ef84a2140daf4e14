;;; regexp-bench.el --- Searching for regexps, beside rg  -*- lexical-binding: t; -*-

;;; Commentary:

;; From the command until the list of items exists.  Like Emacs, we
;; ignore case in these; rg, run bare, does not.

;;; Code:

(require 'rxref-measure)

(defconst regexp-bench-rows
  '((1 "alloc_[a-z]+_node" "-n" "alloc_[a-z]+_node")
    (1 "0x[0-9a-f]\\{15\\}ULL" "-n" "0x[0-9a-f]{15}ULL")
    (1 "\\(?:read\\|write\\)_seq\\w*lock" "-n" "(?:read|write)_seq[a-z]*lock")
    (1 "[0-9]\\{25\\}" "-n" "[0-9]{25}")
    (50 "\\_<vfs_read\\_>" "-nw" "vfs_read")
    (25 "\\_<kmem_cache_alloc\\_>" "-nw" "kmem_cache_alloc")
    (5 "\\_<mutex_lock\\_>" "-nw" "mutex_lock"))
  "Each row's target, regexp and arguments for rg.")

(defun regexp-bench-find (regexp)
  "Return the items that `project-find-regexp' would show for REGEXP."
  (catch 'items
    (let ((xref-show-xrefs-function (lambda (fetcher _) (throw 'items (funcall fetcher)))))
      (project-find-regexp regexp))))

(defun regexp-bench ()
  "Print the rows for regexps."
  (let ((default-directory rxref-measure-linux))
    (c-mode)
    (rxref-wait-for-index)
    (pcase-dolist (`(,target ,regexp . ,arguments) regexp-bench-rows)
      (rxref-measure-row (format "C-x p g %s, %d" regexp (length (regexp-bench-find regexp)))
                         (rxref-measure-mean (if (> target 1) 20 5) (regexp-bench-find regexp))
                         "rg" (apply #'rxref-measure-rg arguments) target))))

(provide 'regexp-bench)
;;; regexp-bench.el ends here
