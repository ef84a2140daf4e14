;;; rxref-scale.el --- How costs grow with ten times the files  -*- lexical-binding: t; -*-

;;; Commentary:

;; `make bench-scale' measures each of two generated trees in new Emacsen.

;;; Code:

(require 'rxref-measure)

(defun rxref-scale-costs ()
  "Return an alist of what this directory's project costs."
  (c-mode)
  (let* ((memory (rxref-measure-memory))
         (listing (rxref-measure-once (let ((rxref-mode nil)) (project-files (project-current)))))
         (index (rxref-measure-once (rxref-wait-for-index))))
    (garbage-collect)
    `(("first listing, ms" . ,(* 1000 listing))
      ("index build, ms" . ,(* 1000 index))
      ("memory, MB" . ,(- (rxref-measure-memory) memory))
      ,@(cl-loop for (name symbol) in '(("M-?, a few hits, ms" "g7x7")
                                        ("M-?, a hit in 1,000 files, ms" "one_in_1000"))
                 do (save-current-buffer (xref-find-references symbol))
                 collect (cons name (* 1000 (rxref-measure-mean 100
                                              (xref-find-references symbol))))))))

(defun rxref-scale-run (variable)
  "Return the costs, in a new Emacs, of the tree in the environment VARIABLE."
  (let ((default-directory (file-name-as-directory (getenv variable))))
    (rxref-measure-in-new-emacs '(progn (require 'rxref-scale) (rxref-scale-costs)))))

(defun rxref-scale ()
  "Print the rows for scale."
  ;; The trees take turns, and the first round fills the page cache.
  (let ((rounds (cdr (cl-loop repeat 8 collect (mapcar #'rxref-scale-run '("SMALL" "LARGE"))))))
    (rxref-measure-note "files" "%8s %8s" "80,000" "800,000")
    (pcase-dolist (`(,name . ,_) (caar rounds))
      (cl-flet ((median (tree)
                  (rxref-measure-percentile
                   0.5 (mapcar (lambda (round) (cdr (assoc name (nth tree round)))) rounds))))
        (let ((growth (/ (median 1) (median 0)))
              (target (if (string-search "a few hits" name) 2 12)))
          (rxref-measure-note name "%8.1f %8.1f %7.1fx  target at most %dx%s" (median 0) (median 1)
                              growth target (if (> growth target) "  SHORT" "")))))))

(provide 'rxref-scale)
;;; rxref-scale.el ends here
