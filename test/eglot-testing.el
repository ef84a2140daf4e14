;;; eglot-testing.el --- Eglot sessions, stock and native  -*- lexical-binding: t; -*-

;;; Commentary:

;; Emacs 28 has no Eglot, so scripts/need-for-eglot provides one.  This
;; file loads it only when a test runs, and so compiles without it.

;;; Code:

(require 'flymake)
(require 'url-util)
(require 'jsonrpc-testing)
(require 'rxref-eglot)

(declare-function eglot "ext:eglot")
(declare-function eglot-current-server "ext:eglot")
(declare-function eglot-shutdown "ext:eglot")
(declare-function eglot--guess-contact "ext:eglot")

(defmacro eglot-testing-declare ()
  "Declare Eglot's options for the file that this is in."
  `(progn ,@(mapcar (lambda (name) `(defvar ,name))
                    '(eglot-server-programs eglot-sync-connect eglot-autoreconnect
                                            eglot-extend-to-xref eglot-xref-lessp-function
                                            eglot-confirm-server-edits
                                            eglot-confirm-server-initiated-edits
                                            eglot-events-buffer-config eglot-events-buffer-size))))

(eglot-testing-declare)

(defun eglot-testing-load ()
  "Load Eglot: this Emacs's own, or else the one from scripts/need-for-eglot."
  (let ((load-path `(,@load-path ,(expand-file-name "target/eglot" rxref-testing-checkout))))
    (require 'eglot)))

(defun eglot-testing-initialize (&rest capabilities)
  "Have the scripted server offer locations, and the plist CAPABILITIES."
  (jsonrpc-testing-script
   "initialize"
   (jsonrpc-testing-reply
    (jsonrpc-testing-json
     `(:capabilities (,@capabilities :textDocumentSync 1 :referencesProvider t :definitionProvider t
                                     :declarationProvider t :implementationProvider t
                                     :typeDefinitionProvider t)))))
  (jsonrpc-testing-script "exit" '(exit 0)))

(defun eglot-testing-start (file &optional contact)
  "Visit FILE, start Eglot as its user would, and return the server.
CONTACT is as in `eglot-server-programs', by default the scripted server."
  (find-file file)
  (let ((eglot-server-programs `((,major-mode . ,(or contact (list jsonrpc-testing-server "."))))))
    (apply #'eglot (eglot--guess-contact)))
  (eglot-current-server))

(defun eglot-testing-call (files body)
  "Call BODY in a new project that has FILES, and then end its sessions."
  (eglot-testing-load)
  (let ((rxref-combine-backends nil)
        (eglot-sync-connect t)
        (eglot-autoreconnect nil)
        (eglot-confirm-server-edits nil)
        (eglot-confirm-server-initiated-edits nil))
    (rxref-testing-in-project `(("received" "") ,@files)
      (eglot-testing-initialize)
      (unwind-protect (funcall body)
        (dolist (server (rxref-eglot--servers))
          (ignore-errors (eglot-shutdown server)))))))

(defmacro eglot-testing-in-project (files &rest body)
  "Run BODY in a new project that has FILES, and then end its sessions."
  (declare (indent 1) (debug t))
  `(eglot-testing-call ,files (lambda () ,@body)))

(defmacro eglot-testing-as-stock (files &rest body)
  "Return the value of BODY in a project with FILES.  Stock must give the same."
  (declare (indent 1) (debug t))
  `(cl-destructuring-bind (stock ours)
       (mapcar (lambda (native)
                 (let ((rxref-eglot-native native))
                   (ert-info ((if native "Native" "Stock"))
                     (eglot-testing-in-project ,files
                       (prog1 (progn ,@body)
                         (dolist (server (rxref-eglot--servers))
                           (should (eq native (and (rxref-jsonrpc--link server) t)))))))))
               '(nil t))
     (should (equal ours stock))
     ours))

(defun eglot-testing-uri (file)
  "Return the URI of FILE."
  (concat "file://" (url-hexify-string (expand-file-name file) (cons ?/ url-unreserved-chars))))

(defun eglot-testing-range (line start end)
  "Return the range from START to END on LINE."
  `(:start (:line ,line :character ,start) :end (:line ,line :character ,end)))

(defun eglot-testing-location (file line start &optional end)
  "Return the location in FILE, or at that URI, on LINE from START to END.
By default it is three units long."
  (list :uri (if (string-search ":" file) file (eglot-testing-uri file))
        :range (eglot-testing-range line start (or end (+ start 3)))))

(defun eglot-testing-answer (method result)
  "Have the scripted server answer textDocument/METHOD with RESULT."
  (jsonrpc-testing-script (concat "textDocument/" method)
                          (jsonrpc-testing-reply (jsonrpc-testing-json result))))

(defun eglot-testing-diagnostics (file &rest texts)
  "Return a notification that FILE has diagnostics with TEXTS."
  (jsonrpc-testing-note
   (list :uri (eglot-testing-uri file)
         :diagnostics (vconcat (cl-loop for text in texts
                                        collect (list :range (eglot-testing-range 0 0 3) :severity 1
                                                      :source "test" :message text))))
   "textDocument/publishDiagnostics"))

(defun eglot-testing-matches (items)
  "Return (FILE LINE COLUMN LENGTH) for each of the xref ITEMS."
  (cl-mapcar (lambda (place item) `(,@place ,(xref-match-length item)))
             (rxref-testing-places items) items))

(defun eglot-testing-references ()
  "Return the matches from Eglot's backend for the symbol at point."
  (eglot-testing-matches (xref-backend-references 'eglot "")))

(defun eglot-testing-flymake ()
  "Wait for diagnostics in the current buffer, and return their places and texts."
  (flymake-start)
  (mapcar (lambda (it) (list (flymake-diagnostic-beg it) (flymake-diagnostic-text it)))
          (jsonrpc-testing-await (flymake-diagnostics))))

(provide 'eglot-testing)
;;; eglot-testing.el ends here
