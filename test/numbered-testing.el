;;; numbered-testing.el --- Many uses and definitions in one project  -*- lexical-binding: t; -*-

;;; Commentary:

;; The marks of definitions-testing.el, each followed by a number.  A
;; "‸" must lead to just the "«" that have its number, which may be none.

;;; Code:

(require 'definitions-testing)

(defun numbered-testing--only (files number)
  "Return FILES with each mark taken out, unless it has NUMBER, a string."
  (cl-loop for (name text . coding) in files
           collect `(,name ,(replace-regexp-in-string
                             "\\([«‸]\\)\\([0-9]+\\)"
                             (lambda (mark) (if (equal (substring mark 1) number) "\\1" ""))
                             text t)
                           ,@coding)))

(defun numbered-testing--numbers (files)
  "Return the numbers that the points in FILES have."
  (delete-dups (cl-loop for (_ text) in files
                        nconc (mapcar (lambda (rest) (number-to-string (string-to-number rest)))
                                      (cdr (split-string (replace-regexp-in-string
                                                          "\\(‸[0-9]+\\)" "\\1 " text)
                                                         "‸"))))))

(defun numbered-testing-check (files &optional finder setup)
  "Check that FINDER, by default that of definitions, does as FILES are marked.
It is called with the identifier at point, and returns xref items.
SETUP is called first, in the project."
  (let ((process-environment `("GOROOT=/nonexistent" "GOPATH" "GOMODCACHE" "JAVA_HOME"
                               "GRADLE_USER_HOME" ,@process-environment))
        wrong)
    (rxref-testing-in-project (numbered-testing--only files nil)
      (when setup (funcall setup))
      (dolist (number (numbered-testing--numbers files))
        (pcase-dolist (`(,file ,line ,column)
                       (definitions-testing-marked (numbered-testing--only files number) "‸"))
          (let ((root default-directory)
                (wanted (definitions-testing-marked (numbered-testing--only files number))))
            (with-current-buffer (rxref--quietly (find-file-noselect file))
              (goto-char (point-min))
              (forward-line (1- line))
              (forward-char column)
              (let* ((name (xref-backend-identifier-at-point 'rxref))
                     (process-environment (cons "PATH" process-environment))
                     (got (rxref-testing-places (funcall (or finder #'rxref--definitions) name) root)))
                (when (cl-set-exclusive-or got wanted :test #'equal)
                  (push (format "%s:%s:%s %s gave %S, not %S" file line column name got wanted)
                        wrong))))))))
    (should-not wrong)))

(defun numbered-testing-uses (name)
  "Return each use of NAME, which is at point."
  (rxref--narrowed-references name t))

(defun numbered-testing-implementations (_)
  "Return what `rxref-find-implementations' would show."
  (cl-letf (((symbol-function 'rxref--show) (lambda (finder &rest _) (funcall finder))))
    (rxref-find-implementations)))

(provide 'numbered-testing)
;;; numbered-testing.el ends here
