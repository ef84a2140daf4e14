;;; rxref-jsonrpc-link.el --- Deliver the messages that the module has framed  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A link ties a jsonrpc.el connection, of whatever class, to a wire: the
;; module's queue of its messages.  The wire wakes Emacs through a pipe
;; process, the bell.  Where the module runs the server, the bell also
;; stands in as the connection's process.

;;; Code:

(require 'cl-lib)
(require 'rxref-module)
(require 'rxref-jsonrpc-private)

(declare-function rxref--rpc-open "ext:rxref-native")
(declare-function rxref--rpc-send "ext:rxref-native")
(declare-function rxref--rpc-feed "ext:rxref-native")
(declare-function rxref--rpc-full-p "ext:rxref-native")
(declare-function rxref--rpc-answer "ext:rxref-native")
(declare-function rxref--rpc-take "ext:rxref-native")
(declare-function rxref--rpc-close "ext:rxref-native")
(declare-function rxref--json-string "ext:rxref-native")
(declare-function rxref--json-text "ext:rxref-native")
(declare-function rxref--json-value "ext:rxref-native")

(defconst rxref-jsonrpc--slice 0.002
  "The seconds for which messages are delivered before keys get their turn.")

(cl-defstruct (rxref-jsonrpc--link (:constructor rxref-jsonrpc--make-link) (:copier nil))
  "What ties a connection to the module."
  wire bell connection process
  (pid nil :documentation "The id of a server that the module runs.")
  (command nil :documentation "That server's program and arguments.")
  (stderr nil :documentation "The pipe process for that server's standard error.")
  (change nil :documentation "What the sentinel was told when the process ended.")
  (claims nil :documentation "A list of (ID METHODS READER), see `rxref-jsonrpc--claiming'."))

(defun rxref-jsonrpc--link (connection)
  "Return the link of CONNECTION, or nil if it is stock."
  (process-get (rxref-jsonrpc--process connection) 'rxref-jsonrpc--link))

;;;; Opening and closing

(defun rxref-jsonrpc--open (name lsp &optional query)
  "Return a new link whose bell is called NAME.
With LSP, newer diagnostics supersede those that are not yet delivered.
With QUERY, Emacs asks before it exits with the bell open."
  (let* (;; Emacs would wait for more after each lone byte.
         (process-adaptive-read-buffering nil)
         (bell (make-pipe-process :name name :buffer (current-buffer) :noquery (not query)
                                  :coding 'binary :filter #'ignore :sentinel #'ignore))
         (link nil))
    (set-process-buffer bell nil)
    (unwind-protect
        (setq link (rxref-jsonrpc--make-link :bell bell :wire (rxref--rpc-open bell lsp)))
      (if link (process-put bell 'rxref-jsonrpc--link link) (delete-process bell)))
    link))

(defun rxref-jsonrpc--attach (connection lsp)
  "Take the process of the new CONNECTION over from jsonrpc.el.
LSP is as for `rxref-jsonrpc--open'."
  (let* ((process (rxref-jsonrpc--process connection))
         (link (or (rxref-jsonrpc--link connection)
                   (rxref-jsonrpc--open (concat (process-name process) " bell") lsp)))
         (bell (rxref-jsonrpc--link-bell link)))
    (setf (rxref-jsonrpc--link-connection link) connection
          (rxref-jsonrpc--link-process link) process)
    (process-put process 'rxref-jsonrpc--link link)
    (set-process-coding-system process 'binary 'utf-8-emacs-unix)
    (set-process-filter process #'rxref-jsonrpc--feed)
    (set-process-sentinel process #'rxref-jsonrpc--sentinel)
    (set-process-filter bell #'rxref-jsonrpc--answer)
    (set-process-sentinel bell #'rxref-jsonrpc--sentinel)
    ;; A ring that another filter has swallowed must not silence the bell for good.
    (rxref--rpc-answer (rxref-jsonrpc--link-wire link))))

(defun rxref-jsonrpc--close (link)
  "Free the resources of LINK, and kill its server if that is the module's."
  (rxref--rpc-close (rxref-jsonrpc--link-wire link))
  (dolist (process (list (rxref-jsonrpc--link-bell link) (rxref-jsonrpc--link-process link)))
    (when process
      (set-process-sentinel process #'ignore)
      (delete-process process)))
  (when-let* ((stderr (rxref-jsonrpc--link-stderr link)))
    ;; The last words of a server often say why it died.
    (cl-loop repeat 64 while (accept-process-output stderr 0 nil 0))
    (delete-process stderr)))

(defun rxref-jsonrpc--end (link status)
  "Close LINK and tell jsonrpc.el.  STATUS is that of a server that the module ran."
  ;; Deleting a process runs the sentinels of others, which may throw.
  (unwind-protect (rxref-jsonrpc--close link)
    (rxref-jsonrpc--end-as-stock
     (rxref-jsonrpc--link-process link)
     (or (rxref-jsonrpc--link-change link) (format "exited with status %s\n" status))
     status)))

(defun rxref-jsonrpc--sentinel (process change)
  "End the connection of PROCESS, if that is what CHANGE means."
  (let ((link (process-get process 'rxref-jsonrpc--link)))
    (unless (or (process-live-p process) (rxref-jsonrpc--link-change link))
      (setf (rxref-jsonrpc--link-change link) change)
      (if (eq process (rxref-jsonrpc--link-bell link))
          (rxref-jsonrpc--end link (and (rxref-jsonrpc--link-pid link) 9))
        ;; The end takes its turn after the messages.
        (rxref--rpc-feed (rxref-jsonrpc--link-wire link) nil)
        (while (rxref-jsonrpc--deliver link))))))

;;;; Receiving

(defun rxref-jsonrpc--answer (bell _bytes)
  "Deliver some of the messages for which BELL has rung."
  (let ((link (process-get bell 'rxref-jsonrpc--link)))
    (rxref--rpc-answer (rxref-jsonrpc--link-wire link))
    (rxref-jsonrpc--deliver-slice link)))

(defun rxref-jsonrpc--feed (process bytes)
  "Frame the BYTES that PROCESS has written, and deliver some messages."
  (let* ((link (process-get process 'rxref-jsonrpc--link))
         (wire (rxref-jsonrpc--link-wire link)))
    (rxref--rpc-feed wire bytes)
    ;; The sentinel delivers a dead process's last output.  A throw from here would cancel it.
    (while (and (process-live-p process)
                (rxref-jsonrpc--deliver-slice link)
                (rxref--rpc-full-p wire)))))

(defun rxref-jsonrpc--deliver-slice (link)
  "Deliver events of LINK for a moment.  Return non-nil if some may be left."
  (cl-loop with end = (+ (float-time) rxref-jsonrpc--slice)
           always (rxref-jsonrpc--deliver link)
           while (and (not quit-flag) (< (float-time) end))))

(defun rxref-jsonrpc--deliver (link)
  "Deliver the oldest event of LINK.  Return nil if there is none."
  (let ((inhibit-quit t))
    ;; Taking rings the bell, and batch Emacs dies of a write to a closed pipe.
    (pcase (and (process-live-p (rxref-jsonrpc--link-bell link))
                (rxref--rpc-take (rxref-jsonrpc--link-wire link)))
      ('nil nil)
      (`(end ,status) (rxref-jsonrpc--end link status) t)
      (`(,kind ,text ,id)
       (when-let* ((message (if (eq kind 'message)
                                (rxref-jsonrpc--read link text id)
                              (rxref-jsonrpc--complain link text id))))
         (rxref-jsonrpc--receive (rxref-jsonrpc--link-connection link) message))
       t))))

(defun rxref-jsonrpc--receive (connection message)
  "Hand MESSAGE to the dispatchers of CONNECTION."
  ;; An error or quit that leaves a filter pauses Emacs, and ends it in batch.
  (condition-case nil
      (condition-case-unless-debug error
          (with-temp-buffer
            (jsonrpc-connection-receive connection message))
        (error (message "Error in a handler of %s: %s"
                        (jsonrpc-name connection) (error-message-string error))))
    (quit (setq quit-flag t))))

(defun rxref-jsonrpc--read (link json id)
  "Return the message for the module's JSON from LINK.  It may answer request ID."
  (let* ((reader (and id (nth 2 (assq id (rxref-jsonrpc--link-claims link)))))
         (taken (and reader (funcall reader json)))
         (connection (rxref-jsonrpc--link-connection link)))
    (condition-case error
        (rxref--with-gc-deferred
          (let* ((text (and (rxref-jsonrpc--logs-text-p connection taken) (rxref--json-string json)))
                 (message (if taken
                              (list :jsonrpc "2.0" :id id :result nil)
                            (rxref-jsonrpc--value json text))))
            (if (and message text) (rxref-jsonrpc--with-text connection message text) message)))
      (error (rxref-jsonrpc--complain
              link (format "Skipped a message that Emacs cannot read (%.200s)"
                           (error-message-string error))
              id)))))

(defun rxref-jsonrpc--value (json &optional text)
  "Return the Lisp value of the module's JSON, by this Emacs's fastest way.
TEXT, if not nil, is its text, which then need not be copied again."
  (if (>= emacs-major-version 30)
      (json-parse-string (or text (rxref--json-text json))
                         :object-type 'plist :null-object nil :false-object :json-false)
    (let ((value (rxref--json-value json)))
      (if (eq value 'declined)
          (rxref-jsonrpc--read-as-stock (or text (rxref--json-string json)))
        value))))

(defun rxref-jsonrpc--complain (link text id)
  "Log TEXT for LINK.  If ID is not nil, return an error reply for it."
  (rxref-jsonrpc--log (rxref-jsonrpc--link-connection link) text)
  (and id (list :jsonrpc "2.0" :id id :error (list :code -32700 :message text))))

;;;; Sending

(cl-defmethod jsonrpc-connection-send :extra "rxref"
  ((connection jsonrpc-process-connection) &rest arguments)
  "Queue the message with ARGUMENTS, if the server of CONNECTION is the module's."
  (let* ((link (rxref-jsonrpc--link connection))
         (claim (and link (car (rxref-jsonrpc--link-claims link)))))
    (when (and claim (not (car claim)) (memq (plist-get arguments :method) (nth 1 claim)))
      (setcar claim (plist-get arguments :id)))
    (if (and link (rxref-jsonrpc--link-pid link) (process-live-p (rxref-jsonrpc--link-bell link)))
        (rxref-jsonrpc--send-with
         (lambda (json)
           (when-let* ((refusal (rxref--rpc-send (rxref-jsonrpc--link-wire link) json)))
             (jsonrpc-error "%s" refusal)))
         connection arguments)
      (cl-call-next-method))))

(defun rxref-jsonrpc--claiming (link methods reader body)
  "Call BODY, and claim the reply to the first of METHODS that it asks of LINK.
READER gets the module's JSON for that reply.  If it returns non-nil, no
Lisp value is made of that, and the request gets nil for its result."
  (let ((claim (list nil methods reader)))
    (unwind-protect
        (progn (push claim (rxref-jsonrpc--link-claims link))
               (funcall body))
      (cl-callf2 delq claim (rxref-jsonrpc--link-claims link)))))

(provide 'rxref-jsonrpc-link)
;;; rxref-jsonrpc-link.el ends here
