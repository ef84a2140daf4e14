;;; editorconfig-test.el --- Text under editorconfig-mode  -*- lexical-binding: t; -*-

;;; Commentary:

;; The visiting buffer is the oracle.  The mode comes with Emacs 30.

;;; Code:

(require 'rxref-testing)

(declare-function editorconfig-mode "ext:editorconfig")

(when (fboundp 'editorconfig-mode)
  (ert-deftest editorconfig-decides-the-text-as-for-a-visiting-buffer ()
    (rxref-testing-in-project
        '((".editorconfig" "root = true\n[l/**]\ncharset = latin1\n[*.lf]\nend_of_line = lf\n")
          ("l/a.txt" "é foo\n") ("l/b.txt" "-*- coding: utf-8 -*- é foo\n") ("u.txt" "é foo\n")
          ("a.lf" "foo\r\n") ("b.dos" "foo\r\n"))
      (dolist (on '(-1 1 -1))
        (editorconfig-mode on)
        (unwind-protect
            ;; TRAMP decodes a local copy, to which the mode does not apply.
            (let* ((applies (and (> on 0) (not rxref-testing-host)))
                   (items (xref-backend-references 'rxref "foo"))
                   (ends (mapcar #'car (rxref-testing-places (rxref-matches "foo$")))))
              (should (= (length items) 5))
              (should (eq (not (member "a.lf" ends)) applies))
              (should (member (list "l/a.txt" 1 (if applies 3 2)) (rxref-testing-places items)))
              (pcase-dolist (`(,file ,_ ,column) (rxref-testing-places items))
                (with-current-buffer (find-file-noselect file)
                  (should (eql (string-search "foo" (buffer-string)) column))
                  (kill-buffer))))
          (editorconfig-mode -1))))))

(provide 'editorconfig-test)
;;; editorconfig-test.el ends here
