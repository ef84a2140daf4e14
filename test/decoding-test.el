;;; decoding-test.el --- When Emacs is asked to decode a file  -*- lexical-binding: t; -*-

;;; Commentary:

;; The visiting buffer is the oracle for the text.

;;; Code:

(require 'definitions-testing)

(defmacro decoding-test-asked (&rest body)
  "Run BODY, and return the sorted base names of the files that Emacs decoded."
  (declare (indent 0) (debug t))
  `(let* ((names nil)
          (note (lambda (name _) (push (file-name-nondirectory name) names))))
     (advice-add 'rxref--decode-file :before note)
     (unwind-protect (progn ,@body)
       (advice-remove 'rxref--decode-file note))
     (sort names #'string<)))

(defun decoding-test-catalog (charset text)
  "Return a Gettext catalog that declares CHARSET, and has TEXT before a name."
  (format "msgid \"\"\nmsgstr \"\"\n\"Content-Type: text/plain; charset=%s\\n\"\n\n# %s foo\n"
          charset text))

(defun decoding-test-check (files)
  "Check that each of FILES has one line that ends in foo, where its buffer does."
  (let ((places (sort (rxref-testing-places (rxref-matches "foo$"))
                      (lambda (a b) (string< (car a) (car b))))))
    (should (equal places
                   (cl-loop for name in (sort (mapcar #'car files) #'string<)
                            collect (with-temp-buffer
                                      (insert-file-contents (rxref--local-name (expand-file-name name)))
                                      (re-search-forward "foo$")
                                      (list name (line-number-at-pos)
                                            (- (point) 3 (line-beginning-position)))))))))

(ert-deftest decoding-a-plain-declaration-needs-no-help ()
  (let ((files `(("a.xml" "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a>é中 foo\n")
                 ("b.xml" "<?xml version='1.0' encoding='utf-8'?>\n<a>é foo\n" utf-8-dos)
                 ("c.xml" "<?xml version=\"1.0\"?>\n<a>é foo\n" utf-8-with-signature-dos)
                 ("d.xml" "<a>\nfoo\n" utf-8-dos)
                 ("e.xml" "<a>é foo\n")
                 ("f.xml" "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<a>é\u0085 foo\n" latin-1-dos)
                 ("g.resx" "<?xml version=\"1.0\" encoding=\"iso-8859-1\"?>\n<a>é foo\n" utf-8)
                 ("h.html" "<!DOCTYPE html>\n<meta charset=\"utf-8\">\né foo\n")
                 ("i.php" "<?php // é foo\n")
                 ("j.po" ,(decoding-test-catalog "UTF-8" "é中"))
                 ("k.po" ,(decoding-test-catalog "ISO-8859-1" "é") latin-1-dos)
                 ("l.pot" ,(decoding-test-catalog "CHARSET" "e") utf-8-dos)
                 ("m.py" "# -*- coding: utf-8 -*-\n# é foo\n" utf-8-dos))))
    (rxref-testing-in-project files
      (should-not (decoding-test-asked (decoding-test-check files))))))

(ert-deftest decoding-is-asked-for-once-for-each-version ()
  (let ((files `(("a.c" "// é foo\n" latin-1)
                 ("b.po" ,(decoding-test-catalog "KOI8-R" "ж") koi8-r)
                 ("c.tex" "é foo\n")
                 ("d.html" "<html><meta charset=\"shift_jis\">\n表 foo\n" shift_jis))))
    (rxref-testing-in-project files
      (should (equal (decoding-test-asked (decoding-test-check files)) (mapcar #'car files)))
      (should-not (decoding-test-asked (decoding-test-check files)))
      (rxref-testing-write "b.po" (decoding-test-catalog "KOI8-R" "жж") 'koi8-r)
      (should (equal (decoding-test-asked (decoding-test-check files)) '("b.po"))))))

(ert-deftest decoding-follows-a-change-of-settings ()
  (rxref-testing-in-project '(("a.c" "é foo\n"))
    (pcase-dolist (`(,coding ,column) '((latin-1 3) (euc-jp 2) (latin-1 3)))
      (let ((file-coding-system-alist `(("\\.c\\'" . ,coding))))
        (should (equal (rxref-testing-references "foo") `(("a.c" 1 ,column))))))))

(ert-deftest decoding-is-spared-for-files-that-define-nothing ()
  (should-not
   (decoding-test-asked
     (definitions-testing-check
      `(("a.cs" "class «Cart {}") ("b.cs" "class B { ‸Cart cart; }")
        ("c.resx" "<a>é Cart</a>" latin-1) ("d.po" ,(decoding-test-catalog "KOI8-R" "ж Cart") koi8-r)
        ("e.csv" "é, class Cart" latin-1))))))

(provide 'decoding-test)
;;; decoding-test.el ends here
