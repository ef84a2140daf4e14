;;; rxref-remote.el --- The companion program on another host  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; TRAMP starts the program, and is not needed again: its process is one
;; of its own, whose lines this file carries to and from the module.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'rxref-module)
(require 'rxref-remote-script)

(declare-function rxref--close-link "ext:rxref-native")
(declare-function rxref--feed-link "ext:rxref-native")
(declare-function rxref--greet "ext:rxref-native")
(declare-function rxref--last-words "ext:rxref-native")
(declare-function rxref--make-link "ext:rxref-native")
(declare-function tramp-dissect-file-name "tramp")
(declare-function tramp-file-name-equal-p "tramp")
(declare-function tramp-get-method-parameter "tramp")
(declare-function tramp-tramp-file-p "tramp")

(autoload 'rxref--remote-program "rxref-remote-install")

(defcustom rxref-remote-install 'ask
  "Whether to install the companion program on a remote host that lacks it.
The value is `ask', t or nil.  A host that has had it installed is not
asked about again.  A matching program that is there is always used."
  :type '(choice (const :tag "Ask once for a host" ask)
                 (const :tag "Install" t)
                 (const :tag "Do not" nil))
  :group 'rxref
  :risky t)

(cl-defstruct (rxref--remote (:constructor rxref--make-remote (host))
                             (:copier nil))
  "What is known of a host."
  (host nil :documentation "TRAMP's prefix.")
  (program-file nil :documentation "The name that the companion program has there.")
  (process nil :documentation "The process that runs it.")
  (link nil :documentation "The module's end of that process.")
  (environment nil :documentation "The environment of that process.")
  (problem nil :documentation "Why it was last not served, or nil.")
  (holds-p #'ignore :documentation "A function that says whether PROBLEM still holds."))

(defconst rxref--searching-commands
  (rx bos (or "rxref-" "rproject-" "xref-find-" "project-find-" "project-or-external-"
              "project-search" "project-query-replace"))
  "Matches the names of the commands for which looking for a project may connect.")

(defconst rxref--max-silence 30
  "The seconds after which a silent host counts as gone.")

(defconst rxref--max-frozen 2
  "The same, where the user can neither quit nor do anything else.")

(defvar rxref--remotes nil
  "An alist from each host that has been tried to its `rxref--remote'.")

(defvar rxref--round nil
  "The number of the call of `rxref--freshly' that is under way, if any is.")

(defvar rxref--connecting nil
  "Non-nil while a host is being connected to.")

(defun rxref--remote (host)
  "Return what is known of HOST, or nil if it has not been tried."
  (cdr (assoc host rxref--remotes)))

(defun rxref--remote-live-p (remote)
  "Return non-nil if the program of REMOTE is running."
  (and remote (process-live-p (rxref--remote-process remote))))

(defun rxref--remote-cause (remote)
  "Return why REMOTE is not to be tried, or nil."
  (and remote (funcall (rxref--remote-holds-p remote)) (rxref--remote-problem remote)))

;;;; Connecting

(defun rxref--may-use-tramp-p ()
  "Return non-nil if the user is waiting, so that TRAMP is free.
A timer, a filter or redisplay can run while it is busy."
  (not (or inhibit-quit inhibit-redisplay throw-on-input (backtrace-frame 0 'timer-event-handler))))

(defun rxref--served-p (host &optional unasked)
  "Return non-nil if HOST is served, connecting to it if that is in order.
UNASKED means that the user may not be after a file or a search."
  (let ((remote (rxref--remote host)))
    (cond ((rxref--remote-live-p remote))
          ((and (not (or rxref--connecting (rxref--remote-cause remote)))
                (rxref--may-use-tramp-p)
                (featurep 'tramp)
                (tramp-tramp-file-p host)
                (if unasked
                    (and (rxref--searching-command-p) (file-remote-p host nil t))
                  (not (or non-essential (eq this-command 'context-menu-open)))))
           (unless remote
             (push (cons host (rxref--make-remote host)) rxref--remotes))
           (rxref--connect (rxref--remote host))))))

(defun rxref--searching-command-p ()
  "Return non-nil if the current command is one that rxref answers, or a program's."
  (or noninteractive
      (and (symbolp this-command)
           (string-match-p rxref--searching-commands (symbol-name this-command)))))

(defun rxref--link (host)
  "Return the module's link to HOST, or say why there is none."
  (unless (rxref--served-p host)
    (rxref--fail (format "%s cannot be searched: %s" host
                         (or (when-let* ((remote (rxref--remote host))) (rxref--remote-problem remote))
                             "the link is down until the next command"))))
  (rxref--remote-link (rxref--remote host)))

(defun rxref--connect (remote)
  "Start the program of REMOTE, and return non-nil if it answers.
If it does not, say why."
  (let* ((host (rxref--remote-host remote))
         (rxref--connecting t)
         (rxref--round nil)
         (non-essential nil)
         (process-environment (default-toplevel-value 'process-environment))
         (default-directory (concat host "/"))
         program answered)
    (unwind-protect
        (condition-case error
            (save-match-data
              (setq program (rxref--remote-program rxref-remote-install
                                                   (lambda () (rxref--forget-remote host))))
              (rxref--start-program remote program)
              (setf (rxref--remote-environment remote) (rxref--greet host)
                    (rxref--remote-problem remote) nil
                    answered t)
              ;; TRAMP's last word is about the process.
              (unless noninteractive (message nil)))
          (error (rxref--note-problem
                  remote (concat (error-message-string error) (and program (rxref--remote-last-words remote)))
                  ;; A program may fail to start once, if the link drops just then.
                  (if program (rxref--remote-problem remote) (eq (car error) 'user-error)))))
      (unless answered
        (rxref--disconnect remote "it did not start")))
    answered))

(defun rxref--remote-last-words (remote)
  "Return what the process of REMOTE printed last, as the end of a sentence."
  (when-let* ((process (rxref--remote-process remote))
              (line (rxref--last-words (rxref--script-output process))))
    (format " after \"%s\"" line)))

(defun rxref--note-problem (remote problem lasting)
  "Say that REMOTE is not served because of PROBLEM.
If that is LASTING, it is not tried again until `rxref-remote-install'
changes, and else not until the next command."
  (let ((cause (string-remove-prefix "rxref: " problem))
        (option rxref-remote-install)
        (keys num-input-keys))
    (setf (rxref--remote-problem remote) cause
          (rxref--remote-holds-p remote) (lambda ()
                                           (if lasting
                                               (eq option rxref-remote-install)
                                             (and (not noninteractive) (= keys num-input-keys)))))
    (message "rxref: %s.  Emacs works on %s as it does without rxref."
             cause (rxref--remote-host remote))))

(defun rxref--start-program (remote program)
  "Start PROGRAM for REMOTE, whose host is that of `default-directory'."
  (let* ((link (rxref--make-link))
         (process-adaptive-read-buffering nil)
         (process (make-process
                   :name "rxref" :command (list program "--serve") :file-handler t
                   :noquery t
                   :filter (lambda (process output)
                             (when rxref--connecting
                               (rxref--script-filter process output))
                             (unless (rxref--feed-link link (encode-coding-string output 'utf-8-unix t))
                               (delete-process process)))
                   :sentinel (lambda (process _event)
                               (unless (process-live-p process)
                                 (rxref--close-link link "its program ended"))))))
    (unless (processp process)
      (user-error "This method runs no programs"))
    (set-process-coding-system process 'binary 'binary)
    (set-process-thread process nil)
    (add-hook 'tramp-cleanup-connection-hook #'rxref--end-session)
    (setf (rxref--remote-program-file remote) program
          (rxref--remote-process remote) process
          (rxref--remote-link remote) link)))

(defun rxref--disconnect (remote cause)
  "End the program of REMOTE.  Its queries fail, with CAUSE."
  (when-let* ((process (rxref--remote-process remote)))
    (rxref--close-link (rxref--remote-link remote) cause)
    (delete-process process)))

(defun rxref--end-session (connection)
  "End the program of TRAMP's CONNECTION if its sessions time out, as sudo's do."
  (pcase-dolist (`(,host . ,remote) rxref--remotes)
    (when (and (tramp-get-method-parameter connection 'tramp-session-timeout)
               (tramp-file-name-equal-p connection (tramp-dissect-file-name host)))
      (rxref--disconnect remote "its session timed out"))))

(defun rxref--forget-remote (host)
  "End the program on HOST, and forget any problem with it."
  (when-let* ((remote (rxref--remote host)))
    (rxref--disconnect remote "it was closed")
    (setq rxref--remotes (rassq-delete-all remote rxref--remotes))))

(defun rxref--forget-remotes ()
  "Forget every host."
  (remove-hook 'tramp-cleanup-connection-hook #'rxref--end-session)
  (mapc #'rxref--forget-remote (mapcar #'car rxref--remotes)))

;;;; Calls from the module

(defun rxref--link-patience (awaited)
  "Return for how many seconds a host may be silent.
AWAITED means that Emacs does nothing else meanwhile."
  (if (and awaited inhibit-quit) rxref--max-frozen rxref--max-silence))

(defun rxref--link-send (host lines)
  "Send LINES to the program on HOST."
  (let* ((remote (rxref--remote host))
         (process (rxref--remote-process remote)))
    (condition-case error
        (cl-loop for start below (length lines) by rxref--script-piece
                 for end = (min (length lines) (+ start rxref--script-piece))
                 ;; Emacs sleeps for 20 ms whenever it fills a terminal's queue.
                 do (when (> start 0) (accept-process-output process 0.0001 nil 0))
                 do (with-timeout ((rxref--link-patience t) (error "It takes no more input"))
                      (process-send-string process (substring lines start end))))
      (error (rxref--disconnect remote (error-message-string error))))))

(defun rxref--link-wait (host seconds)
  "Wait up to SECONDS for output of the program on HOST, and run no timer."
  (let ((remote (rxref--remote host)))
    (unless (or (accept-process-output (rxref--remote-process remote) (max seconds 1e-6) nil 0)
                (rxref--remote-live-p remote))
      (rxref--disconnect remote "its program ended"))))

(defun rxref--link-lost (host cause)
  "Signal that a link to HOST is of no more use, for CAUSE."
  (let ((remote (rxref--remote host)))
    ;; The host may have a newer link by now.
    (when (and remote (not (rxref--feed-link (rxref--remote-link remote) "")))
      (rxref--disconnect remote cause)))
  (rxref--fail (format "The link to %s was lost: %s" host cause)))

(provide 'rxref-remote)
;;; rxref-remote.el ends here
