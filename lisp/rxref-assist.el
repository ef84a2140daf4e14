;;; rxref-assist.el --- Completion, ElDoc and Imenu with no server  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; These run at every pause.  So the module works in the background, the
;; next key stops it, and whatever goes wrong is left for a command to report.

;;; Code:

(require 'eldoc)
(require 'imenu)
(require 'rxref-definitions)
(require 'rxref-host)
(require 'rxref-identifiers)
(require 'rxref-module)
(require 'rxref-remote)
(require 'rxref-results)
(require 'rxref-search)
(require 'rxref-syntax)
(require 'rxref-warm)

(declare-function eglot-managed-p "ext:eglot")
(declare-function rxref--readable-p "ext:rxref-native")
(declare-function rxref--start-candidates "ext:rxref-native")
(declare-function rxref--start-hints "ext:rxref-native")
(declare-function rxref--start-outline "ext:rxref-native")
(declare-function rxref--stop "ext:rxref-native")
(declare-function rxref--take "ext:rxref-native")

(defconst rxref--assist-rivals
  '(lsp-managed-mode lsp-bridge-mode slime-mode sly-mode cider-mode geiser-mode racket-xp-mode
    merlin-mode tide-mode elpy-mode anaconda-mode robe-mode)
  "The minor modes, other than Eglot's, that serve a buffer themselves.")

(defvar rxref--assist-patience 0.5
  "The seconds for which completion waits, unless the user has asked for it.")

(defvar rxref--assist-streams nil
  "The module's work that the next key is to stop.")

(defvar-local rxref--assist-undo nil
  "The functions that take `rxref-assist-mode' out of this buffer.")

;;;; Asking the module

(defun rxref--assist-readable-p ()
  "Return non-nil if the module has a reader for the current buffer."
  (let ((file (buffer-file-name (buffer-base-buffer)))
        (rxref--missing-module-hook nil))
    (and (<= (buffer-size) rxref--max-context) (rxref--module-p)
         (rxref--readable-p (and file (rxref--encode-name file)) (rxref--mode-name)))))

(defun rxref--assist-aside-p ()
  "Return non-nil if another package serves the current buffer."
  (or (and (featurep 'eglot) (eglot-managed-p))
      (cl-some (lambda (mode) (and (boundp mode) (symbol-value mode))) rxref--assist-rivals)))

(defmacro rxref--unnoticed (&rest body)
  "Run BODY with no message or question, and return nil if it fails."
  (declare (indent 0) (debug t))
  `(let ((non-essential t) (rxref--skipped nil) (rxref--missing-module-hook nil))
     (rxref--quietly (ignore-errors (save-match-data ,@body)))))

(defun rxref--assist-place (host position)
  "Describe for the module on HOST where POSITION is."
  (list :file (rxref--encode-local-name (or (buffer-file-name (buffer-base-buffer))
                                            (concat (rxref--expand-directory default-directory) "#")))
        :buffer (rxref--describe-buffer host) :position position))

(defun rxref--assist-roots (host)
  "Return the native roots on HOST that may be read unasked, if any."
  (if host
      (and (rxref--remote-live-p (rxref--remote host)) (project-current) (rxref--roots))
    (or (rxref--warm-roots) (rxref--directory-roots))))

(defun rxref--assist-start (function position &rest arguments)
  "Return the stream from FUNCTION, given a scope, POSITION and ARGUMENTS."
  (add-hook 'pre-command-hook #'rxref--assist-stop)
  (catch 'rxref--key
    ;; The first question about a directory waits for its project.
    (let ((rxref--waiting-hook (list (lambda () (when (rxref--assist-key-p) (throw 'rxref--key nil)))))
          (host (rxref--host default-directory)))
      (rxref--freshly
        (when-let* ((roots (rxref--assist-roots host))
                    (place (nconc (rxref--assist-place host position) (rxref--surroundings host))))
          (car (push (apply function (rxref--scope roots) place arguments) rxref--assist-streams)))))))

(defun rxref--assist-stop ()
  "Stop the work that is under way."
  (remove-hook 'pre-command-hook #'rxref--assist-stop)
  (while rxref--assist-streams
    (rxref--stop (pop rxref--assist-streams))))

(defun rxref--assist-key-p ()
  "Return non-nil if a key is waiting, and the user has not asked to complete."
  (and (not (memq this-command rxref--completing-commands)) (input-pending-p)))

(defun rxref--assist-wait (stream seconds)
  "Return (DONE . ANSWER) of STREAM, once it ends, a key comes or SECONDS pass."
  (cl-loop with end = (and seconds (+ (float-time) seconds))
           for (done . new) = (if stream (rxref--take stream 0.002) '(t))
           nconc new into answer
           when (or done (and (not answer) (or (rxref--assist-key-p) (and end (> (float-time) end)))))
           return (cons done answer)))

;;;; Completion

(defun rxref--candidates (start typed)
  "Return the answer of `rxref--start-candidates' for TYPED, which is at START."
  (rxref--unnoticed
    (pcase-let* ((asked (let ((non-essential nil)) (rxref--may-wait-p)))
                 (loose (not (cl-subsetp completion-styles '(basic partial-completion emacs21 emacs22))))
                 (request (list :typed typed :loose loose :details (if asked 200 16)
                                :limit (max 1 (if asked rxref-max-identifiers (min 200 rxref-max-identifiers)))
                                :patience (and (not asked) rxref--patience)))
                 (answer (cdr (rxref--assist-wait (rxref--assist-start #'rxref--start-candidates start request)
                                                  (and (not asked) rxref--assist-patience)))))
      (when (eq (nth 1 answer) 'known)
        (rxref--collect-in-background (rxref--assist-roots (rxref--host default-directory))))
      answer)))

(defun rxref--candidates-at (start)
  "Return a value for `completion-at-point-functions', for the name from START."
  (let* ((buffer (current-buffer))
         (typed (buffer-substring-no-properties start (point)))
         (answer (rxref--candidates start typed)))
    (cl-flet ((part (index name &optional insist)
                (let ((own (assoc name (cddr answer))))
                  ;; Only the first few of the project's names come described.
                  (when (and insist (not (nth 4 own)) (buffer-live-p buffer))
                    (setq own (assoc name (cddr (with-current-buffer buffer (rxref--candidates start name))))))
                  (nth index own)))
              (table (string predicate action)
                (when (and (eq (current-buffer) buffer) (not (eq (car answer) 'members)) (<= start (point))
                           (not (equal typed (setq typed (buffer-substring-no-properties start (point))))))
                  (setq answer (or (rxref--candidates start typed) answer)))
                (pcase (if (eq action 'metadata)
                           '(metadata (display-sort-function . identity) (cycle-sort-function . identity))
                         (complete-with-action action (mapcar #'car (cddr answer)) string predicate))
                  ;; What some of the names have in common may not hold for all.
                  ((and (pred stringp) (guard (not (eq (nth 1 answer) 'all)))) string)
                  (result result))))
      (when (cddr answer)
        (list start (point) #'table
              :company-prefix-length (eq (car answer) 'members)
              ;; Emacs would pass over a table that matches in no style but the basic one.
              :exclusive (and (or (eq (car answer) 'by-name)
                                  (and (eq (car answer) 'names) (try-completion typed (cddr answer))))
                              'no)
              :annotation-function
              (lambda (name)
                (concat "  " (truncate-string-to-width
                             (or (car (seq-difference (list (part 2 name) (part 1 name)) (list "" name))) "") 80 nil nil t)
                        (and (eq (car answer) 'by-name) (propertize " (by name)" 'face 'rxref-unsure))))
              :company-kind (lambda (name) (intern (or (part 1 name) "text")))
              :company-docsig (lambda (name) (part 2 name))
              :company-location (lambda (name) (part 4 name t))
              :company-doc-buffer
              (lambda (name)
                (let ((text (concat (part 2 name t) "\n\n" (part 3 name t))))
                  (with-current-buffer (get-buffer-create " *rxref-doc*")
                    (erase-buffer)
                    (save-excursion (insert (string-trim text)))
                    (and (> (buffer-size) 0) (current-buffer))))))))))

;;;###autoload
(defun rxref-completion-at-point ()
  "Complete the member or the name at point.
This is for `completion-at-point-functions', to which `rxref-assist-mode' adds
it.  In a language that rxref does not read, it gives the project's names."
  (let ((bounds (rxref--unnoticed (rxref--symbol-bounds))))
    (when (memq this-command rxref--completing-commands)
      (rproject--usable-p default-directory))
    (cond ((and rxref--assist-undo (rxref--assist-aside-p)) nil)
          ((rxref--assist-readable-p) (rxref--candidates-at (min (point) (or (car bounds) (point)))))
          ((and bounds (not rxref--assist-undo) (rproject--usable-p default-directory) (project-current))
           (list (car bounds) (cdr bounds) (rxref--identifier-table) :exclusive 'no)))))

;;;; ElDoc and Imenu

(defun rxref--eldoc (callback &rest _)
  "Have CALLBACK of ElDoc called with the signature or declaration at point."
  (when-let* (((and (not (rxref--assist-aside-p)) (rxref--assist-readable-p)))
              (stream (rxref--unnoticed (rxref--assist-start #'rxref--start-hints (point)))))
    (rxref--eldoc-poll stream callback (current-buffer) 0.01)
    t))

(defun rxref--eldoc-poll (stream callback buffer seconds)
  "Give CALLBACK what STREAM has for BUFFER, within SECONDS or else later."
  (when (and (memq stream rxref--assist-streams) (buffer-live-p buffer))
    (with-current-buffer buffer
      (pcase (with-local-quit (rxref--unnoticed (rxref--assist-wait stream seconds)))
        ('(nil) (run-at-time 0.005 nil #'rxref--eldoc-poll stream callback buffer 0))
        (`(,_ ,brief ,whole)
         ;; Before `:echo', the echo area had either the first line or all.
         (let ((eldoc-echo-area-use-multiline-p (and (> emacs-major-version 28) eldoc-echo-area-use-multiline-p)))
           (funcall callback whole :echo brief)))
        (_ (funcall callback nil))))))

(defun rxref--imenu-index ()
  "Return the nested definitions of the current buffer.  No host is asked."
  (rxref--unnoticed
    (let ((stream (rxref--start-outline (rxref--scope nil) (rxref--assist-place nil 1))))
      (cl-loop for (done . new) = (rxref--take stream 0.01) nconc new until done))))

;;;; The mode

(defun rxref--assist-buffer ()
  "Put `rxref-assist-mode' into the current buffer, if rxref can serve that."
  (when (and (not (or rxref--assist-undo (string-prefix-p " " (buffer-name))
                      (derived-mode-p 'emacs-lisp-mode 'special-mode)))
             (or (buffer-file-name (buffer-base-buffer)) (derived-mode-p 'prog-mode))
             (rxref--assist-readable-p))
    (add-hook 'eldoc-documentation-functions #'rxref--eldoc 90 t)
    (when (and global-eldoc-mode (not eldoc-mode)) (eldoc-mode))
    (push (lambda ()
            (remove-hook 'eldoc-documentation-functions #'rxref--eldoc t)
            (unless (or eldoc-documentation-functions (local-variable-p 'eldoc-documentation-strategy))
              (eldoc-mode -1)))
          rxref--assist-undo)
    (unless (memq #'rxref-completion-at-point completion-at-point-functions)
      ;; After the mode's own functions, and before those that all buffers have.
      (let ((own (if (local-variable-p 'completion-at-point-functions) completion-at-point-functions '(t))))
        (setq-local completion-at-point-functions `(,@(remq t own) rxref-completion-at-point ,@(and (memq t own) '(t)))))
      (push (lambda () (remove-hook 'completion-at-point-functions #'rxref-completion-at-point t))
            rxref--assist-undo))
    (unless (or imenu-generic-expression imenu-extract-index-name-function
                (not (eq imenu-create-index-function #'imenu-default-create-index-function)))
      (add-function :override (local 'imenu-create-index-function) #'rxref--imenu-index '((depth . 100)))
      (push (lambda ()
              (remove-function (local 'imenu-create-index-function) #'rxref--imenu-index)
              (setq imenu--index-alist nil))
            rxref--assist-undo))))

;;;###autoload
(define-minor-mode rxref-assist-mode
  "Complete members and names, show signatures in ElDoc, and give Imenu an index.
This acts in each buffer whose language rxref reads, unless a language
server or the mode's own tooling serves it."
  :global t
  :group 'rxref
  (rxref--assist-stop)
  ;; Early, since `which-function-mode' makes its index in the same hook.
  (if rxref-assist-mode
      (add-hook 'after-change-major-mode-hook #'rxref--assist-buffer -50)
    (remove-hook 'after-change-major-mode-hook #'rxref--assist-buffer))
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (if rxref-assist-mode
          (rxref--assist-buffer)
        (mapc #'funcall rxref--assist-undo)
        (kill-local-variable 'rxref--assist-undo)))))

(provide 'rxref-assist)
;;; rxref-assist.el ends here
