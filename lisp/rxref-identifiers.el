;;; rxref-identifiers.el --- Complete the names that a project defines  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A completion table over all definitions.  Collecting them can take a
;; minute, and M-? prompts with this table, so only a request that the
;; user made on purpose waits for that.  Any other is answered from what
;; is known, while the background collects the rest.

;;; Code:

(require 'rxref-imenu)
(require 'rxref-xref)

(declare-function rxref--complete-name "ext:rxref-native")
(declare-function rxref--serve-collection "ext:rxref-native")
(declare-function rxref--start-collecting "ext:rxref-native")

(defcustom rxref-max-completions 5000
  "The number of identifiers past which completion offers only the shortest."
  :type 'natnum
  :group 'rxref)

(defconst rxref--completing-commands
  '(minibuffer-complete minibuffer-complete-word minibuffer-completion-help
    completion-at-point complete-symbol indent-for-tab-command)
  "The commands by which a user asks for completion and expects all of it.")

(defvar rxref--collection nil
  "The collection in the background, as (ROOTS TASK TIMER), or nil.")

;;;; The table

(defun rxref--identifier-table ()
  "Return a completion table of the names that the current project defines."
  (let ((buffer (current-buffer))
        (roots nil)
        (last nil))
    (lambda (string predicate action)
      (cond
       ((eq action 'metadata) '(metadata (category . identifier)))
       ((or (eq (car-safe action) 'boundaries) (not (buffer-live-p buffer))) nil)
       (t
        (let ((request (list :prefix (rxref--encode-text string)
                             :regexps (mapcar #'rxref--encode-text completion-regexp-list)
                             :fold completion-ignore-case
                             :limit rxref-max-completions
                             :patience (rxref--patience string))))
          ;; One key asks the same several times.  A program may edit files between its calls.
          (unless (and (cadr last) (minibufferp) (equal (car last) (cons num-input-keys request)))
            (with-current-buffer buffer
              (setq roots (or roots (rxref--roots))
                    last (cons (cons num-input-keys request) (rxref--names roots request)))))
          (let ((result (complete-with-action action (cddr last) string predicate)))
            ;; What the names known so far have in common may not last.
            (if (and result (null action) (not (cadr last))) string result))))))))

(defun rxref--patience (string)
  "Return the seconds that completing STRING may collect for, or nil if any."
  (cond ((and (memq this-command rxref--completing-commands)
              (not (or throw-on-input non-essential inhibit-quit)))
         nil)
        ((not (or this-command (minibufferp) throw-on-input non-essential inhibit-quit)) nil)
        ((equal string "") 0.0)
        (t 0.2)))

(defun rxref--names (roots request)
  "Return (COMPLETE . NAMES), the names in ROOTS for REQUEST, and see to the rest."
  (let* ((scope (rxref--scope roots))
         (answer (rxref--complete-name scope request)))
    (unless (or (car answer) (equal roots (car rxref--collection)))
      (rxref--stop-collecting)
      (setq rxref--collection (list roots (rxref--start-collecting scope)
                                    (run-with-timer 0.05 0.05 #'rxref--tend-collection))))
    answer))

;;;; The background

(defun rxref--tend-collection ()
  "Give the collection in the background what it needs of Emacs, until it ends."
  (unless (and (memq #'rxref--backend (default-value 'xref-backend-functions))
               (or (input-pending-p)
                   (with-local-quit
                     (with-demoted-errors "rxref: Collecting definitions failed: %S"
                       (rxref--serve-collection (nth 1 rxref--collection) nil)))))
    (rxref--stop-collecting)))

(defun rxref--stop-collecting ()
  "End the collection in the background.  What it has learned is kept."
  (pcase (prog1 rxref--collection (setq rxref--collection nil))
    (`(,_roots ,task ,timer)
     (cancel-timer timer)
     (rxref--serve-collection task t))))

;;;; In a buffer

;;;###autoload
(defun rxref-completion-at-point ()
  "Complete the symbol at point with the names that the project defines.
This is for `completion-at-point-functions', to which you add it."
  (when-let* (((rproject--usable-p default-directory))
              ((project-current))
              (bounds (rxref--symbol-bounds)))
    (list (car bounds) (cdr bounds) (rxref--identifier-table) :exclusive 'no)))

(provide 'rxref-identifiers)
;;; rxref-identifiers.el ends here
