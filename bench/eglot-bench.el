;;; eglot-bench.el --- Eglot's sessions, beside stock and emacs-lsp-booster  -*- lexical-binding: t; -*-

;;; Commentary:

;; Every session has its log off.  The scripted server of the tests plays
;; back prepared replies, so the rows show the client's time.  Peers take
;; turns within each row, and collections count unless the row says not.

;;; Code:

(require 'rxref-measure)
(require 'eglot-testing)

(declare-function eglot-shutdown "ext:eglot")
(eglot-testing-declare)

(defconst eglot-bench-booster '("emacs-lsp-booster" "--quiet" "--json-false-value" ":json-false" "--")
  "What goes before a server's command to boost it.")

(defun eglot-bench-read (original)
  "Read as ORIGINAL does, or run the bytecode that the booster sends for JSON."
  (if (eq (char-after) ?#)
      (funcall (read (current-buffer)))
    (funcall original)))

(defun eglot-bench-in-session (peer measure)
  "Return the value of MEASURE for a new session of PEER."
  (when (eq peer 'booster)
    (advice-add 'jsonrpc--json-read :around #'eglot-bench-read))
  (let* ((rxref-eglot-native (eq peer 'ours))
         (server (eglot-testing-start "a.c" `(,@(and (eq peer 'booster) eglot-bench-booster)
                                              ,jsonrpc-testing-server "."))))
    (cl-assert (eq rxref-eglot-native (and (rxref-jsonrpc--link server) t)))
    (unwind-protect (save-current-buffer (funcall measure server))
      (ignore-errors (eglot-shutdown server))
      (advice-remove 'jsonrpc--json-read #'eglot-bench-read))))

(defvar eglot-bench-client (format "Eglot %d" emacs-major-version)
  "What the names of the rows start with.")

(defun eglot-bench-row (name target rounds measure)
  "Print the row NAME with TARGET, from the median of ROUNDS sessions a peer.
MEASURE gets the server, and returns seconds."
  (let ((times (mapcar #'list `(ours stock ,@(and (executable-find "emacs-lsp-booster") '(booster))))))
    (dotimes (_ rounds)
      (dolist (entry times)
        (push (eglot-bench-in-session (car entry) measure) (cdr entry))))
    (pcase-dolist (`(,peer . ,seconds) (cdr times))
      (rxref-measure-row (format "%s, %s" eglot-bench-client name)
                         (rxref-measure-percentile 0.5 (cdar times))
                         peer (rxref-measure-percentile 0.5 seconds)
                         (and (eq peer 'stock) target)))))

(defun eglot-bench-two-rows (name target rounds measure)
  "Print the row NAME, and then the same without the time of collections.
TARGET and ROUNDS are as for `eglot-bench-row'.  MEASURE also gets a clock."
  (eglot-bench-row name target rounds (lambda (server) (funcall measure server #'float-time)))
  (eglot-bench-row "the same, collections apart" nil rounds
                   (lambda (server) (funcall measure server (lambda () (- (float-time) gc-elapsed))))))

(defun eglot-bench-references ()
  "Print the row for 10,000 places of a name in the Linux tree."
  (let* ((lines (process-lines "rg" "-nw" "--column" "--sort=path" "-tc" "mutex_lock"
                               rxref-measure-linux))
         (locations (cl-loop for line in (seq-take lines 10000)
                             for (file row column) = (split-string line ":")
                             for start = (1- (string-to-number column))
                             collect (eglot-testing-location file (1- (string-to-number row))
                                                             start (+ start 10)))))
    (eglot-testing-answer "references" (vconcat locations)))
  (eglot-bench-row "10,000 references" 25 1
                   (lambda (_)
                     (rxref-measure-mean (if rxref-eglot-native 5 1)
                       (cl-assert (= 10000 (length (xref-backend-references 'eglot ""))))))))

(defun eglot-bench-item (number)
  "Return the completion item NUMBER, with the members that clangd sends."
  (let ((name (format "device_property_read_%d" number)))
    `(:label ,(format " %s(struct device *dev, const char *name)" name)
             :kind 3 :detail "int" :filterText ,name :insertText ,name :insertTextFormat 1
             :score ,(/ number 7919.0) :sortText ,(format "%08x%s" number name)
             :documentation (:kind "plaintext"
                                   :value "Reads a property of a device → its value, or an error.")
             :textEdit (:newText ,name :range ,(eglot-testing-range 1200 8 12)))))

(defun eglot-bench-completion (target)
  "Print the rows for a large completion reply, with TARGET."
  (eglot-testing-answer
   "completion" `(:isIncomplete :json-false
                                :items ,(vconcat (mapcar #'eglot-bench-item (number-sequence 1 20000)))))
  (eglot-bench-two-rows "20,000 completions" target 5
                        (lambda (server clock)
                          (garbage-collect)
                          (let ((start (funcall clock)))
                            (dotimes (_ 4)
                              (let ((reply (jsonrpc-request server :textDocument/completion nil)))
                                (cl-assert (= 20000 (length (plist-get reply :items))))))
                            (/ (- (funcall clock) start) 4)))))

(defun eglot-bench-round-trips ()
  "Print the row for small requests."
  (let ((params `(:textDocument (:uri ,(eglot-testing-uri "a.c")) :position (:line 0 :character 1))))
    (eglot-bench-row "1,000 small round trips" 1 7
                     (lambda (server)
                       (* 1000 (rxref-measure-mean 1000
                                 (jsonrpc-request server :textDocument/hover params)))))))

(defun eglot-bench-busy-server ()
  "Print the rows for a large notification to a server that does not read."
  (jsonrpc-testing-script "nap" '(sleep 2))
  (let* ((text (apply #'concat (make-list 65536 "\tmutex_lock(&device->lock); /**/\n")))
         (params `(:textDocument (:uri "file:///large.c" :version 0 :languageId "c" :text ,text)))
         (ours nil))
    (eglot-bench-row "2 MB didOpen to a sleeping server" nil 1
                     (lambda (server)
                       (jsonrpc-notify server :nap nil)
                       (let ((seconds (rxref-measure-mean 1
                                        (jsonrpc-notify server :textDocument/didOpen params))))
                         (jsonrpc-request server :awake nil)
                         (setq ours (or ours seconds))
                         seconds)))
    (rxref-measure-row (concat eglot-bench-client ", the same beside encoding it")
                       ours "encoding" (rxref-measure-mean 1 (jsonrpc--json-encode params)))))

(defun eglot-bench-longest-pause (server clock)
  "Return the longest wait of keys, by CLOCK, during a flood from SERVER.
A timer stands for the keys: Emacs looks for both at the same moments."
  (garbage-collect)
  (let* ((last (funcall clock))
         (longest 0)
         (done nil)
         (tick (lambda ()
                 (let ((now (funcall clock)))
                   (setq longest (max longest (- now last)) last now))))
         (timer (run-at-time 0 0.001 tick)))
    (jsonrpc-async-request server :flood nil :timeout 300 :success-fn (lambda (_) (setq done t)))
    (while (not done)
      (accept-process-output nil 0.001))
    (funcall tick)
    (cancel-timer timer)
    longest))

(defun eglot-bench-diagnostics (files target)
  "Print the rows for a flood of diagnostics about so many FILES, with TARGET."
  (apply #'jsonrpc-testing-script "flood"
         `(,@(cl-loop for number below 5000
                      collect (eglot-testing-diagnostics
                               (if (= (% number files) 0) "a.c" (format "%d.c" (% number files)))
                               "Unused variable" "Missing semicolon" (format "Set %d" number)))
           ,(jsonrpc-testing-reply "null")))
  (eglot-bench-two-rows (format "pause in 5,000 diagnostics, %d files" files) target
                        (if (< files 5000) 3 1)
                        (lambda (server clock)
                          (defvar flymake-list-only-diagnostics)
                          (let ((flymake-list-only-diagnostics nil))
                            (eglot-bench-longest-pause server clock)))))

(defun eglot-bench-call (body)
  "Call BODY in a project for the scripted server, with logs off."
  (eglot-testing-in-project '(("a.c" "mutex_lock();\n"))
    (delete-file "received")
    (let ((eglot-events-buffer-config '(:size 0))
          (eglot-events-buffer-size 0))
      (funcall body))))

(defun eglot-bench-28 ()
  "Print the rows for Emacs 28, whose JSON parser is slower."
  (eglot-bench-call (lambda () (eglot-bench-completion 5) (eglot-bench-round-trips))))

(defun eglot-bench-packages ()
  "Print the rows for the newest jsonrpc.el, the fastest yet."
  (let ((eglot-bench-client "Newest jsonrpc.el"))
    (eglot-bench-call (lambda () (eglot-bench-completion 1) (eglot-bench-round-trips)))))

(defun eglot-bench ()
  "Print the rows for Eglot."
  (let ((default-directory rxref-testing-checkout))
    (rxref-testing-run (expand-file-name "scripts/need-for-eglot"))
    (eglot-bench-call (lambda ()
                        (eglot-bench-references)
                        (eglot-bench-completion 1.2)
                        (eglot-bench-round-trips)
                        (eglot-bench-busy-server)
                        (eglot-bench-diagnostics 100 10)
                        (eglot-bench-diagnostics 5000 nil)))
    (dolist (emacs '("packages" "28"))
      (princ (rxref-testing-run (expand-file-name "scripts/emacs") emacs "-Q" "--batch"
                                "-L" "lisp" "-L" "test" "-L" "bench" "-l" "scripts/make.el"
                                "-f" "rxref-make--use-compiled" "-l" "eglot-bench"
                                "-f" (concat "eglot-bench-" emacs))))))

(provide 'eglot-bench)
;;; eglot-bench.el ends here
