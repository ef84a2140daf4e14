;;; identifiers-test.el --- The prompts of M-. and M-? in each interface  -*- lexical-binding: t; -*-

;;; Commentary:

;; By keys, under the real completion interfaces.

;;; Code:

(require 'packages-testing)

(ert-deftest identifiers-vertico-completes-a-name ()
  (rxref-testing-in-project '(("a.py" "def alpha():\n    pass\ndef beta():\n    pass\n"))
    (packages-testing-with-modes '(vertico-mode)
      (packages-testing-visit "a.py")
      (xref-backend-apropos 'rxref "beta")
      (should (equal (packages-testing-type "C-u M-. b e RET" #'line-number-at-pos) 3)))))

(provide 'identifiers-test)
;;; identifiers-test.el ends here
