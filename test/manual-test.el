;;; manual-test.el --- The Info manual  -*- lexical-binding: t; -*-

;;; Commentary:

;; Info itself reads what is written.  The tests of installing check that
;; each way to install delivers it.

;;; Code:

(require 'info)
(require 'install-testing)

(defun manual-test-follow (regexp follow)
  "Call FOLLOW at each match of REGEXP in this node, and come back each time.
Return the nodes that this leads to."
  (goto-char (point-min))
  (cl-loop with (file node) = (list Info-current-file Info-current-node)
           while (re-search-forward regexp nil t)
           for place = (point)
           collect (progn (funcall follow) Info-current-node)
           do (Info-find-node file node) (goto-char place)))

(ert-deftest manual-has-every-page-and-every-link-leads-somewhere ()
  (rxref-testing-in-directory nil
    ;; The tests load a compiled copy, which is not beside the pages.
    (cl-letf ((rxref-module-directory default-directory)
              ((symbol-function 'rxref--source-directory) (lambda () rxref-testing-checkout)))
      (info "rxref")
      (let ((nodes (manual-test-follow "^\\* .*:\\(?::\\)$" (lambda () (beginning-of-line)
                                                              (Info-follow-nearest-node))))
            (links 0))
        (should (= (1- (length nodes))
                   (length (file-expand-wildcards (expand-file-name "docs/*.org" rxref-testing-checkout)))))
        (dolist (node (cons "Top" nodes))
          (Info-goto-node node)
          (should-not (string-match-p "\\[\\[file:\\|#\\+begin\\|BROKEN LINK" (buffer-string)))
          (cl-incf links (length (manual-test-follow "\\*note[ \n]+." #'Info-follow-nearest-node))))
        (should (> links (length nodes))))
      (Info-index "rxref-module-directory")
      (should (string-search "rxref-module-directory" (thing-at-point 'line)))
      (should (equal Info-current-node "Installing")))))

(ert-deftest manual-of-a-clone-follows-its-pages-and-leaves-org-unloaded ()
  (install-testing-in-home
    (install-testing-copy "../clone")
    (let ((read (lambda (&rest forms)
                  (apply #'install-testing-emacs `(push ,(expand-file-name "../clone/lisp") load-path)
                         '(require 'rxref) install-testing-read-manual forms))))
      (install-testing-check-manual (funcall read '(cl-assert (not (featurep 'org)))))
      (rxref-testing-write "../clone/docs/new.org" "#+title: New: a page\r\n\r\nCafé, [[file:roots.org][here]].\r\n")
      (should (string-search "Café, here (*note Roots::)."
                             (funcall read '(Info-goto-node "New a page") '(princ (buffer-string)))))
      (should (= (length (directory-files-recursively "../home" "\\`rxref\\.info")) 1))
      (rxref-testing-write "../clone/docs/an index.org" "No title")
      (rxref-testing-write "../clone/docs/new.org" "#+TITLE: Top\nA second one")
      (should (string-match-p "No title[^z-a]*A second one[^z-a]*Node: Installing"
                              (funcall read '(dolist (node '("an index" "Top again"))
                                               (Info-goto-node node)
                                               (princ (buffer-string)))
                                       '(Info-index "rxref-module-directory")
                                       '(princ (concat "Node: " Info-current-node))))))))

(ert-deftest manual-comes-ready-in-the-tar ()
  (install-testing-in-home
    (install-testing-emacs `(package-install-file ,(install-testing-tar)))
    (install-testing-check-manual (install-testing-emacs install-testing-read-manual))
    (should-not (file-exists-p "../home/.emacs.d/rxref"))))

(provide 'manual-test)
;;; manual-test.el ends here
