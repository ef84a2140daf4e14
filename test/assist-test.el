;;; assist-test.el --- Completion, ElDoc and Imenu  -*- lexical-binding: t; -*-

;;; Commentary:

;; What Emacs makes of the answers.  Those of each language are in its
;; assist-cases.txt.

;;; Code:

(require 'rxref-testing)
(require 'rxref-assist)
(require 'which-func)

(defconst assist-test-files
  '(("shop.py" "class Base:\n    def close(self): pass\nclass Cart(Base):\n    def total(self, tax, fée):
        \"\"\"Adds it up.  Rounds down.\"\"\"\ndef widget_maker(size): pass\n")
    ("w.js" "function widgetPainter() {}\nclass W { torn() {} }\n")
    ("a.py" "from shop import Cart\n# é\ndef widen(): pass\ndef f(cart: Cart, width):\n    ")
    ("a.zig" "// é\nconst Crate = struct {\n    pub fn weigh() void {\n        const scratch = 1;\n    }\n};\n"))
  "The project of most tests.")

(defmacro assist-test-typing (file text &rest body)
  "Run BODY under the mode, once TEXT is typed at the end of FILE."
  (declare (indent 2) (debug t))
  `(rxref-testing-in-project assist-test-files
     (rproject--usable-p default-directory)
     (unwind-protect
         (progn (rxref-assist-mode)
                (switch-to-buffer (find-file-noselect ,file))
                (goto-char (point-max))
                (insert ,text)
                ,@body)
       (rxref-assist-mode -1))))

(defun assist-test-names ()
  "Return the names that complete at point, in the user's styles."
  (pcase (run-hook-with-args-until-success 'completion-at-point-functions)
    (`(,start ,end ,table . ,_)
     (cl-loop for rest = (completion-all-completions (buffer-substring start end) table nil (- end start))
              then (cdr rest)
              while (consp rest) collect (substring-no-properties (car rest))))))

(defun assist-test-about (property name)
  "Return the value of the function for PROPERTY, for the candidate NAME."
  (funcall (plist-get (nthcdr 3 (rxref-completion-at-point)) property) name))

