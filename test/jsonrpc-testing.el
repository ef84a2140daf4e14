;;; jsonrpc-testing.el --- Connections to a scripted server  -*- lexical-binding: t; -*-

;;; Commentary:

;; The server is examples/scripted-server.rs.  Its scripts are files in
;; the current directory, which it reads when their method arrives.

;;; Code:

(require 'rxref-jsonrpc)
(require 'rxref-testing)

(declare-function rxref--rpc-feed "ext:rxref-native")
(declare-function rxref--rpc-take "ext:rxref-native")
(declare-function rxref--rpc-owns-pipes-p "ext:rxref-native")

(defconst jsonrpc-testing-server (expand-file-name "target/scripted-server" rxref-testing-checkout)
  "The program that scripts/need-for-eglot builds.")

(defvar jsonrpc-testing-heard nil
  "The parameters of the notifications that have arrived, the latest first.")

(defun jsonrpc-testing-script (method &rest script)
  "Have the server answer METHOD with SCRIPT.
Each step of that is (VERB DATA), or a text to frame."
  (with-temp-buffer
    (set-buffer-multibyte nil)
    (dolist (step script)
      (pcase-let* ((`(,verb ,data) (if (stringp step) (list 'frame step) step))
                   (bytes (encode-coding-string (format "%s" data) 'utf-8-unix)))
        (insert (format "%s %d\n" verb (length bytes)) bytes)))
    (let ((coding-system-for-write 'binary))
      (write-region nil nil (string-replace "/" "." method) nil 'silent))))

(defun jsonrpc-testing-json (value)
  "Return the JSON for VALUE, as a decoded string."
  (let ((json (json-serialize value :null-object nil :false-object :json-false)))
    (if (multibyte-string-p json) json (decode-coding-string json 'utf-8-unix))))

(defun jsonrpc-testing-reply (json)
  "Return the text of a reply whose result is the text JSON."
  (concat "{\"jsonrpc\":\"2.0\",\"id\":$ID,\"result\":" json "}"))

(defun jsonrpc-testing-note (params &optional method)
  "Return the text of a notification of METHOD with PARAMS."
  (jsonrpc-testing-json (list :jsonrpc "2.0" :method (or method "note") :params params)))

(defun jsonrpc-testing-framed (json)
  "Return JSON with its header."
  (format "Content-Length: %d\r\n\r\n%s" (string-bytes json) json))

(defun jsonrpc-testing-native-json (text)
  "Return the module's object for a reply whose result is the JSON TEXT."
  (rxref--require-module)
  (let* ((link (rxref-jsonrpc--open "test" nil))
         (wire (rxref-jsonrpc--link-wire link)))
    (rxref--rpc-feed wire (jsonrpc-testing-framed (format "{\"result\":%s}" text)))
    (prog1 (cadr (rxref--rpc-take wire))
      (rxref-jsonrpc--close link))))

(defun jsonrpc-testing-received ()
  "Return the messages that the server has written to the file `received'."
  (mapcar (lambda (line)
            (json-parse-string line :object-type 'plist :null-object nil :false-object :json-false))
          (split-string (decode-coding-string (rxref-testing-bytes "received") 'utf-8) "\n" t)))

(defmacro jsonrpc-testing-await (condition)
  "Let processes run until CONDITION is true, and return its value."
  `(let ((deadline (+ (float-time) 30))
         (value nil))
     (while (not (setq value ,condition))
       (when (> (float-time) deadline)
         (ert-fail '(timed-out ,condition)))
       (accept-process-output nil 0.01))
     value))

(defun jsonrpc-testing-listen ()
  "Start a server on a local port, and return the port."
  (let ((port nil))
    (make-process :name "listener" :command (list jsonrpc-testing-server default-directory "0")
                  :noquery t :connection-type 'pipe :sentinel #'ignore
                  :filter (lambda (_ text) (setq port (or port (string-to-number text)))))
    (jsonrpc-testing-await port)))

(defun jsonrpc-testing-connect (kind &rest initargs)
  "Return a connection of KIND, with INITARGS, to a new server.
KIND is `stock', or how ours is made: `command', `process' or `tcp'."
  (let* ((command (or (plist-get initargs :command) (list jsonrpc-testing-server ".")))
         (start (lambda ()
                  (if (eq kind 'tcp)
                      (open-network-stream "test" nil "127.0.0.1" (jsonrpc-testing-listen))
                    (make-process :name "test" :command command :connection-type 'pipe :noquery t
                                  :coding 'utf-8-emacs-unix
                                  :stderr (get-buffer-create "*test stderr*"))))))
    (cl-remf initargs :command)
    (apply #'make-instance
           (if (eq kind 'stock) 'jsonrpc-process-connection 'rxref-jsonrpc-connection)
           :name "test"
           :notification-dispatcher (lambda (_ _ params) (push params jsonrpc-testing-heard))
           (append (if (eq kind 'command) (list :command command) (list :process start))
                   initargs))))

(defun jsonrpc-testing-log-off ()
  "Return the initargs for a connection without a log."
  (if rxref-jsonrpc--events-p
      '(:events-buffer-config (:size 0))
    '(:events-buffer-scrollback-size 0)))

(defun jsonrpc-testing-close (connection)
  "End CONNECTION, and kill its buffers."
  (delete-process (rxref-jsonrpc--process connection))
  (jsonrpc-shutdown connection t)
  (kill-buffer (jsonrpc-events-buffer connection)))

(defmacro jsonrpc-testing-each (kinds initargs &rest body)
  "Run BODY in a new directory for each of KINDS of connection, with INITARGS.
BODY sees the variables `kind' and `it', the connection."
  (declare (indent 2) (debug t))
  `(dolist (kind ,kinds)
     (ert-info ((format "Kind: %s" kind))
       (rxref-testing-in-directory '(("received" ""))
         (let* ((jsonrpc-testing-heard nil)
                (it (apply #'jsonrpc-testing-connect kind ,initargs)))
           (unwind-protect (progn ,@body)
             (jsonrpc-testing-close it)))))))

(defun jsonrpc-testing-logged (connection regexp)
  "Return how often REGEXP occurs in the events buffer of CONNECTION."
  (with-current-buffer (jsonrpc-events-buffer connection)
    (how-many regexp (point-min) (point-max))))

(defun jsonrpc-testing-failure (connection method &optional params)
  "Return the code and text of the error for METHOD with PARAMS on CONNECTION."
  (let ((data (cddr (should-error (jsonrpc-request connection method params) :type 'jsonrpc-error))))
    (list (alist-get 'jsonrpc-error-code data) (alist-get 'jsonrpc-error-message data))))

(defun jsonrpc-testing-pid (connection)
  "Return the process id of the server of CONNECTION."
  (or (process-id (rxref-jsonrpc--process connection))
      (rxref-jsonrpc--link-pid (rxref-jsonrpc--link connection))))

(defun jsonrpc-testing-native-p ()
  "Return non-nil if this build of the module can own pipes."
  (rxref--require-module)
  (rxref--rpc-owns-pipes-p))

(provide 'jsonrpc-testing)
;;; jsonrpc-testing.el ends here
