;;; rxref-live-consult.el --- Live search with Consult  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The input of `consult-ripgrep', and Consult's preview and grouping for
;; the prompt.  The private names of Consult are all here.

;;; Code:

(require 'rxref-advice)
(require 'rxref-live-prompt)
(require 'rxref-live-session)

(declare-function consult--jump-preview "ext:consult")
(declare-function consult--marker-from-line-column "ext:consult")
(declare-function consult--setup-keymap "ext:consult")
(declare-function consult--temporary-files "ext:consult")
(declare-function consult--with-preview-f "ext:consult")
(declare-function consult-ripgrep "ext:consult")
(declare-function rxref--respell-for-consult "ext:rxref-native")
(declare-function rxref--split-consult-input "ext:rxref-native")

(defvar consult--customize-alist)
(defvar consult-async-split-style)
(defvar consult-async-split-styles-alist)
(defvar consult-preview-key)

;;;; Consult's input

(defun rxref-live-consult--adapt (session)
  "Have SESSION take the input of `consult-ripgrep', and fall back on that."
  (let ((style (if (boundp 'consult-async-split-style)
                   (alist-get consult-async-split-style consult-async-split-styles-alist)
                 '(:initial ?#)))
        ;; Emacs's own styles would only match the start of the file's name.
        (styles (if (equal completion-styles (eval (car (get 'completion-styles 'standard-value)) t))
                    '(substring)
                  completion-styles)))
    (setf (rxref-live--consult session) (apply-partially #'rxref-live-consult--hand-over session style)
          (rxref-live--opening session)
          (concat (delq nil (list (rxref-live-consult--mark style :initial))))
          (rxref-live--split session)
          (lambda (input)
            (pcase-let ((`(,search ,_ ,filter) (rxref-live-consult--parts input style)))
              (cons search (and (not (equal filter ""))
                                (apply-partially #'rxref-live-consult--sift filter styles))))))))

(defun rxref-live-consult--mark (style key)
  "Return the character that Consult's splitting STYLE has for KEY, if any."
  (let ((mark (plist-get style key)))
    (if (stringp mark) (string-to-char mark) mark)))

(defun rxref-live-consult--parts (input style)
  "Return (SEARCH SEPARATOR FILTER) for INPUT in Consult's splitting STYLE."
  (let ((initial (rxref-live-consult--mark style :initial)))
    (if-let* ((separator (or initial (rxref-live-consult--mark style :separator))))
        (rxref--split-consult-input input separator initial)
      (list input nil ""))))

(defun rxref-live-consult--sift (filter styles batch)
  "Return each candidate of BATCH that FILTER matches in one of STYLES.
Every style counts, or else the answer would depend on how batches are cut."
  (let ((kept (make-hash-table :test #'equal)))
    (with-temp-buffer
      (dolist (style styles)
        (dlet ((completion-styles (list style))
               (completion-lazy-hilit t)
               (completion-lazy-hilit-fn nil))
          (cl-loop for (match) on (ignore-error invalid-regexp
                                    (completion-all-completions filter batch nil (length filter)
                                                                '(metadata (category . consult-grep))))
                   do (puthash match t kept)))))
    (cl-remove-if-not (lambda (candidate) (gethash candidate kept)) batch)))

(defun rxref-live-consult--hand-over (session style input)
  "Run `consult-ripgrep' for the INPUT of SESSION, which is split in STYLE."
  (require 'consult)
  (pcase-let ((`(,search ,separator ,filter) (rxref-live-consult--parts input style)))
    ;; Consult puts its own separator before the input, unless it is told of this one.
    (let ((consult-async-split-styles-alist
           (if (characterp (plist-get style :initial))
               `((,consult-async-split-style :initial ,separator ,@style)
                 ,@consult-async-split-styles-alist)
             consult-async-split-styles-alist)))
      (consult-ripgrep (rxref-live--top session)
                       ;; The face came with the syntax of version 3.3.
                       (concat (rxref--respell-for-consult search (not (facep 'consult-async-option)))
                               (and (not (equal filter "")) (list separator))
                               filter)))))

;;;; Preview and groups

(defun rxref-live-consult--read (session &rest arguments)
  "Call `rxref-live--read' with SESSION and ARGUMENTS, with preview and groups."
  (let ((read (lambda () (apply #'rxref-live--read session `(,@arguments rxref-live-consult--group))))
        (key (rxref-live-consult--preview-key))
        answer)
    (if (rxref--lacking "Consult" '((consult--with-preview-f 6) (consult--setup-keymap 4)
                                    (consult--jump-preview 0) (consult--temporary-files 0)
                                    (consult--marker-from-line-column 3)))
        (funcall read)
      (minibuffer-with-setup-hook (:append (lambda () (rxref-live-consult--set-up session key)))
        (consult--with-preview-f
         key (rxref-live-consult--state)
         (lambda (_narrow _input string)
           (when-let* ((candidate (rxref-live--candidate session string)))
             (cons (rxref-live--location candidate)
                   (and (not (rxref-live--symbols session)) (rxref-live-consult--matches candidate)))))
         (lambda () (run-hook-with-args-until-success 'consult--completion-candidate-hook))
         nil
         (lambda () (setq answer (funcall read)))))
      answer)))

(defun rxref-live-consult--set-up (session key)
  "Have KEY preview each candidate of SESSION in this minibuffer, a late one too."
  (consult--setup-keymap nil nil nil key)
  (let ((minibuffer (current-buffer)))
    (add-function :after (rxref-live--on-news session)
                  (lambda ()
                    (when-let* (((eq (current-buffer) minibuffer))
                                (preview (bound-and-true-p consult--preview-function)))
                      (funcall preview))))))

(defun rxref-live-consult--matches (candidate)
  "Return the matches in CANDIDATE as (START . END), counted from the first."
  (cl-loop with first
           for (start end properties) in (object-intervals candidate)
           when (eq (plist-get properties 'face) 'xref-match)
           collect (cons (- start (or first (setq first start))) (- end first))))

(defun rxref-live-consult--preview-key ()
  "Return the preview key that `consult-customize' has for this command."
  (let* ((settings (bound-and-true-p consult--customize-alist))
         (key (or (plist-member (alist-get this-command settings) :preview-key)
                  (plist-member (alist-get 'consult-ripgrep settings) :preview-key))))
    (pcase (if key (eval (cadr key) t) consult-preview-key)
      ;; Nearly every key changes the first candidate, and visiting its file would hold up the list.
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

(defun rxref-live-consult--group (candidate transform)
  "Return the file name of CANDIDATE, or with TRANSFORM non-nil, the rest of it."
  (let ((name (get-text-property 0 'rxref-live--name candidate)))
    (if transform (substring candidate (1+ (length name))) name)))

(provide 'rxref-live-consult)
;;; rxref-live-consult.el ends here
