;;; floors-test.el --- The check of the Lisp's floors  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each way to break the rule, in a package of three files.

;;; Code:

(require 'rxref-testing)
(require 'floors (expand-file-name "../scripts/floors" (file-name-directory (macroexp-file-name))))

(ert-deftest floors-each-breach-is-named ()
  (pcase-dolist (`(,file ,text . ,problems)
                 '(("top" "(require 'low-a) (autoload 'b \"low-b\") (a-slot (b))")
                   ("top" "(require 'low-a) (defvar v) (list '(1 . b))"
                    "top uses b, and does not require low-b")
                   ("top" "(a-slot nil)" "top uses a-slot, and does not require low-a")
                   ("low-a" "(autoload 'top \"top\")"
                    "low-a depends on top, which is on a higher floor")
                   ("low-a" "(defconst advice '((f :around b \"low-b\")))"
                    "There is a circle: low-a -> low-b -> low-a")
                   ("other" "" "other is on no floor")))
    (rxref-testing-in-directory
        `(("page" "| floor | files |\n|-+-|\n| up | =top= |\n| down | =low-a=, |\n| | =low-*= |\n")
          ("top.el" "(defun top ())") ("low-a.el" "(cl-defstruct a slot)")
          ("low-b.el" "(require 'low-a) (defvar b nil)") (,(concat file ".el") ,text))
      (should (equal (floors-problems "." "page") problems)))))

(provide 'floors-test)
;;; floors-test.el ends here
