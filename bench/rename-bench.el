;;; rename-bench.el --- A rename's diff, and a level of the call tree  -*- lexical-binding: t; -*-

;;; Commentary:

;; Functions of Linux with up to 1,000 hits, beside a search for the name.

;;; Code:

(require 'rxref-measure)
(require 'rxref-call-tree)
(require 'rxref-rename)

(defconst rename-bench-functions
  '(("kernel/fork.c" "mm_release") ("fs/namei.c" "kern_path") ("fs/dcache.c" "d_instantiate")
    ("fs/inode.c" "iput"))
  "Files, each with a function that it defines.")

(defun rename-bench ()
  "Time the diff of a rename and the first level of a tree, for each function."
  (let ((default-directory rxref-measure-linux)
        (inhibit-message t))
    (rxref-wait-for-index)
    (pcase-dolist (`(,file ,name) rename-bench-functions)
      (let ((peer (rxref-measure-rg "-w" name)))
        (with-current-buffer (find-file-noselect (expand-file-name file rxref-measure-linux))
          (re-search-forward (format "^[a-z].* \\**\\(%s\\)(" name))
          (goto-char (match-beginning 1))
          (let* ((plan nil)
                 (diff (rxref-measure-once
                         (cl-letf (((symbol-function 'y-or-n-p) #'always))
                           (setq plan (cdr (rxref--rename-plan (concat name "_renamed") nil)))
                           (save-window-excursion (rxref--confirm-rename (car plan) (cdr plan))))))
                 (hits (cl-loop for (_ _ _ . hits) in (cdr plan) sum (length hits))))
            (rxref-measure-row (format "diff of a rename: %s, %d hits" name hits) diff "rg" peer 5)
            (rxref-measure-row (format "callers in the tree: %s" name)
                               (rxref-measure-once (save-window-excursion (rxref-call-tree))) "rg" peer 5)))))))

(provide 'rename-bench)
;;; rename-bench.el ends here
