;;; rxref-jsonrpc.el --- A jsonrpc.el connection with a native transport  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The class `rxref-jsonrpc-connection', and how the module comes to run
;; a server just as `make-process' would have.

;;; Code:

(require 'cl-lib)
(require 'jsonrpc)
(require 'rxref-jsonrpc-link)
(require 'rxref-jsonrpc-private)
(require 'rxref-module)

(declare-function rxref--rpc-obstacle "ext:rxref-native")
(declare-function rxref--rpc-owns-pipes-p "ext:rxref-native")
(declare-function rxref--rpc-start "ext:rxref-native")

(defvar rxref-jsonrpc--new nil
  "The arguments for `rxref-jsonrpc--attach', while a connection is being made.")

(defclass rxref-jsonrpc-connection (jsonrpc-process-connection)
  ((command :initarg :command :initform nil
            :documentation "The program that is the server, and its arguments."))
  :documentation "A JSON-RPC connection whose messages the module of rxref frames.
It takes the initargs of `jsonrpc-process-connection', and in place of
:PROCESS also :COMMAND, a list as for `make-process'.  The module then
owns the server's pipes, and sending never blocks.")

(cl-defmethod initialize-instance :around ((connection rxref-jsonrpc-connection) &optional slots)
  "Start the server of CONNECTION that SLOTS describe."
  (let* ((name (or (plist-get slots :name) "anonymous"))
         (command (plist-get slots :command))
         (obstacle (if (rxref--module-p) (or (rxref--rpc-obstacle) (rxref-jsonrpc--misfit)) 'said))
         (start (lambda ()
                  (make-process :name name :command command :file-handler t :noquery t
                                :connection-type 'pipe :coding 'utf-8-emacs-unix
                                :stderr (rxref-jsonrpc--stderr-buffer name))))
         (initialize (lambda ()
                       (cl-call-next-method
                        connection `(:name ,name ,@(and command (list :process start)) ,@slots)))))
    (unless (xor command (plist-get slots :process))
      (error "A connection needs either :command or :process"))
    (when (stringp obstacle)
      (message "rxref: %s stays stock, since %s" name obstacle))
    (if obstacle
        (funcall initialize)
      (rxref-jsonrpc--initialize connection name nil initialize))))

(defun rxref-jsonrpc--initialize (connection name lsp initialize)
  "Call INITIALIZE to set up CONNECTION, called NAME, and link that.
LSP is as for `rxref-jsonrpc--open'.

If INITIALIZE makes a local process in the way that jsonrpc.el asks for,
the module runs that instead.  A file name handler is the means, so that
Eglot's code, and whatever advises it, still chooses the command."
  (let ((handler (make-symbol "rxref-jsonrpc-handler"))
        (rxref-jsonrpc--new (list connection lsp)))
    (put handler 'operations '(make-process))
    (fset handler
          (lambda (operation &rest arguments)
            (let ((file-name-handler-alist (cl-remove handler file-name-handler-alist :key #'cdr)))
              (or (and (eq (plist-get arguments :stderr) (rxref-jsonrpc--stderr-buffer name))
                       (rxref-jsonrpc--start arguments lsp))
                  (apply operation arguments)))))
    (if (and (rxref--rpc-owns-pipes-p) (not (file-remote-p default-directory)))
        ;; Of several handlers, the one that matches furthest into the name is called.
        (let ((file-name-handler-alist `(("\\'" . ,handler) ,@file-name-handler-alist)))
          (funcall initialize))
      (funcall initialize))))

(cl-defmethod initialize-instance :extra "rxref" :after
  ((connection jsonrpc-process-connection) &optional _slots)
  "Link CONNECTION if that is asked for, before a subclass can use it."
  (when (eq connection (car rxref-jsonrpc--new))
    (apply #'rxref-jsonrpc--attach rxref-jsonrpc--new)))

(defun rxref-jsonrpc--start (arguments lsp)
  "Have the module do as `make-process' with ARGUMENTS, and return the bell.
Return nil if it cannot: `make-process' then knows a way, or says why.
LSP is as for `rxref-jsonrpc--open'."
  (when-let* ((spec (rxref-jsonrpc--spec (plist-get arguments :command)))
              (name (plist-get arguments :name))
              (link (rxref-jsonrpc--open name lsp (not (plist-get arguments :noquery)))))
    (unwind-protect
        (let ((stderr (make-pipe-process :name (concat name " stderr") :noquery t
                                         :buffer (plist-get arguments :stderr) :sentinel #'ignore)))
          (setf (rxref-jsonrpc--link-stderr link) stderr
                (rxref-jsonrpc--link-command link) (plist-get arguments :command)
                (rxref-jsonrpc--link-pid link)
                (ignore-errors
                  (rxref--rpc-start (rxref-jsonrpc--link-wire link) `(:stderr ,stderr ,@spec)))))
      (unless (rxref-jsonrpc--link-pid link)
        (rxref-jsonrpc--close link)))
    (when (rxref-jsonrpc--link-pid link)
      (add-hook 'kill-emacs-hook #'rxref-jsonrpc--hang-up 95)
      (rxref-jsonrpc--link-bell link))))

(defun rxref-jsonrpc--spec (command)
  "Return the module's description of COMMAND, or nil if it is no local program."
  (when-let* (((and (consp command) (cl-every #'stringp command)))
              ((not (file-remote-p default-directory)))
              (directory (unhandled-file-name-directory (expand-file-name default-directory)))
              (program (locate-file (car command) exec-path exec-suffixes 1)))
    (cl-flet ((encode (text)
                (if (multibyte-string-p text) (encode-coding-string text 'utf-8-emacs-unix) text)))
      (let ((directory (rxref--encode-name (directory-file-name directory))))
        (list :program (rxref--encode-name (file-name-unquote program))
              :arguments (mapcar #'encode (cdr command))
              :directory directory
              :environment (mapcar #'encode (rxref-jsonrpc--environment directory)))))))

(defun rxref-jsonrpc--environment (directory)
  "Return the environment for a child in DIRECTORY.  Earlier entries prevail."
  (let ((display (or (frame-parameter nil 'display)
                     (getenv-internal "DISPLAY" initial-environment))))
    `(,@(and (getenv "PWD") (list (concat "PWD=" directory)))
      ,@process-environment
      ,@(and (stringp display) (list (concat "DISPLAY=" display))))))

(defun rxref-jsonrpc--hang-up ()
  "Send SIGHUP to the module's servers, as Emacs does to its own when it exits."
  (dolist (process (process-list))
    (when-let* ((link (process-get process 'rxref-jsonrpc--link))
                (pid (rxref-jsonrpc--link-pid link))
                ((process-live-p process)))
      (signal-process (- pid) 'SIGHUP))))

(provide 'rxref-jsonrpc)
;;; rxref-jsonrpc.el ends here
