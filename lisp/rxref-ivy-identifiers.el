;;; rxref-ivy-identifiers.el --- Every identifier at Ivy's prompt  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Ivy lists a table once and filters that list, but rxref's table
;; gives only the shortest of the names that match.  A matcher asks it
;; again for each input, with the regexps that Ivy has made of that.

;;; Code:

(require 'rxref-identifiers)

(defun rxref-ivy-identifiers--read (arguments)
  "Return the ARGUMENTS of `ivy-read', with a matcher if the names are rxref's."
  (pcase arguments
    (`(,_prompt ,(and table (pred rxref--table-p)) . ,options)
     `(,@arguments :matcher ,(apply-partially #'rxref-ivy-identifiers--match
                                              table (plist-get options :predicate))))
    (_ arguments)))

(defun rxref-ivy-identifiers--match (table predicate filter listed)
  "Return the names in the list LISTED or in TABLE that pass PREDICATE and FILTER.
FILTER is a regexp, or a list of (REGEXP . WANTED)."
  (let* ((parts (if (stringp filter) `((,filter . t)) filter))
         (wanted (mapcar #'car (cl-remove-if-not #'cdr parts)))
         (unwanted (seq-filter #'rxref--regexp-p (mapcar #'car (cl-remove-if #'cdr parts)))))
    (when (cl-every #'rxref--regexp-p wanted)
      (cl-delete-if (lambda (name) (cl-some (lambda (regexp) (string-match-p regexp name)) unwanted))
                    (let ((completion-regexp-list wanted)
                          (completion-ignore-case case-fold-search))
                      (delete-dups (append (all-completions "" listed)
                                           (all-completions "" table predicate)
                                           nil)))))))

(provide 'rxref-ivy-identifiers)
;;; rxref-ivy-identifiers.el ends here
