;;; definitions-testing.el --- What the tests of definitions share  -*- lexical-binding: t; -*-

;;; Commentary:

;; A case is a list of files whose texts have marks: "«" before each
;; place that is expected, and "‸" where point is.

;;; Code:

(require 'rxref-testing)

(defun definitions-testing-unmark (files)
  "Return FILES with each mark taken out."
  (cl-loop for (name text . coding) in files
           collect `(,name ,(replace-regexp-in-string "[«‸]" "" text) ,@coding)))

(defun definitions-testing-marked (files &optional mark)
  "Return (FILE LINE COLUMN) for each MARK in FILES, by default \"«\"."
  (cl-loop for (name text) in files
           nconc (with-temp-buffer
                   (insert text)
                   (goto-char (point-min))
                   (cl-loop while (re-search-forward "[«‸]" nil t)
                            for found = (match-string 0)
                            do (replace-match "")
                            when (equal found (or mark "«"))
                            collect (list name (line-number-at-pos)
                                          (- (point) (line-beginning-position)))))))

(defmacro definitions-testing-in-project (files &rest body)
  "Run BODY in a new project that has FILES, unmarked."
  (declare (indent 1) (debug t))
  `(ert-info ((prin1-to-string ,files))
     (rxref-testing-in-project (definitions-testing-unmark ,files) ,@body)))

(defun definitions-testing-find (identifier)
  "Return the places where IDENTIFIER is defined."
  (rxref-testing-places (xref-backend-definitions 'rxref identifier)
                        (project-root (project-current))))

(defun definitions-testing-names (prefix)
  "Return the sorted completions of the identifier PREFIX."
  (sort (all-completions prefix (xref-backend-identifier-completion-table 'rxref)) #'string<))

(defun definitions-testing-check (files &optional identifier)
  "Check that IDENTIFIER, or the one at point, is defined as marked in FILES.
The order counts.  The answer must be the same with no index, with one,
and with all definitions collected."
  (definitions-testing-in-project files
    (pcase (definitions-testing-marked files "‸")
      (`((,file ,line ,column))
       (set-buffer (rxref--quietly (find-file-noselect file)))
       ;; In Emacs Lisp mode these would be all of `load-path'.
       (setq-local project-vc-external-roots-function #'ignore)
       (forward-line (1- line))
       (forward-char column)))
    (dolist (step (list #'ignore #'rxref-wait-for-index (lambda () (definitions-testing-names ""))))
      (funcall step)
      (should (equal (definitions-testing-find
                      (or identifier (xref-backend-identifier-at-point 'rxref)))
                     (definitions-testing-marked files))))))

(defun definitions-testing-find-each (text)
  "Return the places where the plain names marked in TEXT are defined."
  (cl-loop for piece in (cdr (split-string text "«"))
           when (string-match "\\`\\([[:alnum:]_]+\\)[ (;,]" piece)
           append (let ((name (match-string 1 piece)))
                    (or (definitions-testing-find name) (ert-fail name)))))

(defun definitions-testing-sample (name text)
  "Check the definitions marked in TEXT, saved in several ways as the file NAME."
  (dolist (coding '(utf-8-unix utf-8-with-signature-dos utf-16le-with-signature-dos))
    (let ((files `((,name ,text ,coding))))
      (rxref-testing-in-project (definitions-testing-unmark files)
        (let ((each (and (eq coding 'utf-8-unix) (definitions-testing-find-each text)))
              (found (rxref-testing-places (xref-backend-apropos 'rxref ".")))
              (marked (definitions-testing-marked files)))
          (ert-info ((format "%s in %s misses %S and adds %S" name coding
                             (cl-set-difference marked found :test #'equal)
                             (cl-set-difference found marked :test #'equal)))
            (should (equal found marked))
            (should-not (cl-set-difference each marked :test #'equal))))))))

(provide 'definitions-testing)
;;; definitions-testing.el ends here
