;;; eglot-locations-test.el --- A server's locations as xref items  -*- lexical-binding: t; -*-

;;; Commentary:

;; The scripted server gives the locations, and stock Eglot is the oracle.

;;; Code:

(require 'eglot-testing)

(declare-function eglot-current-server "ext:eglot")
(eglot-testing-declare)

(defun eglot-locations-test-find (&rest locations)
  "Return the matches for LOCATIONS, each arguments of `eglot-testing-location'."
  (eglot-testing-answer
   "references" (vconcat (mapcar (lambda (it) (apply #'eglot-testing-location it)) locations)))
  (eglot-testing-references))

(defmacro eglot-locations-test-natively (&rest body)
  "Run BODY, in which only a stock session may have Eglot make an item."
  (declare (indent 0) (debug t))
  `(let ((refuse (lambda (&rest _) (should-not rxref-eglot-native))))
     (advice-add 'eglot--xref-make-match :before refuse)
     (unwind-protect (progn ,@body)
       (advice-remove 'eglot--xref-make-match refuse))))

(ert-deftest eglot-places-are-stock-however-the-file-was-saved ()
  (let* ((text "x\n/* é */ foo(foo);\nfoo")
         (files (cl-loop for coding in '(utf-8-unix utf-8-dos utf-8-mac utf-8-with-signature-dos
                                                    latin-1-unix utf-16le-with-signature-dos)
                         collect (list (format "%s.c" coding) text coding))))
    (should (equal (eglot-testing-as-stock files
                     (eglot-testing-start "a.c")
                     (eglot-locations-test-natively
                       (apply #'eglot-locations-test-find
                              (cl-loop for (name) in files
                                       append `((,name 1 8) (,name 1 12) (,name 2 0))))))
                   (cl-loop for (name) in files
                            append `((,name 2 8 3) (,name 2 12 3) (,name 3 0 3)))))))

(ert-deftest eglot-random-ranges-give-stock-places-in-the-servers-order ()
  (random "locations")
  (let* ((names '("a.c" "b.c" "c d.c"))
         (text (lambda () (concat (cl-loop repeat 60 collect (rxref-testing-pick "ab é→\n")))))
         (files (mapcar (lambda (name) (list name (funcall text))) names))
         (locations (cl-loop repeat 300
                             for start = (random 12)
                             collect (list (rxref-testing-pick names) (random 14)
                                           start (+ start (random 5))))))
    (should (= 300 (length (eglot-testing-as-stock files
                             (eglot-testing-start "a.c")
                             (eglot-locations-test-natively
                               (apply #'eglot-locations-test-find locations))))))))

(ert-deftest eglot-every-request-and-shape-of-reply-is-native ()
  (eglot-testing-as-stock '(("a.c" "foo\n foo\n"))
    (eglot-testing-start "a.c")
    (let ((location (eglot-testing-location "a.c" 1 1))
          (link (list :targetUri (eglot-testing-uri "a.c") :targetRange (eglot-testing-range 0 0 3)
                      :targetSelectionRange (eglot-testing-range 1 1 4))))
      (pcase-dolist (`(,method ,command)
                     `(("definition" ,(lambda () (xref-find-definitions "foo")))
                       ("references" ,(lambda () (xref-find-references "foo")))
                       ("declaration" eglot-find-declaration)
                       ("implementation" eglot-find-implementation)
                       ("typeDefinition" eglot-find-typeDefinition)))
        (dolist (result (list location (vector location) (vector link)))
          (eglot-testing-answer method result)
          (let* ((shown nil)
                 (xref-show-xrefs-function (lambda (fetcher _) (setq shown (funcall fetcher))))
                 (xref-show-definitions-function xref-show-xrefs-function))
            (eglot-locations-test-natively (funcall command))
            (should (equal (eglot-testing-matches shown) '(("a.c" 2 1 3))))))))))

(ert-deftest eglot-odd-replies-are-left-to-eglot ()
  (should
   (equal (eglot-testing-as-stock '(("a.c" "foo\n"))
            (eglot-testing-start "a.c")
            (list (progn (jsonrpc-testing-script "textDocument/references" (jsonrpc-testing-reply "null"))
                         (eglot-testing-references))
                  (eglot-locations-test-find '("a.c" 0 -1 2))
                  (progn (jsonrpc-testing-script "textDocument/references"
                                                 "{\"id\":$ID,\"error\":{\"code\":1,\"message\":\"No\"}}")
                         (alist-get 'jsonrpc-error-message
                                    (cddr (should-error (eglot-testing-references)))))))
          '(nil (("a.c" 1 0 2)) "No"))))

(ert-deftest eglot-columns-follow-the-negotiated-encoding ()
  (eglot-testing-load)
  ;; Eglot 1.9 does not negotiate.
  (pcase-dolist (`(,encoding ,start) `(("utf-16" 7) ,@(and (fboundp 'eglot-utf-8-linepos)
                                                           '(("utf-8" 9) ("utf-32" 6)))))
    (eglot-testing-in-project '(("a.c" "/*😀*/\tfoo") ("b.c" "/*😀*/\tfoo")
                                ("raw.c" "/*😀*/\tfoo \377 -*- coding: utf-8 -*-"))
      (eglot-testing-initialize :positionEncoding encoding)
      (eglot-testing-start "a.c")
      (should (equal (eglot-locations-test-find `("a.c" 0 ,start) `("b.c" 0 ,start) `("raw.c" 0 ,start))
                     '(("a.c" 1 6 3) ("b.c" 1 6 3) ("raw.c" 1 6 3)))))))

(ert-deftest eglot-buffers-stand-in-for-their-files-and-none-is-opened ()
  (eglot-testing-in-project '(("a.c" "") ("edited.c" "old\n") ("stale.c" "😀foo\n") ("disk.c" "foo"))
    (make-symbolic-link "edited.c" "link.c")
    (with-current-buffer (find-file-noselect "link.c")
      (insert "\n😀foo "))
    (with-current-buffer (find-file-noselect "new.c")
      (insert "😀foo"))
    (with-current-buffer (find-file-noselect "stale.c")
      (let ((file buffer-file-name))
        (with-temp-buffer (rxref-testing-write file "changed since\n"))
        (set-file-times file 0)))
    (eglot-testing-start "a.c")
    (let ((buffers (buffer-list)))
      (should (equal (eglot-locations-test-find '("edited.c" 1 2) '("new.c" 0 2) '("stale.c" 0 2)
                                                '("disk.c" 0 0) '("link.c" 1 2))
                     '(("edited.c" 2 1 3) ("new.c" 1 1 3) ("stale.c" 1 1 3) ("disk.c" 1 0 3)
                       ("link.c" 2 1 3))))
      (should-not (cl-set-difference (buffer-list) buffers)))))

(ert-deftest eglot-replacing-in-the-results-edits-the-right-text ()
  (eglot-testing-in-project '(("a.c" "") ("b.c" "/*😀*/ foo(foo); food();\n" utf-8-dos))
    (eglot-testing-start "a.c")
    (eglot-locations-test-find '("b.c" 0 7) '("b.c" 0 11))
    (xref-find-references "foo")
    (rxref-testing-replace-all "bar")
    (should (equal (rxref-testing-bytes "b.c")
                   (encode-coding-string "/*😀*/ bar(bar); food();\n" 'utf-8-dos)))))

(ert-deftest eglot-uris-name-their-files-whether-or-not-those-exist ()
  (eglot-testing-in-project '(("a.c" "") ("你 a+b%25.py" "😀foo") ("back\\slash" "😀foo"))
    (eglot-testing-start "a.c")
    (let ((root (eglot-testing-uri default-directory)))
      (should (equal (eglot-locations-test-find `(,(concat root "%E4%BD%A0%20a+b%2525.py") 0 2)
                                                `(,(concat root "你 a+b%2525.py") 0 2)
                                                `(,(concat root "back\\slash") 0 2)
                                                `(,(concat root "%E4%BD%A0.gone") 4 2))
                     '(("你 a+b%25.py" 1 1 3) ("你 a+b%25.py" 1 1 3) ("back\\slash" 1 1 3)
                       ("你.gone" 5 2 3)))))))

(ert-deftest eglot-places-under-a-linked-root-are-named-as-stock-names-them ()
  (should (eglot-testing-as-stock '(("a.c" "foo\n") ("b.c" "foo foo\n") ("../c.c" "foo\n"))
            (make-symbolic-link "p" "../link")
            (eglot-testing-answer "references" (vector (eglot-testing-location "b.c" 0 0)
                                                       (eglot-testing-location "b.c" 0 4)
                                                       (eglot-testing-location "../c.c" 0 0)))
            (eglot-testing-start "../link/a.c")
            (eglot-testing-references))))

(ert-deftest eglot-other-schemes-pass-unchanged-both-ways ()
  (eglot-testing-in-project '(("a.c" "foo"))
    (eglot-testing-start "a.c")
    (dolist (uri '("jar:file:///x%20y.jar!/A.java" "zipfile:///x.jar::a/b.clj" "jdt://c/A.class?=%5C"))
      (eglot-testing-answer "references" (vector (eglot-testing-location uri 1 2)
                                                 (eglot-testing-location "a.c" 0 0)))
      (let ((files (mapcar (lambda (item) (xref-file-location-file (xref-item-location item)))
                           (xref-backend-references 'eglot ""))))
        (should (equal files (list uri buffer-file-name)))
        (should (equal (funcall (rxref-eglot--name 'eglot-path-to-uri 'eglot--path-to-uri) (car files))
                       uri))))))

(ert-deftest eglot-advice-on-uris-and-the-sort-order-are-obeyed ()
  (should
   (equal (eglot-testing-as-stock '(("a.c" "foo\nfoo"))
            (eglot-testing-start "a.c")
            (let ((map (lambda (name) (string-replace "/container/" default-directory name)))
                  (eglot-xref-lessp-function
                   (lambda (&rest items)
                     (apply #'> (mapcar #'cadr (rxref-testing-places items))))))
              (append (eglot-locations-test-find '("a.c" 0 0) '("a.c" 1 0))
                      (progn (advice-add (rxref-eglot--uri-function) :filter-return map)
                             (unwind-protect (eglot-locations-test-find '("/container/a.c" 0 0))
                               (advice-remove (rxref-eglot--uri-function) map))))))
          '(("a.c" 2 0 3) ("a.c" 1 0 3) ("a.c" 1 0 3)))))

(ert-deftest eglot-extends-to-files-outside-the-project ()
  (dolist (extend '(t nil))
    (should (eq extend
                (eglot-testing-as-stock '(("a.c" "") ("../library/b.c" "foo"))
                  (let ((eglot-extend-to-xref extend)
                        (server (eglot-testing-start "a.c")))
                    (eglot-locations-test-find '("../library/b.c" 0 0))
                    (find-file "../library/b.c")
                    (eq server (eglot-current-server))))))))

(provide 'eglot-locations-test)
;;; eglot-locations-test.el ends here
