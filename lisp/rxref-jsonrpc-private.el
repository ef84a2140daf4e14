;;; rxref-jsonrpc-private.el --- The private names of jsonrpc.el and Eglot  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; No other file uses a private name of jsonrpc.el or Eglot, or knows how
;; their versions differ.  Each half starts with the check that decides
;; whether the loaded version fits.  This file does not load Eglot.

;;; Code:

(require 'cl-lib)
(require 'jsonrpc)
(require 'project)
(require 'subr-x)
(require 'rxref-advice)

(declare-function jsonrpc--event "ext:jsonrpc")
(declare-function jsonrpc--events-buffer-scrollback-size "ext:jsonrpc")
(declare-function jsonrpc-convert-to-endpoint "ext:jsonrpc")
(declare-function eglot--current-project "ext:eglot")
(declare-function eglot-path-to-uri "ext:eglot")
(declare-function eglot--project "ext:eglot")
(declare-function eglot--xref-make-match "ext:eglot")
(defvar jsonrpc-event-hook)
(defvar eglot--servers-by-xrefed-file)
(defvar eglot--temp-location-buffers)
(defvar eglot--servers-by-project)
(eieio-declare-slots -events-buffer-config project)

;;;; jsonrpc.el

(defconst rxref-jsonrpc--events-p (fboundp 'jsonrpc--event)
  "Non-nil if jsonrpc.el logs through a hook, which gets the text of messages.")

(defun rxref-jsonrpc--misfit ()
  "Return a phrase for why the loaded jsonrpc.el does not fit, or nil."
  (rxref--lacking
   "jsonrpc.el"
   `((jsonrpc--process 1) (jsonrpc--process-sentinel 2) (jsonrpc--json-read 0)
     (jsonrpc--json-encode 1) (jsonrpc--debug 2) (jsonrpc--message 2)
     ,@(if rxref-jsonrpc--events-p
           '((jsonrpc--event 2) (jsonrpc-convert-to-endpoint 3) jsonrpc-event-hook)
         '((jsonrpc--log-event 3) (jsonrpc--events-buffer-scrollback-size 1))))))

(defun rxref-jsonrpc--process (connection)
  "Return the Emacs process of CONNECTION."
  (jsonrpc--process connection))

(defun rxref-jsonrpc--stderr-buffer (name)
  "Return the buffer where a new connection called NAME expects standard error."
  (get-buffer-create (format "*%s stderr*" name)))

(defun rxref-jsonrpc--read-as-stock (json)
  "Return jsonrpc.el's value for the string JSON."
  (with-temp-buffer
    (save-excursion (insert json))
    (jsonrpc--json-read)))

(defun rxref-jsonrpc--logging-p (connection)
  "Return non-nil if the events buffer of CONNECTION is turned on."
  (not (eql 0 (if rxref-jsonrpc--events-p
                  (plist-get (slot-value connection '-events-buffer-config) :size)
                (jsonrpc--events-buffer-scrollback-size connection)))))

(defun rxref-jsonrpc--log (connection text)
  "Log TEXT in the events buffer of CONNECTION, or if that is off in *Messages*."
  (if (rxref-jsonrpc--logging-p connection)
      ;; Old versions mishandle the arguments of a format.
      (jsonrpc--debug connection (string-replace "%" "%%" text))
    (let ((inhibit-message t))
      (message "rxref: %s: %s" (jsonrpc-name connection) text))))

(defun rxref-jsonrpc--logs-text-p (connection partial)
  "Return non-nil if the log of CONNECTION has a use for the JSON of a message.
PARTIAL means that the message as a Lisp value has less than that."
  (if rxref-jsonrpc--events-p
      (or (rxref-jsonrpc--logging-p connection) (remq 'jsonrpc--log-event jsonrpc-event-hook))
    (and partial (rxref-jsonrpc--logging-p connection))))

(defun rxref-jsonrpc--with-text (connection message text)
  "Return MESSAGE, having seen to it that the log of CONNECTION gets its JSON TEXT."
  (if rxref-jsonrpc--events-p
      (plist-put message :jsonrpc-json text)
    (rxref-jsonrpc--log connection (concat "The next reply in full: " text))
    message))

(defun rxref-jsonrpc--send-with (write connection arguments)
  "Call WRITE on the JSON for the ARGUMENTS of a send to CONNECTION, and log it."
  (let* ((method (plist-get arguments :method))
         (message (if (and method (symbolp method))
                      (plist-put (copy-sequence arguments) :method
                                 (substring (symbol-name method) (if (keywordp method) 1 0)))
                    arguments))
         (kind (cond ((or (plist-member message :result) (plist-get message :error)) 'reply)
                     ((plist-get message :id) 'request)
                     (t 'notification)))
         (foreign (if (fboundp 'jsonrpc-convert-to-endpoint)
                      (jsonrpc-convert-to-endpoint connection message kind)
                    `(:jsonrpc "2.0" ,@message)))
         (json (jsonrpc--json-encode foreign)))
    (funcall write json)
    (if rxref-jsonrpc--events-p
        (jsonrpc--event connection 'client
                        :kind kind :message message :foreign-message foreign :json json)
      (jsonrpc--log-event connection foreign 'client))))

(defun rxref-jsonrpc--end-as-stock (process change status)
  "Tell jsonrpc.el that PROCESS has ended with CHANGE.
STATUS, if not nil, is that of the server for which PROCESS stood in."
  (let ((say (symbol-function 'jsonrpc--message)))
    (cl-letf (((symbol-function 'jsonrpc--message)
               (lambda (format &rest arguments)
                 (if (and status (equal format "Server exited with status %s"))
                     (funcall say format (cl-shiftf status nil))
                   (apply say format arguments)))))
      (jsonrpc--process-sentinel process change))))

;;;; Eglot

(defun rxref-eglot--name (&rest names)
  "Return the first of NAMES that is defined, or else the first of them."
  (or (cl-find-if (lambda (name) (or (fboundp name) (boundp name))) names) (car names)))

(defun rxref-eglot--xrefs-function ()
  "Return the function from a request for locations to their xref items."
  (rxref-eglot--name 'eglot--lsp-xrefs-for-method 'eglot--lsp-xrefs-for-id))

(defun rxref-eglot--uri-function ()
  "Return the function from a URI to a file name."
  (rxref-eglot--name 'eglot-uri-to-path 'eglot--uri-to-path))

(defun rxref-eglot--move-variable ()
  "Return the variable with the function to move to a position within a line."
  (rxref-eglot--name 'eglot-move-to-linepos-function 'eglot-move-to-column-function))

(defun rxref-eglot--misfit ()
  "Return a phrase for why the loaded Eglot does not fit, or nil."
  (or (rxref-jsonrpc--misfit)
      (rxref--lacking
       "Eglot"
       `((,(rxref-eglot--xrefs-function) 3) (,(rxref-eglot--uri-function) 1)
         (eglot--xref-make-match 3) (eglot-current-server 0)
         (eglot--project 1) (eglot--current-project 0)
         ,(rxref-eglot--move-variable) eglot--servers-by-xrefed-file eglot--temp-location-buffers
         eglot--servers-by-project eglot-xref-lessp-function))))

(defun rxref-eglot--advice (xrefs entries uri)
  "Return Eglot's advice, as `rxref--set-advice' takes it.
XREFS is for locations, ENTRIES for the list of sessions, and URI for
old versions, which may take every URI for that of a file."
  `((,(rxref-eglot--xrefs-function) :around ,xrefs)
    ,@(when (fboundp 'eglot--list-connections-entries)
        `((eglot--list-connections-entries :filter-return ,entries)))
    ,@(unless (fboundp 'eglot-uri-to-path)
        `((eglot--uri-to-path :before-until ,uri)
          (eglot--path-to-uri :before-until ,uri)))))

(defun rxref-eglot--servers ()
  "Return the servers of all sessions."
  (when-let* ((table (bound-and-true-p eglot--servers-by-project)))
    (cl-loop for servers being the hash-values of table append servers)))

(defun rxref-eglot--remote-p (server)
  "Return non-nil if SERVER is on another host."
  (file-remote-p (project-root (eglot--project server))))

(defun rxref-eglot--respelling (server)
  "Return (TRUE . GIVEN) if Eglot names SERVER's files by a link to their root.
They are the two names of that directory."
  (let* ((given (file-name-as-directory (expand-file-name (project-root (eglot--project server)))))
         (true (file-truename given)))
    (and (not (equal true given))
         (fboundp 'eglot-path-to-uri)
         (string-prefix-p given (funcall (rxref-eglot--uri-function)
                                         (eglot-path-to-uri (concat true "rxref-probe"))))
         (cons true given))))

(defun rxref-eglot--refile (server)
  "File SERVER under the object that now stands for the root of its project."
  (let* ((old (eglot--project server))
         (default-directory (project-root old))
         (new (eglot--current-project)))
    (when (and (not (equal new old)) (file-equal-p (project-root new) default-directory))
      (cl-callf2 delq server (gethash old eglot--servers-by-project))
      (push server (gethash new eglot--servers-by-project))
      (setf (slot-value server 'project) new))))

(defun rxref-eglot--unit-bits ()
  "Return the bits in a unit of this buffer's positions, or nil if that is unknown."
  (pcase (symbol-value (rxref-eglot--move-variable))
    ('eglot-move-to-utf-8-linepos 8)
    ((or 'eglot-move-to-utf-16-linepos 'eglot-move-to-lsp-abiding-column) 16)
    ((or 'eglot-move-to-utf-32-linepos 'eglot-move-to-column) 32)))

(defun rxref-eglot--extend-to (file server)
  "Let SERVER manage FILE when it is visited, under `eglot-extend-to-xref'."
  (puthash (expand-file-name file) server eglot--servers-by-xrefed-file))

(defun rxref-eglot--with-stock-items (body)
  "Call BODY with Eglot's function from a name, URI and range to an item."
  (let ((variable (rxref-eglot--move-variable))
        (eglot--temp-location-buffers (make-hash-table :test #'equal)))
    (unwind-protect
        ;; Eglot's temporary buffers would not have the negotiated encoding.
        (cl-letf (((default-value variable) (symbol-value variable)))
          (funcall body #'eglot--xref-make-match))
      (maphash (lambda (_uri buffer) (kill-buffer buffer)) eglot--temp-location-buffers))))

(provide 'rxref-jsonrpc-private)
;;; rxref-jsonrpc-private.el ends here
