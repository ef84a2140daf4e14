;;; rxref-live-consult.el --- Live search with Consult  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Consult's preview and grouping for the prompt, and a command for the
;; key of `consult-ripgrep'.  The private names of Consult are all here.

;;; Code:

(require 'rxref-live)

(declare-function consult--jump-preview "ext:consult")
(declare-function consult--marker-from-line-column "ext:consult")
(declare-function consult--setup-keymap "ext:consult")
(declare-function consult--temporary-files "ext:consult")
(declare-function consult--with-preview-f "ext:consult")
(declare-function consult-ripgrep "ext:consult")

(defvar consult--customize-alist)
(defvar consult-preview-key)

;;;###autoload
(defun rxref-consult-ripgrep (&optional dir initial)
  "Run `rxref-live-grep', or `consult-ripgrep' where rxref cannot answer.
That is in a list of files, without the module or a host's program, and
after RET on input with a flag that only ripgrep has.
DIR and INITIAL are as for `consult-ripgrep'."
  (interactive "P")
  (let ((place (if (stringp dir) (expand-file-name dir) default-directory)))
    (cond ((not (and (bound-and-true-p rxref-mode) (rproject--usable-p place)))
           (consult-ripgrep dir initial))
          ((equal dir '(4))
           (rxref-consult-ripgrep (read-directory-name "Search in: " nil nil t) initial))
          ((if (stringp dir) (not (file-directory-p place)) dir)
           (consult-ripgrep dir initial))
          (t (let ((session (rxref-live--open nil (and (or dir (not (project-current))) place))))
               (setf (rxref-live--fallback session)
                     (cons "ripgrep" (lambda (input) (consult-ripgrep (rxref-live--top session) input))))
               (rxref-live--run session initial))))))

(defun rxref-live-consult--read (session &rest arguments)
  "Call `rxref-live--read' with SESSION and ARGUMENTS, with preview and groups."
  (let ((read (lambda () (apply #'rxref-live--read session `(,@arguments rxref-live-consult--group))))
        (key (rxref-live-consult--preview-key))
        answer)
    (if (not (rxref-live-consult--fits-p))
        (funcall read)
      (minibuffer-with-setup-hook (:append (lambda () (rxref-live-consult--set-up session key)))
        (consult--with-preview-f
         key (rxref-live-consult--state)
         (lambda (_narrow _input string)
           (when-let* ((offer (rxref-live--offer session string)))
             (cons (rxref-live--location offer)
                   (and (not (rxref-live--symbols session)) (rxref-live-consult--matches offer)))))
         (lambda () (run-hook-with-args-until-success 'consult--completion-candidate-hook))
         nil
         (lambda () (setq answer (funcall read)))))
      answer)))

(defun rxref-live-consult--set-up (session key)
  "Have KEY preview each offer of SESSION in this minibuffer, a late one too."
  (consult--setup-keymap nil nil nil key)
  (let ((minibuffer (current-buffer)))
    (add-function :after (rxref-live--on-news session)
                  (lambda ()
                    (when-let* (((eq (current-buffer) minibuffer))
                                (preview (bound-and-true-p consult--preview-function)))
                      (funcall preview))))))

(defun rxref-live-consult--matches (offer)
  "Return the matches in OFFER as (START . END), counted from the first."
  (cl-loop with first
           for (start end properties) in (object-intervals offer)
           when (eq (plist-get properties 'face) 'xref-match)
           collect (cons (- start (or first (setq first start))) (- end first))))

(defun rxref-live-consult--fits-p ()
  "Return non-nil if this version of Consult has the functions for a preview."
  (cl-loop for (function . count) in '((consult--with-preview-f . 6) (consult--setup-keymap . 4)
                                       (consult--jump-preview . 0) (consult--temporary-files . 0)
                                       (consult--marker-from-line-column . 3))
           always (rxref--advice-fits-p function `((,count . ,count)))))

(defun rxref-live-consult--preview-key ()
  "Return the preview key that `consult-customize' has for this command."
  (let* ((settings (bound-and-true-p consult--customize-alist))
         (key (or (plist-member (alist-get this-command settings) :preview-key)
                  (plist-member (alist-get 'consult-ripgrep settings) :preview-key))))
    (pcase (if key (eval (cadr key) t) consult-preview-key)
      ;; Nearly every key changes the first offer, and visiting its file would hold up the list.
      ('any '(:debounce 0.15 any))
      (key key))))

(defun rxref-live-consult--state ()
  "Return a state function of Consult for conses of an xref location and matches."
  (let ((open (consult--temporary-files))
        (preview (consult--jump-preview)))
    (lambda (action place)
      (unless place
        (funcall open))
      (funcall preview action
               (when-let* (((eq action 'preview))
                           (location (car place))
                           (marker (consult--marker-from-line-column
                                    (funcall open (xref-file-location-file location))
                                    (xref-file-location-line location)
                                    (xref-file-location-column location))))
                 (cons marker (cdr place)))))))

(defun rxref-live-consult--group (offer transform)
  "Return the file name of OFFER, or with TRANSFORM non-nil, the rest of it."
  (let ((name (get-text-property 0 'rxref-live--name offer)))
    (if transform (substring offer (1+ (length name))) name)))

(provide 'rxref-live-consult)
;;; rxref-live-consult.el ends here
