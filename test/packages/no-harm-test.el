;;; no-harm-test.el --- The same keys with and without rxref  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each test is something that a user does, and gives a list of what they
;; get.  It runs in each setup, first without rxref, which is the oracle:
;; that must give something, and rxref must give all of it.  One
;; difference is meant: M-? leaves out the files that Git ignores.

;;; Code:

(require 'packages-testing)
(require 'eglot-testing)
(require 'company)
(require 'consult-imenu)
(require 'consult-xref)
(require 'corfu)
(require 'dumb-jump)
(require 'eglot)
(require 'embark-consult)
(require 'etags)
(require 'icomplete)
(require 'lsp-clangd)
(require 'lsp-completion)
(require 'lsp-diagnostics)
(require 'marginalia)
(require 'orderless)
(require 'projectile)
(require 'rxref-assist)
(require 'rxref-identifiers)
(require 'vertico)

(defconst no-harm-files
  '(("src/main.c" "#include \"util.h\"\nint main(void) {\n  int count = 2;\n  return twice(count) + twice(1);\n}\n")
    ("src/util.c" "int twice(int n) { return 2 * n; }\nint a, b, Count, counter;\n")
    ("src/util.h" "/* twice doubles. */\n")
    ("src/deep/naïve name.txt" "twice\n")
    ("test/util-test.c" "int check(void) { return twice(2) == 4; }\n")
    ("db/schema.sql" "CREATE TABLE orders (id int);\n")
    ("db/query.sql" "SELECT * FROM orders;\n")
    ("build/made.c" "int made;\n")
    ("Makefile" "all:\n")
    (".gitignore" "build\nTAGS\nreceived\n"))
  "The project of every test.")

;;;; The setups

(defun no-harm-call-in-fido (body)
  "Call BODY under Fido, with a tags table."
  (rxref-testing-run (expand-file-name "etags" invocation-directory) "src/main.c" "src/util.c")
  (let ((tags-file-name nil) (tags-table-list nil) (icomplete-compute-delay 0))
    (unwind-protect
        (packages-testing-with-modes '(fido-mode)
          (visit-tags-table "TAGS")
          (funcall body))
      (tags-reset-tags-tables))))

(defun no-harm-call-in-vertico (body)
  "Call BODY under Vertico, Orderless, Marginalia, Consult, Embark and dumb-jump."
  (let ((completion-styles '(orderless basic))
        (xref-show-xrefs-function #'consult-xref)
        (xref-show-definitions-function #'consult-xref)
        (consult-preview-key nil)
        (dumb-jump-force-searcher 'git-grep)
        (xref-backend-functions (cons #'dumb-jump-xref-activate xref-backend-functions)))
    (packages-testing-with-modes '(vertico-mode marginalia-mode)
      (funcall body))))

(defun no-harm-call-in-projectile (body)
  "Call BODY as `no-harm-call-in-vertico' does, with Projectile finding projects."
  (let ((projectile-known-projects-file (expand-file-name "../known"))
        (projectile-known-projects nil))
    (packages-testing-with-modes '(projectile-mode)
      (should (eq (car (project-current)) 'projectile))
      (no-harm-call-in-vertico body))))

(defun no-harm-outcome (setup rxref action)
  "Return the value of ACTION in a new project, under SETUP and with RXREF.
That is nil for none, or `first' or `last' for its place in the init file."
  (eglot-testing-in-project no-harm-files
    (setq rxref-combine-backends 'fallback)
    (rxref-testing-commit)
    (packages-testing-without-rxref
      (when (eq rxref 'first) (rxref-mode))
      (funcall (intern (format "no-harm-call-in-%s" setup))
               (lambda ()
                 (when (eq rxref 'last) (rxref-mode))
                 (let ((root (directory-file-name default-directory))
                       (xref--read-identifier-history nil)
                       (file-name-history nil)
                       (rxref--patience 30.0))
                   (packages-testing-visit "src/main.c" "return tw|ice")
                   (prog1 (mapcar (lambda (text) (string-replace root "." (format "%s" text)))
                                  (funcall action setup))
                     (rxref-mode -1))))))))

(defmacro no-harm-deftest (name setups &rest body)
  "Define the test NAME, that rxref loses nothing of BODY's list in SETUPS.
SETUPS is t for all.  In BODY, `setup' is the present one."
  (declare (indent 2) (debug (symbolp sexp body)))
  `(ert-deftest ,(intern (format "no-harm-%s" name)) ()
     (dolist (each ',(if (eq setups t) '(fido vertico projectile) setups))
       (let* ((action (lambda (setup) (ignore setup) ,@body))
              (stock (no-harm-outcome each nil action)))
         (dolist (rxref '(first last))
           (ert-info ((format "Under %s, with rxref %s; stock gives %S" each rxref stock))
             (should stock)
             (should-not (cl-set-difference stock (no-harm-outcome each rxref action)
                                            :test #'equal))))))))

;;;; What a user sees

(defun no-harm-candidates ()
  "Return the candidates of the prompt."
  (if vertico-mode
      vertico--candidates
    (cl-loop for rest = (completion-all-sorted-completions) then (cdr rest)
             while (consp rest) collect (car rest))))

(defun no-harm-place ()
  "Return a list of the file and line of point in the selected window."
  (with-current-buffer (window-buffer)
    (list (list (or buffer-file-name (expand-file-name default-directory)) (line-number-at-pos)))))

(defun no-harm-listed (buffer)
  "Return the xref items in BUFFER."
  (with-current-buffer buffer
    (goto-char (point-min))
    (cl-loop for match = (text-property-search-forward 'xref-item)
             while match collect (prop-match-value match))))

(defun no-harm-results ()
  "Return the file and line of each result that is shown, by xref or by Consult."
  (mapcar (lambda (item)
            (let ((location (xref-item-location item)))
              (list (expand-file-name (xref-location-group location)) (xref-location-line location))))
          (if (minibufferp)
              (mapcar (apply-partially #'get-text-property 0 'consult-xref) (no-harm-candidates))
            (no-harm-listed (if (derived-mode-p 'xref--xref-buffer-mode) (current-buffer) "*xref*")))))

;;;; Files

(no-harm-deftest all-files-are-offered t
  (packages-testing-type "C-x p f" #'no-harm-candidates))

(no-harm-deftest input-finds-the-same-files t
  (cl-loop for input in (if (eq setup 'fido)
                            '("util" "UTIL" "sutc" "naï")
                          '("util" "util SPC src" "!test SPC util" "\\.c$" "^src SPC h$" "naï"))
           append (mapcar (lambda (name) (list input name))
                          (packages-testing-type "C-x p f" input #'no-harm-candidates))))

(no-harm-deftest return-visits-the-file t
  (packages-testing-type "C-x p f" "util-t RET" #'no-harm-place))

(no-harm-deftest a-directory-is-found t
  (packages-testing-type "C-x p d" "deep RET" #'no-harm-place))

(no-harm-deftest embark-acts-on-the-file (vertico projectile)
  (packages-testing-type "C-x p f" "util-t"
                         (lambda ()
                           (let ((target (car (embark--targets))))
                             (list (plist-get target :type)
                                   (expand-file-name (plist-get target :target)))))))

(no-harm-deftest marginalia-annotates-the-file (vertico projectile)
  (packages-testing-type "C-x p f" "util-t"
                         (lambda ()
                           (pcase-let ((`((,_ ,_ ,note)) (vertico--affixate (no-harm-candidates))))
                             ;; The mode and the size, but not the age.
                             (take 2 (split-string note))))))

(no-harm-deftest projectile-finds-its-files (projectile)
  (packages-testing-type "M-x projectile-find-file RET" #'no-harm-candidates))

(no-harm-deftest the-project-is-the-same t
  (find-file-noselect "../db/query.sql")
  (let ((project (project-current)))
    `(,project ,(project-name project) ,(consult--project-root)
               ,@(delq nil (mapcar #'buffer-file-name (project-buffers project))))))

;;;; Definitions and references

(no-harm-deftest a-definition-is-jumped-to t
  (packages-testing-type "M-." #'no-harm-place))

(no-harm-deftest a-typed-name-is-jumped-to t
  (goto-char (point-min))
  (packages-testing-type "C-u M-. twice RET" #'no-harm-place))

(no-harm-deftest a-jump-can-be-taken-back t
  (packages-testing-type "M-. M-," #'no-harm-place))

(no-harm-deftest what-dumb-jump-knows-is-jumped-to (vertico projectile)
  (packages-testing-visit "../db/query.sql" "ord|ers")
  (packages-testing-type "M-." #'no-harm-place))

(no-harm-deftest lisp-definitions-are-jumped-to t
  (switch-to-buffer (get-buffer-create "scratch.el"))
  (emacs-lisp-mode)
  (insert "(vertico-exit)")
  (backward-char 2)
  (packages-testing-type "M-." #'no-harm-place))

(no-harm-deftest references-are-listed t
  (packages-testing-type "M-? RET" #'no-harm-results))

(no-harm-deftest references-to-a-local-are-listed (vertico projectile)
  (packages-testing-visit "main.c" "(co|unt)")
  (packages-testing-type "M-? RET" #'no-harm-results))

(no-harm-deftest matches-are-listed t
  (packages-testing-type "C-x p g" "twi.e RET" #'no-harm-results))

(no-harm-deftest consult-narrows-the-matches (vertico projectile)
  (packages-testing-type "C-x p g" "twi.e RET" "check SPC test RET" #'no-harm-place))

(no-harm-deftest embark-exports-the-references (vertico projectile)
  (catch 'no-harm-export
    (let ((embark-after-export-hook (list (lambda () (throw 'no-harm-export (no-harm-results))))))
      (packages-testing-type "M-? RET" #'embark-export #'ignore))))

;;;; Writing

(defconst no-harm-page
  "struct cart { int total; char *owner; };
/* Weighs cart->total. */
static int weigh(struct cart *cart, int unit) {
if (cart->total > 1.5 && twice(unit)) {
return printf(\"cart.%s (\", cart->owner);
}
struct cart other = { .total = twice(cart->total) };
return weigh(&other, unit - 1);
}
"
  "Code to type.")

(defun no-harm-pause ()
  "Do what Company's and ElDoc's timers do at a pause."
  (company-idle-begin (current-buffer) (selected-window) (buffer-chars-modified-tick) (point))
  (let ((eldoc--last-request-state nil))
    (eldoc-print-current-symbol-info t))
  (accept-process-output nil 0.001))

(no-harm-deftest a-page-is-typed-as-it-is (vertico)
  (packages-testing-with-modes (and rxref-mode '(rxref-assist-mode))
    (packages-testing-visit "page.c")
    (company-mode)
    (let* ((company-backends '(company-capf))
           (said (rxref-testing-messages
                   (apply #'packages-testing-type
                          (cl-loop for character across no-harm-page
                                   collect (key-description (vector character)) collect #'no-harm-pause)))))
      (list (buffer-string) (string-match-p "[Ee]rror\\|rxref:" said)))))

(no-harm-deftest a-tag-is-still-completed (fido)
  (packages-testing-with-modes (and rxref-mode '(rxref-assist-mode))
    (packages-testing-type "C-e RET counte" #'completion-at-point (lambda () (list (current-word))))))

(defmacro no-harm-after-arrow (&rest body)
  "Run BODY under `rxref-assist-mode', where a pointer to a struct is in scope."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project '(("a.h" "struct cart {\n  int total; /* The sum. */\n  int tax;\n};\n")
                               ("a.c" "#include \"a.h\"\nint f(struct cart *cart) {\n  ;\n}\n")
                               ("a.zig" "const Crate = struct {\n    fn weigh() void {}\n};\n"))
     (packages-testing-with-modes '(rxref-assist-mode)
       (packages-testing-visit "a.c" "  |;")
       (let ((rxref--assist-patience 60))
         ,@body))))

(ert-deftest no-harm-company-has-the-members-at-once-with-their-docs ()
  (no-harm-after-arrow
    (company-mode)
    ;; A tooltip needs a screen.
    (let ((company-backends '(company-capf)) (company-frontends nil))
      (packages-testing-type
       "cart->" #'no-harm-pause
       (lambda ()
         (should (equal company-candidates '("total" "tax")))
         (should (equal (company-call-backend 'location "total") (cons (expand-file-name "a.h") 2)))
         (with-current-buffer (company-call-backend 'doc-buffer "total")
           (should (equal (buffer-string) "int total\n\nThe sum."))))
       "ta RET" (lambda () (should (looking-back "cart->tax" nil)))))))

(ert-deftest no-harm-corfu-completes-a-member-in-the-user-s-style ()
  (no-harm-after-arrow
    (corfu-mode)
    (let ((completion-styles '(orderless)))
      (insert "cart->ot")
      (completion-at-point)
      (should (looking-back "cart->total" nil)))))

(ert-deftest no-harm-consult-has-the-outline ()
  (no-harm-after-arrow
    (packages-testing-visit "a.zig")
    (packages-testing-with-modes '(vertico-mode)
      (should (equal (packages-testing-type "M-x consult-imenu RET" #'no-harm-candidates)
                     '("Crate Crate" "Crate weigh"))))))

;;;; Eglot

(defun no-harm-start-eglot ()
  "Start a server that has answers of its own, and go back to the call in main.c."
  (let ((default-directory (project-root (project-current))))
    (eglot-testing-answer "definition" (eglot-testing-location "src/util.h" 0 3))
    (eglot-testing-answer "references" (vector (eglot-testing-location "src/util.h" 0 3)
                                               (eglot-testing-location "build/made.c" 0 4)))
    (prog1 (eglot-testing-start "src/main.c")
      (packages-testing-visit buffer-file-name "return tw|ice"))))

(no-harm-deftest the-server-s-definition-is-jumped-to t
  (no-harm-start-eglot)
  (packages-testing-type "M-." #'no-harm-place))

(no-harm-deftest the-server-s-references-are-listed t
  (no-harm-start-eglot)
  (packages-testing-type "M-?" #'no-harm-results))

(no-harm-deftest one-session-serves-the-project t
  (let ((server (no-harm-start-eglot)))
    (packages-testing-visit "util.c")
    (should (eq (eglot-current-server) server))
    (list (eglot-workspace-folders server))))

;;;; lsp-mode

(defun no-harm-call-with-lsp-mode (body)
  "Call BODY with point on a local, in a buffer that lsp-mode has given to clangd."
  (let ((lsp-client-packages nil)
        (lsp-clients-clangd-executable (or (executable-find "clangd-19") "clangd"))
        (lsp-clients-clangd-args '("--background-index=false"))
        (lsp-auto-guess-root t)
        (lsp-diagnostics-provider :none)
        (lsp-enable-snippet nil)
        (lsp-completion-provider :none)
        (lsp-headerline-breadcrumb-enable nil)
        (lsp-restart 'ignore)
        (lsp-session-file (expand-file-name "../../lsp-session"))
        (lsp--session nil)
        (rxref-backend-timeout 60))
    (rxref-testing-write "two.c" "int one(int n) {\n  return n;\n}\nint other(int n) { return n; }\n")
    (packages-testing-visit "two.c" "return |n")
    (lsp)
    (unwind-protect
        (progn (with-timeout (60 (ert-fail "clangd did not start"))
                 (while (not (and (eq (xref-find-backend) 'xref-lsp)
                                  (lsp-feature? "textDocument/references")))
                   (accept-process-output nil 0.02)))
               (funcall body))
      (mapc #'lsp-workspace-shutdown (lsp--session-workspaces (lsp-session))))))

(no-harm-deftest lsp-mode-s-references-are-listed-and-no-others (fido vertico)
  ;; Stock Fido would take the first of the server's names.
  (let ((keys (if (eq setup 'fido) "M-? M-j" "M-? RET")))
    (no-harm-call-with-lsp-mode (lambda () (list (packages-testing-type keys #'no-harm-results))))))

(no-harm-deftest lsp-mode-s-definition-is-jumped-to (vertico)
  (no-harm-call-with-lsp-mode
   (lambda ()
     (list (packages-testing-type "C-u M-. RET" #'no-harm-place)
           (packages-testing-type "C-u M-. other RET" #'no-harm-place)))))

(provide 'no-harm-test)
;;; no-harm-test.el ends here
