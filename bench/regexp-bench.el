;;; regexp-bench.el --- Searching for regexps, beside rg, fff and csearch  -*- lexical-binding: t; -*-

;;; Commentary:

;; From the command until the results buffer is filled.  Like Emacs and
;; fff, we ignore case where a regexp has no capital; rg and csearch, run
;; bare, do not.

;;; Code:

(require 'rxref-measure)
(require 'rxref-peers)

(defconst regexp-bench-linux
  '("suspend_prep" "spin_lock_nest" "ransaction_abor" "copy_from_user_n" "deadlock"
    "use after free" "out of memory" "failed to allocate memory" "should never happen"
    "error: %d" "if (!ptr)"
    "pm_.*_prepare" "kfree(.*->name)" "alloc_[a-z]+_node" "\\(read\\|write\\)_seq[a-z]*lock"
    "vfs_read\\|vfs_write" "0x[0-9a-f]\\{15\\}ULL" "^static int .*_probe_thread"
    "\\_<kmem_cache_alloc\\_>")
  "Searches of Linux with up to 2,000 hits.")

(defconst regexp-bench-without-literals
  '("[0-9]\\{25\\}" "[!?]\\{4\\}" "[A-Z][a-z]+, [0-9]+ [A-Z][a-z]+ [0-9]+")
  "Searches of Linux that spell out no letter or digit.")

(defconst regexp-bench-npm
  '("useLayoutEff" "getownpropertysym" "is not iterable" "maximum call stack"
    "create.*Subscriber(" "request\\(Idle\\|Animation\\)Callback" "MAX_[A-Z]+_LENGTH"
    "\\_<debounceTime\\_>")
  "Searches of the npm packages.")

(defun regexp-bench-rows (regexps &optional target)
  "Print a row for each of REGEXPS, with the TARGET beside rg.
Return (SECONDS . RG) for each."
  (rxref-wait-for-index)
  (cl-loop for regexp in regexps
           for hits = (rxref-measure-hits (project-find-regexp regexp))
           for ours = (rxref-measure-mean (if target 3 10) (project-find-regexp regexp))
           for rg = (rxref-measure-process "rg" "-n" (rxref-peers-extended regexp) ".")
           do (rxref-measure-row (format "C-x p g %s, %d" regexp hits) ours "rg" rg target)
           collect (cons ours rg)))

(defun regexp-bench-tree (name regexps &optional median-target worst-target)
  "Print the rows for REGEXPS in this tree, called NAME.
MEDIAN-TARGET and WORST-TARGET are ratios to rg."
  (let* ((index (rxref-measure-once (rxref-wait-for-index)))
         (times (regexp-bench-rows regexps))
         (sorted (cl-sort (copy-sequence times) #'< :key (lambda (it) (/ (cdr it) (car it))))))
    (pcase-dolist (`(,which ,row ,target) `(("median" ,(/ (1- (length times)) 2) ,median-target)
                                            ("worst" 0 ,worst-target)))
      (rxref-measure-row (format "C-x p g in %s, the %s" name which)
                         (car (nth row sorted)) "rg" (cdr (nth row sorted)) target))
    (pcase-dolist (`(,peer ,function ,target) `(("fff" rxref-peers-fff ,(and worst-target 1))
                                                ("csearch" rxref-peers-csearch)))
      (let ((theirs (funcall function regexps)))
        (rxref-measure-row (format "listing and indexing %s" name) index peer (pop theirs))
        (cl-loop for regexp in regexps for (ours . _) in times for time in theirs
                 do (rxref-measure-row (concat "C-x p g " regexp) ours peer time target))))))

(defun regexp-bench ()
  "Print the rows for regexps."
  (let ((default-directory rxref-measure-linux))
    (c-mode)
    (regexp-bench-tree "Linux" regexp-bench-linux 20 6)
    (regexp-bench-rows regexp-bench-without-literals 1))
  (rxref-measure-stock)
  (with-temp-buffer
    (setq default-directory (file-name-as-directory (getenv "NPM")))
    (regexp-bench-tree "npm packages" regexp-bench-npm)))

(provide 'regexp-bench)
;;; regexp-bench.el ends here
