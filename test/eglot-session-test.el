;;; eglot-session-test.el --- Starting and ending Eglot's sessions  -*- lexical-binding: t; -*-

;;; Commentary:

;; Sessions with the scripted server, on the stock transport and on ours.

;;; Code:

(require 'eglot-testing)

(declare-function eglot-current-server "ext:eglot")
(declare-function eglot-reconnect "ext:eglot")
(declare-function eglot-shutdown "ext:eglot")
(declare-function tramp-cleanup-all-connections "tramp-cmds")
(defvar tramp-methods)
(defvar tramp-persistency-file-name)
(defvar tramp-histfile-override)
(defvar eglot-booster-mode)
(eglot-testing-declare)

(defconst eglot-session-test-files '(("a.c" "foo();\n"))
  "A project of one file.")

(defun eglot-session-test-params (method)
  "Return the parameters of each message of METHOD that the server has had."
  (cl-loop for message in (jsonrpc-testing-received)
           when (equal (plist-get message :method) method)
           collect (plist-get message :params)))

(ert-deftest eglot-every-form-of-contact-works ()
  (eglot-testing-load)
  (eval '(defclass eglot-session-test-server (eglot-lsp-server) ((colour :initarg :colour))) t)
  (let ((program jsonrpc-testing-server)
        (pipes (if (jsonrpc-testing-native-p) "native pipes" "Emacs's pipes")))
    (pcase-dolist (`(,contact ,transport ,class ,options)
                   `((,(lambda () (list program ".")) ,pipes)
                     (,(lambda () (list program "." :initializationOptions '(:a 1))) ,pipes nil (:a 1))
                     (,(lambda () (lambda (_interactive) (list program "."))) ,pipes)
                     (,(lambda () (list 'eglot-session-test-server program "." :colour 'red))
                      ,pipes eglot-session-test-server)
                     (,(lambda ()
                         (list 'eglot-lsp-server :process
                               (lambda () (make-process :name "own" :command (list program ".")
                                                        :connection-type 'pipe :noquery t))))
                      "Emacs's pipes")
                     (,(lambda () (list "127.0.0.1" (jsonrpc-testing-listen))) "Emacs's connection")
                     (,(lambda () (list program "." :autoport)) "Emacs's connection")))
      (should
       (equal
        (eglot-testing-as-stock eglot-session-test-files
          (eglot-testing-answer "references" (vector (eglot-testing-location "a.c" 0 0)))
          (let ((server (eglot-testing-start "a.c" (funcall contact))))
            (should (string-search (if rxref-eglot-native transport "stock")
                                   (rxref-eglot--transport server)))
            (list (eieio-object-class-name server) (eglot-testing-references)
                  (plist-get (car (eglot-session-test-params "initialize")) :initializationOptions))))
        (list (or class 'eglot-lsp-server) '(("a.c" 1 0 3)) options))))))

(ert-deftest eglot-a-remote-session-is-framed-natively ()
  (require 'tramp)
  (let ((tramp-persistency-file-name nil))
    ;; The remote host is a local shell.
    (let ((tramp-methods `(("shell" (tramp-login-program "sh") (tramp-login-args (("-i")))
                            (tramp-remote-shell "/bin/sh") (tramp-remote-shell-args ("-c")))
                           ,@tramp-methods))
          (tramp-histfile-override t))
      (unwind-protect
          (eglot-testing-in-project eglot-session-test-files
            (eglot-testing-answer "references" (vector (eglot-testing-location "a.c" 0 0)))
            (let ((server (eglot-testing-start (concat "/shell::" default-directory "a.c"))))
              (should (equal (rxref-eglot--transport server) "native framing of Emacs's pipes"))
              (should (equal (xref-location-group
                              (xref-item-location (car (xref-backend-references 'eglot ""))))
                             buffer-file-name))))
        (tramp-cleanup-all-connections)))))

(ert-deftest eglot-the-server-hears-the-same-and-gets-its-configuration ()
  (let ((messages
         (eglot-testing-as-stock
             `((".dir-locals.el" "((nil (eglot-workspace-configuration :s (:on t :off :json-false))))")
               ,@eglot-session-test-files)
           (jsonrpc-testing-script
            "ask" (jsonrpc-testing-json '(:id 9 :method "workspace/configuration"
                                              :params (:items [(:section "s")])))
            (jsonrpc-testing-reply "1"))
           (let* ((enable-local-variables :all)
                  (server (eglot-testing-start "a.c")))
             (insert "é")
             (jsonrpc-request server :ask nil)
             (eglot-testing-answer "references" [])
             (should-not (eglot-testing-references))
             (eglot-shutdown server))
           (jsonrpc-testing-await (eglot-session-test-params "shutdown"))
           (cl-loop for line in (split-string (rxref-testing-bytes "received") "\n" t)
                    ;; Old versions kill the server as it reads this.
                    unless (string-search "\"exit\"" line)
                    collect (replace-regexp-in-string "rxref-test[[:alnum:]]+" "" line)))))
    (dolist (text '("\"settings\":{\"s\":{\"on\":true,\"off\":false}}"
                    "\"id\":9,\"result\":[{\"on\":true,\"off\":false}]"))
      (should (string-search text (apply #'concat messages))))))

(ert-deftest eglot-the-events-and-stderr-buffers-have-the-session ()
  (eglot-testing-as-stock eglot-session-test-files
    (jsonrpc-testing-script
     "textDocument/references" '(stderr "Thinking\n")
     (jsonrpc-testing-reply (jsonrpc-testing-json (vector (eglot-testing-location "ünique:" 0 0)))))
    (let ((server (eglot-testing-start "a.c")))
      (xref-backend-references 'eglot "")
      (jsonrpc-testing-await (= 1 (jsonrpc-testing-logged server "stderr.*Thinking")))
      (with-current-buffer (jsonrpc-stderr-buffer server)
        (should (equal (buffer-string) "Thinking\n")))
      ;; The newest jsonrpc.el logs what it has read without decoding it.
      (dolist (text `("Running language server" "includeDeclaration" "referencesProvider"
                      ,(if rxref-eglot-native "ünique" "nique")))
        (should (= 1 (jsonrpc-testing-logged server text))))
      (let ((buffers (list (jsonrpc-stderr-buffer server) (jsonrpc-events-buffer server))))
        (eglot-shutdown server)
        (should-not (or (jsonrpc-running-p server) (cl-some #'buffer-live-p buffers)))))))

(ert-deftest eglot-reconnects-on-request-and-after-a-crash ()
  (eglot-testing-as-stock eglot-session-test-files
    (let* ((eglot-autoreconnect t)
           (first (eglot-testing-start "a.c"))
           (second (progn (eglot-reconnect first) (eglot-current-server))))
      (should-not (or (eq first second) (jsonrpc-running-p first)))
      (jsonrpc-request second :echo nil)
      (signal-process (jsonrpc-testing-pid second) 'SIGKILL)
      (jsonrpc-testing-await (not (memq (eglot-current-server) (list nil second))))
      (should (equal (jsonrpc-request (eglot-current-server) :echo [1]) [1]))
      (should (= 3 (length (eglot-session-test-params "textDocument/didOpen")))))))

(ert-deftest eglot-a-long-banner-does-not-stop-the-session ()
  (eglot-testing-in-project eglot-session-test-files
    (jsonrpc-testing-script "start" `(raw ,(mapconcat #'identity (make-list 99 "Welcome") "\n")))
    (should (= 1 (jsonrpc-testing-logged (eglot-testing-start "a.c") "Skipped.*Welcome")))))

(ert-deftest eglot-each-file-ends-with-its-last-diagnostics ()
  (eglot-testing-in-project eglot-session-test-files
    (let* ((eglot-events-buffer-config '(:size 0))
           (eglot-events-buffer-size 0)
           (server (eglot-testing-start "a.c"))
           (files (cons "a.c" (cl-loop for number below 9 collect (format "%d.c" number))))
           (heard nil)
           (note (lambda (_server method &rest params)
                   (when (eq method 'textDocument/publishDiagnostics)
                     (push (list (file-name-nondirectory (plist-get params :uri))
                                 (plist-get (aref (plist-get params :diagnostics) 0) :message))
                           heard)))))
      (apply #'jsonrpc-testing-script "textDocument/hover"
             `(,@(cl-loop for number below 5000
                          collect (eglot-testing-diagnostics (nth (% number 10) files)
                                                             (format "set %d" (/ number 10))))
               ,(jsonrpc-testing-reply "1")))
      (advice-add 'eglot-handle-notification :before note)
      (unwind-protect (should (eql 1 (jsonrpc-request server :textDocument/hover nil)))
        (advice-remove 'eglot-handle-notification note))
      (should (< (length heard) 5000))
      (dolist (file files)
        (should (equal (assoc file heard) (list file "set 499"))))
      (should (string-suffix-p "set 499" (cadar (eglot-testing-flymake)))))))

(ert-deftest eglot-the-mode-decides-for-new-sessions-and-running-ones-go-on ()
  (eglot-testing-in-project eglot-session-test-files
    (eglot-testing-answer "references" (vector (eglot-testing-location "a.c" 0 0)))
    (let ((server (eglot-testing-start "a.c")))
      (should (string-match-p "\\`new sessions: native.*; EGLOT.*: native" (rxref-eglot--status)))
      (unwind-protect
          (progn
            (rxref-mode -1)
            (pcase-dolist (`(,symbol ,_ ,function)
                           (rxref-eglot--advice #'rxref-eglot--xrefs #'rxref-eglot--show-commands
                                                #'rxref-eglot--foreign-uri))
              (should-not (advice-member-p function symbol)))
            (should (equal (eglot-testing-references) '(("a.c" 1 0 3))))
            (with-current-buffer (find-file-noselect "b.c")
              (should (eq (eglot-current-server) server)))
            (eglot-reconnect server)
            (should (string-match-p "stock, since rxref-mode is off; EGLOT.*: stock\\'"
                                    (rxref-eglot--status))))
        (rxref-mode))
      (should (equal (eglot-testing-references) '(("a.c" 1 0 3))))
      (eglot-reconnect (eglot-current-server))
      (should (rxref-jsonrpc--link (eglot-current-server))))))

(ert-deftest eglot-stays-stock-and-says-why ()
  (cl-flet ((check (reason)
              (eglot-testing-in-project eglot-session-test-files
                (should-not (rxref-jsonrpc--link (eglot-testing-start "a.c")))
                (should (string-match-p reason (rxref-eglot--status))))))
    (let ((rxref--module-state 'missing))
      (check "module is not loaded"))
    (let ((eglot-booster-mode t))
      (check "eglot-booster-mode"))
    (unwind-protect
        (cl-letf (((symbol-function 'eglot--xref-make-match) (lambda (_ _ _ _more))))
          (should (string-match-p "Eglot stays stock.*eglot--xref-make-match"
                                  (let ((inhibit-message t))
                                    (rxref-testing-messages (rxref-eglot--set-up)))))
          (should-not (advice-member-p #'rxref-eglot--xrefs (rxref-eglot--xrefs-function)))
          (check "no fitting"))
      (rxref-eglot--set-up))))

(ert-deftest eglot-servers-get-the-workspace-folders-of-stock ()
  (eglot-testing-in-project `(("a.c" "") (".gitignore" ".venv\n")
                              (".venv/pyvenv.cfg" "") ("pyproject.toml" "")
                              (".venv/lib/python3.11/site-packages/dep.py" "") ("../own/b.c" ""))
    (find-file "a.c")
    (setq-local project-vc-external-roots-function (lambda () (list (expand-file-name "../own/"))))
    (should (cl-some (apply-partially #'string-search "site-packages")
                     (project-external-roots (project-current))))
    (eglot-testing-start "a.c")
    (let ((heard (rxref-testing-bytes "received")))
      (should (string-search (eglot-testing-uri "../own") heard))
      (should-not (string-search "site-packages" heard)))))

(ert-deftest eglot-s-list-of-connections-gets-the-command-of-a-native-server ()
  (eglot-testing-in-project eglot-session-test-files
    (let ((server (eglot-testing-start "a.c")))
      (should (equal (rxref-eglot--show-commands `((,server ,(vector "name" "network")) other))
                     `((,server ["name" ,(if (rxref-jsonrpc--link-pid (rxref-jsonrpc--link server))
                                             (concat jsonrpc-testing-server " .")
                                           "network")])
                       other))))))

(ert-deftest eglot-is-not-loaded-by-asking-for-the-status ()
  (should (string-match-p
           "new sessions: native.* nil"
           (rxref-testing-in-new-emacs
            (rxref-testing-load-path)
            '(progn (require 'rxref)
                    (require 'rxref-eglot)
                    (message "%s %s" (rxref-eglot--status) (featurep 'eglot)))))))

(provide 'eglot-session-test)
;;; eglot-session-test.el ends here
