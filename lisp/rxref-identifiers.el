;;; rxref-identifiers.el --- Complete the names that a project defines  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A completion table over all definitions.  Collecting them can take
;; many seconds, and M-? prompts with this table, so only a request that
;; the user made on purpose waits for that.  Any other is answered from
;; what is known, while the background collects the rest.

;;; Code:

(require 'rxref-host)
(require 'rxref-search)

(declare-function rxref--complete-name "ext:rxref-native")
(declare-function rxref--start-collecting "ext:rxref-native")
(declare-function rxref--stop "ext:rxref-native")
(declare-function rxref--take "ext:rxref-native")

(defcustom rxref-max-identifiers 2000
  "The number of identifiers past which completion offers only the shortest."
  :type 'natnum
  :group 'rxref)

(defconst rxref--completing-commands
  '(minibuffer-complete minibuffer-complete-word minibuffer-completion-help
    completion-at-point complete-symbol indent-for-tab-command
    company-complete company-complete-common company-indent-or-complete-common company-manual-begin)
  "The commands by which a user asks for completion and expects all of it.")

(defconst rxref--patience 0.02
  "The seconds that any other request may spend on collecting definitions.")

(defvar rxref--collection nil
  "The collection in the background, as (ROOTS TASK TIMER), or nil.")

(defvar rxref--tables (make-hash-table :test #'eq :weakness 'key)
  "Has as its keys the completion tables with rxref's names.
Interfaces that list a table only once need to know that it has more.")

;;;; The table

(defun rxref--identifier-table ()
  "Return a completion table of the names defined in the current project."
  (let ((buffer (current-buffer))
        (number (cl-incf rxref--rounds))
        (key nil)
        (answer nil))
    (rxref--note-table
     (lambda (string predicate action)
       (cond
        ((eq action 'metadata) '(metadata (category . identifier)))
        ((or (not (memq action '(nil t lambda))) (not (buffer-live-p buffer))) nil)
        (t
         (let ((request (rxref--name-request string))
               (rxref--prompt (and (minibufferp) number)))
           ;; One key asks the same several times.  A program may edit files between its calls.
           (unless (and (minibufferp) (equal key (cons num-input-keys request)))
             (setq answer (with-current-buffer buffer (rxref--freshly (rxref--names request)))
                   key (cons num-input-keys request))))
         (let ((result (complete-with-action action (rxref--with-default (cdr answer))
                                             string predicate)))
           ;; What the names known so far have in common may not last.
           (if (and result (null action) (not (car answer))) string result))))))))

(defun rxref--note-table (table)
  "Return TABLE, having noted that it has rxref's names."
  (puthash table t rxref--tables)
  table)

(defun rxref--table-p (table)
  "Return non-nil if TABLE has rxref's names."
  (gethash table rxref--tables))

(defun rxref--with-default (names)
  "Return NAMES with the default of the prompt, unless other input was typed.
Fido takes the first candidate for no input, and then mends its case.  The
name at point need not be defined, nor be among the shortest."
  (let ((default (if (consp minibuffer-default) (car minibuffer-default) minibuffer-default)))
    (if (and (minibufferp) (stringp default)
             (member (minibuffer-contents-no-properties) (list "" default)))
        (cons (substring-no-properties default) (remove default names))
      names)))

(defun rxref--name-request (prefix)
  "Return the module's description of the completions of PREFIX."
  (list :regexps (append (and (not (equal prefix "")) (list (concat "\\`" (regexp-quote prefix))))
                         completion-regexp-list)
        :fold completion-ignore-case
        :limit (max 1 rxref-max-identifiers)
        :patience (and (not (rxref--may-wait-p)) rxref--patience)))

(defun rxref--may-wait-p ()
  "Return non-nil if it is the user or a program that asks, not a display."
  (and (not (or throw-on-input non-essential inhibit-quit))
       (if (or this-command (minibufferp))
           (memq this-command rxref--completing-commands)
         t)))

(defun rxref--names (request)
  "Return (COMPLETE . NAMES) for REQUEST, and have the background see to the rest."
  ;; Without a project, `rxref--roots' would prompt inside the prompt.
  (when-let* ((roots (and (rproject--usable-p default-directory) (project-current) (rxref--roots))))
    (let* (;; In a prompt, a message would wait for a redisplay, and show no progress.
           (set-message-function nil)
           (inhibit-message (or inhibit-message (plist-get request :patience)))
           (answer (rxref--complete-name (rxref--scope roots) request)))
      (unless (car answer)
        (rxref--collect-in-background roots))
      answer)))

;;;; The background

(defun rxref--collect-in-background (roots)
  "Have the background collect the definitions of ROOTS, unless it is at that."
  (unless (equal roots (car rxref--collection))
    (rxref--stop-collecting)
    (setq rxref--collection (list roots (rxref--start-collecting (rxref--scope roots))
                                  (run-with-timer 0.02 0.02 #'rxref--tend-collection)))))

(defun rxref--tend-collection ()
  "Give the collection in the background what it needs of Emacs, until it ends."
  ;; A mode may take a while over a file, so none is called between keys.  It is not
  ;; interrupted: under `while-no-input', a terminal Emacs can lose keys that come together.
  (unless (and (bound-and-true-p rxref-mode)
               (or (not (or noninteractive (time-less-p 0.3 (or (current-idle-time) 0))))
                   (with-local-quit
                     (with-demoted-errors "rxref: Collecting definitions failed: %S"
                       (not (car (rxref--take (nth 1 rxref--collection) 0.005)))))))
    (rxref--stop-collecting)))

(defun rxref--stop-collecting ()
  "End the collection in the background.  What it has learned is kept."
  (pcase (prog1 rxref--collection (setq rxref--collection nil))
    (`(,_roots ,task ,timer)
     (cancel-timer timer)
     (rxref--stop task))))

(provide 'rxref-identifiers)
;;; rxref-identifiers.el ends here
