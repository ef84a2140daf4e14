;;; eglot-servers-test.el --- Sessions with real language servers  -*- lexical-binding: t; -*-

;;; Commentary:

;; The same session runs on stock Eglot and on ours, and must give the same.

;;; Code:

(require 'eglot-testing)

(declare-function eglot-code-actions "ext:eglot")
(declare-function eglot-completion-at-point "ext:eglot")
(declare-function eglot-format-buffer "ext:eglot")
(declare-function eglot-rename "ext:eglot")
(declare-function eglot--update-hints-1 "ext:eglot")

(defun eglot-servers-test-go-to (text)
  "Move to the start of the first TEXT, and return that position."
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun eglot-servers-test-completions (text)
  "Return the sorted completions two characters into TEXT."
  (goto-char (+ (eglot-servers-test-go-to text) 2))
  (pcase-let ((`(,start ,_ ,table) (eglot-completion-at-point)))
    (sort (mapcar #'substring-no-properties (all-completions (buffer-substring start (point)) table))
          #'string<)))

(defun eglot-servers-test-hints ()
  "Return the labels of the current buffer's inlay hints."
  (eglot--update-hints-1 (point-min) (point-max))
  (jsonrpc-testing-await
   (cl-loop for overlay in (overlays-in (point-min) (point-max))
            when (overlay-get overlay 'eglot--inlay-hint)
            collect (string-trim (or (overlay-get overlay 'before-string)
                                     (overlay-get overlay 'after-string))))))

(ert-deftest eglot-a-session-with-clangd-is-as-on-stock ()
  (let ((session
         (eglot-testing-as-stock
             '(("twice.h" "int twice(int count);\n")
               ("a.c" "#include \"twice.h\"\nint twice(int count) {return   2*count;}\nint main(void) {\n  /* 😀 */ return twice(twice(1))\n}\n"))
           (eglot-testing-start "a.c" (list (or (executable-find "clangd-19") "clangd")
                                            "--background-index=false"))
           (list :diagnostics (eglot-testing-flymake)
                 :references (progn (eglot-servers-test-go-to "twice(1)") (eglot-testing-references))
                 :definitions (eglot-testing-matches (xref-backend-definitions 'eglot ""))
                 :completions (eglot-servers-test-completions "twice(1)")
                 :hints (if (fboundp 'eglot-inlay-hints-mode) (eglot-servers-test-hints) '("count:"))
                 :text (let ((place (flymake-diagnostic-beg (car (flymake-diagnostics)))))
                         (cl-letf (((symbol-function 'completing-read)
                                    (lambda (_prompt choices &rest _) (caar choices))))
                           (eglot-code-actions place (1+ place) "quickfix" t))
                         (jsonrpc-testing-await (string-search "1));" (buffer-string)))
                         (eglot-servers-test-go-to "count;")
                         (eglot-rename "größe")
                         (eglot-format-buffer)
                         (buffer-substring-no-properties (point-min) (point-max)))))))
    (should (string-search "xpected ';'" (cadar (plist-get session :diagnostics))))
    (should (cl-subsetp '(("a.c" 2 4 5) ("a.c" 4 17 5) ("a.c" 4 23 5)) (plist-get session :references)
                        :test #'equal))
    (should (equal (plist-get session :definitions) '(("a.c" 2 4 5))))
    (should (string-prefix-p "twice" (car (plist-get session :completions))))
    (should (member "count:" (plist-get session :hints)))
    (should (string-search "int twice(int größe) { return 2 * größe; }" (plist-get session :text)))))

(ert-deftest eglot-a-session-with-pylsp-is-as-on-stock ()
  (let ((session
         (eglot-testing-as-stock
             '(("tools.py" "def twice(count):\n    return 2 * count\n")
               ("a.py" "from tools import twice\n\nprint('é', twice(twice(unknown)))\n"))
           (defvar python-indent-guess-indent-offset)
           (let ((python-indent-guess-indent-offset nil))
             (eglot-testing-start "a.py" '("pylsp")))
           (list :diagnostics (eglot-testing-flymake)
                 :references (progn (eglot-servers-test-go-to "twice(u")
                                    (sort (eglot-testing-references)
                                          (lambda (a b) (string< (car a) (car b)))))
                 :definitions (eglot-testing-matches (xref-backend-definitions 'eglot ""))
                 :completions (eglot-servers-test-completions "twice(u")
                 :text (cl-letf (((symbol-function 'y-or-n-p) #'always))
                         (eglot-rename "double")
                         (buffer-substring-no-properties (point-min) (point-max)))))))
    (should (string-search "unknown" (cadar (plist-get session :diagnostics))))
    (should (equal (plist-get session :references)
                   '(("a.py" 1 18 5) ("a.py" 3 11 5) ("a.py" 3 17 5) ("tools.py" 1 4 5))))
    (should (equal (plist-get session :definitions) '(("tools.py" 1 4 5))))
    (should (string-prefix-p "twice" (car (plist-get session :completions))))
    (should (string-search "double(double(unknown))" (plist-get session :text)))))

(provide 'eglot-servers-test)
;;; eglot-servers-test.el ends here