(defun assist-test-eldoc ()
  "Return the arguments that ElDoc's callback gets at point."
  (let ((answer 'none))
    (should (rxref--eldoc (lambda (&rest arguments) (setq answer arguments))))
    (with-timeout (60 (ert-fail "No answer"))
      (while (eq answer 'none) (accept-process-output nil 0.01)))
    answer))

(ert-deftest assist-a-member-has-its-kind-signature-doc-and-place ()
  (assist-test-typing "a.py" "print(cart."
    (should (equal (assist-test-names) '("total" "close")))
    (should-not (plist-get (nthcdr 3 (rxref-completion-at-point)) :exclusive))
    (should (eq (assist-test-about :company-kind "total") 'method))
    (should (equal (assist-test-about :annotation-function "total") "  def total(self, tax, fée)"))
    (should (equal (assist-test-about :company-location "total") (cons (expand-file-name "shop.py") 4)))
    (with-current-buffer (assist-test-about :company-doc-buffer "total")
      (should (string-suffix-p "\n\nAdds it up.  Rounds down." (buffer-string))))))

(ert-deftest assist-names-come-from-near-to-far-and-in-one-language ()
  (assist-test-typing "a.py" "return wid"
    (should (equal (assist-test-names) '("width" "widen" "widget_maker")))
    (should (equal (assist-test-about :company-docsig "widget_maker") "def widget_maker(size)"))))

(ert-deftest assist-an-unknown-type-has-members-by-name-and-leaves-others-a-turn ()
  (assist-test-typing "a.py" "width.to"
    (should (equal (assist-test-names) '("total")))
    (should (string-suffix-p "(by name)" (assist-test-about :annotation-function "total")))
    (should (eq (plist-get (nthcdr 3 (rxref-completion-at-point)) :exclusive) 'no))))

(ert-deftest assist-the-user-s-styles-filter ()
  (pcase-dolist (`(,styles ,typed ,line) '(((flex) "cart.ttl" "cart.total") ((flex) "wgmk" "widget_maker")
                                           ((basic partial-completion) "w_m" "widget_maker")
                                           ((basic) "wgmk" "wgmk")))
    (assist-test-typing "a.py" typed
      (let ((completion-styles styles)) (completion-at-point))
      (should (string-suffix-p (concat " " line) (buffer-string))))))

(ert-deftest assist-a-table-that-is-kept-follows-the-buffer ()
  (assist-test-typing "a.py" "widt"
    (let ((table (nth 2 (rxref-completion-at-point))))
      (delete-char -1)
      (insert "g")
      (should (equal (all-completions "widg" table) '("widget_maker"))))))

(ert-deftest assist-a-cut-list-has-no-false-common-start ()
  (assist-test-typing "a.py" "zo"
    (rxref-testing-write "z.py" "def zone_a(): pass\ndef zone_b(): pass\ndef zoological(): pass")
    (let ((rxref-max-identifiers 2))
      (should (equal (try-completion "zo" (nth 2 (rxref-completion-at-point))) "zo")))))

(ert-deftest assist-eldoc-has-the-argument-a-sentence-and-then-all ()
  (assist-test-typing "a.py" "cart.total(1, "
    (pcase-let ((`(,whole :echo ,brief) (assist-test-eldoc)))
      (should (equal brief "def total(self, tax, fée)  Adds it up."))
      (should (string-suffix-p "Rounds down." whole))
      (let ((start (text-property-any 0 (length brief) 'face 'eldoc-highlight-function-argument brief)))
        (should (equal (substring brief start (next-single-property-change start 'face brief)) "fée"))))
    (insert "width.total(")
    (should (equal (assist-test-eldoc) '(nil)))))

(ert-deftest assist-a-key-sends-the-text-once ()
  (assist-test-typing "a.py" "cart.total(wi"
    (cl-letf* ((count 0)
               (original (symbol-function 'rxref--whole-text))
               ((symbol-function 'rxref--whole-text) (lambda () (cl-incf count) (funcall original))))
      (should (assist-test-names))
      (should (car (assist-test-eldoc)))
      (should (= count 1)))))

(ert-deftest assist-a-key-stops-the-work ()
  (assist-test-typing "a.py" "cart.total("
    (cl-letf (((symbol-function 'rxref--take) (lambda (&rest _) (list nil))))
      (let ((unread-command-events '(?x)))
        (should-not (rxref-completion-at-point)))
      (rxref--eldoc (lambda (&rest _) (ert-fail "It went on")))
      (should rxref--assist-streams)
      (execute-kbd-macro "x"))
    (should-not rxref--assist-streams)
    (accept-process-output nil 0.05)))

(ert-deftest assist-a-failure-is-not-signaled ()
  (assist-test-typing "a.py" "cart.total("
    (cl-letf (((symbol-function 'rxref--take) (lambda (&rest _) (error "Broken"))))
      (should-not (rxref-completion-at-point))
      (should (equal (assist-test-eldoc) '(nil))))))

(ert-deftest assist-no-connection-is-opened ()
  (with-temp-buffer
    (setq default-directory "/rxref-test:host:/" buffer-file-name "/rxref-test:host:/a.py")
    (insert "def f(): pass\nf(")
    (cl-letf* ((operations nil)
               (file-name-handler-alist
                `(("\\`/rxref-test:" . ,(lambda (operation &optional _name part &rest _)
                                          (push operation operations)
                                          (if (eq part 'localname) "/a.py" "/rxref-test:host:"))))))
      (should-not (rxref-completion-at-point))
      (should-not (rxref--eldoc #'ignore))
      (should (equal (mapcar #'car (rxref--imenu-index)) '("f")))
      (should (equal (delete-dups operations) '(file-remote-p))))
    (setq buffer-file-name nil)))

(ert-deftest assist-a-file-with-no-mode-has-an-outline ()
  (assist-test-typing "a.zig" ""
    (pcase-let ((`(("Crate" ("Crate" . ,_) ("weigh" . ,place))) (funcall imenu-create-index-function)))
      (goto-char place)
      (should (looking-at-p "pub fn weigh")))
    (forward-line)
    (let ((which-func-imenu-joiner-function (lambda (names) (string-join names "."))))
      (imenu--make-index-alist)
      (should (equal (which-function) "Crate.weigh")))))

(ert-deftest assist-a-buffer-needs-no-file ()
  :tags '(local)
  (assist-test-typing "a.py" ""
    (with-current-buffer (get-buffer-create "draft")
      (python-mode)
      (insert "from shop import Cart\nCart().to")
      (should (equal (assist-test-names) '("total"))))))

(ert-deftest assist-stands-aside-for-a-server-and-a-mode-s-own-tools ()
  (assist-test-typing "a.py" "cart."
    (should-not (advice-function-member-p #'rxref--imenu-index imenu-create-index-function))
    (cl-progv '(lsp-managed-mode) '(t)
      (should-not (rxref-completion-at-point))
      (should-not (rxref--eldoc #'ignore)))
    (with-current-buffer (find-file-noselect "a.el")
      (should-not (memq #'rxref-completion-at-point completion-at-point-functions)))))

(ert-deftest assist-turning-it-off-undoes-everything ()
  (rxref-testing-in-project assist-test-files
    (dolist (file '("a.py" "a.zig"))
      (with-current-buffer (find-file-noselect file)
        (cl-flet ((state ()
                    (copy-tree (list completion-at-point-functions eldoc-documentation-functions eldoc-mode
                                     imenu-create-index-function after-change-major-mode-hook))))
          (let ((before (state)))
            (rxref-assist-mode)
            (should eldoc-mode)
            (should-not (equal (state) before))
            (rxref-assist-mode -1)
            (should (equal (state) before))))))))

(provide 'assist-test)
;;; assist-test.el ends here
