;;; prose-test.el --- Names in prose  -*- lexical-binding: t; -*-

;;; Commentary:

;; In prose a name has the edges that it has in code, whatever the markup.

;;; Code:

(require 'definitions-testing)

(defun prose-test-references (name files)
  "Check that from the first of FILES, the references to NAME are as marked."
  (definitions-testing-in-project files
    (let ((root default-directory))
      (find-file (caar files))
      (setq-local project-vc-external-roots-function #'ignore)
      (dolist (step (list #'ignore #'rxref-wait-for-index))
        (funcall step)
        (should (equal (rxref-testing-places (xref-backend-references 'rxref name) root)
                       (definitions-testing-marked files)))))))

(ert-deftest prose-markup-ends-a-name ()
  (dolist (file '("n.org" "n.rst" "n.md" "n.txt" "n.tex" "README"))
    (prose-test-references
     "cart"
     `(("m.py" "def «cart(): pass")
       (,file "=«cart= ~«cart~ *«cart* /«cart/ +«cart+ ``«cart`` $«cart$ <«cart> «cart's «cart-based\n\
make_cart cart_id carts")))))

(ert-deftest prose-a-dash-joins-where-it-does-in-the-code ()
  (dolist (file '("n.org" "n.rst"))
    (prose-test-references
     "cart" `(("m.el" "(defun «cart ())") (,file "=«cart= -«cart- =cart-mode= =cart--size= my-cart")))
    (prose-test-references "*cart*" `(("m.el" "(defvar «*cart*)") (,file "=«*cart*=")))))

(ert-deftest prose-gives-the-whole-name-at-point ()
  (pcase-dolist (`(,file ,text) '(("n.rst" "Call ``make_c‸art`` first.") ("n.md" "Call `ma‸ke_cart()`.")
                                  ("n.org" "Call =make_c‸art= first.") ("n.org" "Call ~‸make_cart~.")
                                  ("n.txt" "See make_c‸art's result.")))
    (definitions-testing-check `(("m.py" "def «make_cart(): pass\ndef cart(): pass") (,file ,text))))
  (definitions-testing-check
   '(("m.el" "(defun «make--cart ())\n(defun cart ())") ("n.rst" "Call ``make--c‸art``."))))

(ert-deftest prose-is-told-by-the-mode-too ()
  (with-temp-buffer
    (insert "=make_cart=")
    (text-mode)
    (goto-char 4)
    (should (equal (xref-backend-identifier-at-point 'rxref) "make_cart"))))

(provide 'prose-test)
;;; prose-test.el ends here
