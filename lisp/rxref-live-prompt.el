;;; rxref-live-prompt.el --- The prompt of a live search  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What every completion interface shows, and the prompt in
;; `completing-read'.  Consult, Embark, Ivy and Helm each add a file to this.

;;; Code:

(require 'rxref-live-session)
(require 'rxref-results)

(declare-function icomplete-exhibit "icomplete")
(declare-function vertico--exhibit "ext:vertico")

(defvar vertico--input)

(defvar rxref-live-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-o") #'rxref-live-show-all)
    map)
  "The keys that a live search adds to those of the completion interface.")

(defvar rxref-live--current nil
  "The session whose prompt is open.")

(defvar rxref-live--wants-all nil
  "The input whose complete results are to be shown, once the prompt has closed.")

(defvar-local rxref-live--note nil
  "The overlay that says how complete the list is.")

(defun rxref-live-show-all ()
  "Leave the prompt of a live search, and show all its results in an xref buffer."
  (interactive)
  (unless rxref-live--current
    (user-error "No live search is open"))
  (setq rxref-live--wants-all (rxref-live--typed rxref-live--current (rxref-live--contents)))
  (exit-minibuffer))

(defun rxref-live--typed (session string)
  "Return what was searched for in SESSION, whose prompt now has STRING."
  (if (rxref-live--candidate session string) (rxref-live--input session) string))

(defun rxref-live--visit (candidate)
  "Go to the place of CANDIDATE, and leave an xref marker behind."
  (unless (region-active-p)
    (push-mark nil t))
  (xref-push-marker-stack)
  (xref-pop-to-location (xref-make candidate (rxref-live--location candidate))))

;;;; What every interface shows

(defun rxref-live--contents ()
  "Return what has been typed.
Ivy keeps its list in the lines after that."
  (car (split-string (minibuffer-contents-no-properties) "\n")))

(defun rxref-live--describe-state (session)
  "Return why the list of SESSION is not complete, or nil if it is."
  (pcase (rxref-live--state session)
    ('running "searching...")
    ('cut (format "first %d; %s shows all" rxref-live-limit
                  (substitute-command-keys "\\<rxref-live-map>\\[rxref-live-show-all]")))
    ('done (and rxref--skipped
                (format "%d not searched; see rxref-status" (length rxref--skipped))))
    ((and (pred stringp) problem)
     (concat problem (and (rxref-live--consult session) "; RET runs ripgrep")))))

(defun rxref-live--show-state (session)
  "Say after the input why the list of SESSION is not complete, if it is not."
  (when-let* ((window (active-minibuffer-window)))
    (with-current-buffer (window-buffer window)
      (let ((end (+ (minibuffer-prompt-end) (length (rxref-live--contents))))
            (note (rxref-live--describe-state session)))
        (unless (and rxref-live--note (overlay-buffer rxref-live--note))
          (setq rxref-live--note (make-overlay end end nil t t)))
        (move-overlay rxref-live--note end end)
        (overlay-put rxref-live--note 'priority 1000)
        (overlay-put rxref-live--note 'after-string
                     (and note (concat #(" " 0 1 (cursor t))
                                       (propertize (format " [%s]" note) 'face 'shadow))))))))

;;;; `completing-read'

(add-to-list 'completion-styles-alist
             '(rxref-live rxref-live--try-completion rxref-live--all-completions
                          "The input is a query, which the table answers."))

(defun rxref-live--try-completion (input table predicate point)
  "Leave INPUT and POINT alone if TABLE has a candidate for it, by PREDICATE."
  (and (all-completions input table predicate) (cons input point)))

(defun rxref-live--all-completions (input table predicate _point)
  "Return each candidate of TABLE for INPUT, by PREDICATE."
  (all-completions input table predicate))

(defun rxref-live--table (session group)
  "Return the completion table of SESSION.  GROUP is nil or its `group-function'."
  (lambda (input predicate action)
    (pcase action
      ('metadata `(metadata (category . rxref-live)
                            (display-sort-function . identity)
                            (cycle-sort-function . identity)
                            ,@(and group `((group-function . ,group)))))
      ('t (let ((candidates (rxref-live--update session input)))
            (rxref-live--show-state session)
            (if predicate (cl-delete-if-not predicate candidates) candidates)))
      ('lambda (and (rxref-live--candidate session input) t))
      ('nil (or (and (rxref-live--candidate session input) t) input)))))

(defun rxref-live--read (session prompt initial history name &optional group)
  "Read a candidate of SESSION, or a query, with PROMPT, INITIAL and HISTORY.
NAME is future history.  GROUP is nil or a `group-function'."
  (minibuffer-with-setup-hook
      ;; Last, because Fido sets the styles too.
      (:append (lambda () (rxref-live--set-up session name)))
    (completing-read prompt (rxref-live--table session group) nil nil initial history)))

(defun rxref-live--future (session name)
  "Return the input to find NAME in SESSION, as a list, or nil for no name."
  (and name (list (concat (rxref-live--opening session)
                          (if (rxref-live--symbols session) name (regexp-quote name))))))

(defun rxref-live--set-up (session name)
  "Make the minibuffer the prompt of SESSION, with NAME as future history."
  (setq-local completion-styles '(rxref-live)
              completion-category-defaults nil
              completion-category-overrides nil
              ;; Or else choosing a candidate would strip it of its place.
              minibuffer-allow-text-properties t
              minibuffer-default-add-function (lambda () (rxref-live--future session name)))
  (use-local-map (make-composed-keymap
                  (list rxref-live-map '(keymap (?\s . self-insert-command) (?? . self-insert-command)))
                  (current-local-map)))
  (let ((minibuffer (current-buffer)))
    (setf (rxref-live--on-news session)
          (lambda ()
            (when (eq (window-buffer (or (active-minibuffer-window) (selected-window))) minibuffer)
              (with-selected-window (active-minibuffer-window)
                (rxref-live--refresh))))))
  (unless (or (bound-and-true-p vertico--input) (rxref-live--icomplete-p))
    (add-hook 'post-command-hook #'rxref-live--follow-input nil t)))

(defun rxref-live--icomplete-p ()
  "Return non-nil if Icomplete or Fido is at work in this minibuffer."
  ;; The variable `icomplete-mode' stays on when Fido is turned off.
  (memq 'icomplete-post-command-hook post-command-hook))

(defun rxref-live--refresh ()
  "Have the completion interface ask for the list again."
  (cond ((bound-and-true-p vertico--input)
         (setq vertico--input t)
         (when (fboundp 'vertico--exhibit)
           (vertico--exhibit)))
        ((rxref-live--icomplete-p)
         (setq completion-all-sorted-completions nil)
         (icomplete-exhibit))
        (t (rxref-live--list))))

(defun rxref-live--follow-input ()
  "Renew the list for new input, which the default minibuffer does not."
  (let ((session rxref-live--current)
        (input (minibuffer-contents)))
    (unless (or (rxref-live--candidate session input)
                (and (rxref-live--state session) (equal input (rxref-live--input session))))
      (rxref-live--list))))

(defun rxref-live--list ()
  "Show the list in the Completions buffer, unless a key comes first."
  (pcase (while-no-input (list (all-completions (minibuffer-contents) minibuffer-completion-table)))
    ('(nil) (minibuffer-hide-completions))
    (`(,_) (let ((completions-format 'one-column))
             (minibuffer-completion-help (minibuffer-prompt-end) (point-max))))))

(provide 'rxref-live-prompt)
;;; rxref-live-prompt.el ends here
