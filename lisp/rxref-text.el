;;; rxref-text.el --- What the module asks about text  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The module must see a file as the buffer that would visit it does.
;; These functions tell it which mode a file gets, and how Emacs
;; decodes a file in a rare encoding.

;;; Code:

(require 'cl-lib)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-remote)
(require 'rxref-syntax)

(declare-function editorconfig-call-get-properties-function "ext:editorconfig")
(declare-function editorconfig-merge-coding-systems "ext:editorconfig")
(declare-function rxref--make-modes "ext:rxref-native")

(defvar rxref--kept-modes nil
  "A cons of the settings that choose modes, and the module's form of them.")

;;;; Choosing modes

(defun rxref--mode-rules (alist)
  "Return the module's form of ALIST, which is like `auto-mode-alist'."
  (cl-loop for (regexp . action) in alist
           for strips = (and (consp action) (not (functionp action)) (cadr action))
           for mode = (if strips (car action) action)
           when (stringp regexp)
           collect (list :regexp (rxref--encode-text regexp)
                         :mode (if (and mode (symbolp mode)) (symbol-name mode) "")
                         :strips strips)))

(defun rxref--coding-rules ()
  "Return an alist whose keys match the files that may not be decoded as UTF-8."
  (if (or inhibit-eol-conversion
          (not (eq (coding-system-base (coding-system-priority-list t)) 'utf-8)))
      '((""))
    (cl-loop for (regexp . coding) in (append auto-coding-alist file-coding-system-alist)
             unless (memq (if (consp coding) (car coding) coding) '(undecided utf-8 prefer-utf-8))
             collect (cons regexp (and (symbolp coding) coding)))))

(defun rxref--modes ()
  "Return the module's form of the settings that choose modes and coding systems."
  (let ((settings (list interpreter-mode-alist magic-mode-alist auto-mode-alist
                        magic-fallback-mode-alist (rxref--coding-rules)
                        (bound-and-true-p major-mode-remap-alist)
                        (bound-and-true-p editorconfig-mode)
                        ;; The module keeps what was decoded under these.
                        auto-coding-alist auto-coding-regexp-alist auto-coding-functions
                        file-coding-system-alist (coding-system-priority-list) inhibit-eol-conversion)))
    (unless (equal settings (car rxref--kept-modes))
      (clrhash rxref--syntaxes)
      (setq rxref--kept-modes
            (cons (copy-tree settings)
                  (rxref--make-modes
                   (cl-list*
                    :editorconfig (bound-and-true-p editorconfig-mode)
                    (cl-mapcan (lambda (key alist)
                                 (list key (rxref--mode-rules
                                            (append alist (and (eq key :names) rxref--stand-in-modes)))))
                               '(:interpreters :magic :names :fallback :codings)
                               settings))))))
    (cdr rxref--kept-modes)))

;;;; Text

(defun rxref--whole-text ()
  "Return all the text of the current buffer, encoded for the module."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (let (pieces)
        ;; Text that is all ASCII is its own encoding.
        (when (and enable-multibyte-characters (= (position-bytes (point-max)) (point-max)))
          (push (buffer-substring-no-properties 1 (goto-char (point-max))) pieces))
        (while (not (eobp))
          (let ((start (point)))
            ;; Skipping is ten times as fast as the regexp of `rxref--encode-text'.
            (push (if (and enable-multibyte-characters
                           (> (skip-chars-forward "\0-\ud7ff\ue000-\U0010ffff") 0))
                      (encode-coding-string (buffer-substring-no-properties start (point)) 'utf-8-unix)
                    (goto-char (+ start 1000))
                    (rxref--encode-text (buffer-substring-no-properties start (point))))
                  pieces)))
        (if (cdr pieces) (apply #'concat (nreverse pieces)) (or (car pieces) ""))))))

(defun rxref--configured-coding (name handlers)
  "Return the coding system that `editorconfig-mode' gives the file NAME, if any.
Before Emacs 30, that mode acts only while a file is being visited.
HANDLERS reach the files of a remote host."
  (when (and (bound-and-true-p editorconfig-mode)
             (not (memq 'editorconfig--get-coding-system auto-coding-functions))
             (file-name-absolute-p name))
    (let* ((file-name-handler-alist (and (rxref--known-host name) (rxref--may-use-tramp-p) handlers))
           (properties (editorconfig-call-get-properties-function name))
           (coding (editorconfig-merge-coding-systems (gethash 'end_of_line properties)
                                                      (gethash 'charset properties))))
      (and (not (eq coding 'undecided)) coding))))

(defun rxref--decode-file (name bytes)
  "Return the text of the file NAME, which has the contents BYTES."
  (with-temp-buffer
    ;; As in a visit, the choice is made in a unibyte buffer.  XML and HTML get another otherwise.
    (set-buffer-multibyte nil)
    (save-excursion (insert bytes))
    (rxref--quietly
      (let* ((handlers file-name-handler-alist)
             (file-name-handler-alist nil)
             (last-coding-system-used nil)
             ;; The bytes are already uncompressed.
             (name (string-remove-suffix ".gz" name))
             (auto-coding-functions
              (append auto-coding-functions
                      (list (lambda (_) (rxref--configured-coding name handlers)))))
             (coding-system-for-read (funcall set-auto-coding-function name (buffer-size))))
        (set-buffer-multibyte 'to)
        (decode-coding-inserted-region (point-min) (point-max) name)
        (rxref--whole-text)))))

(provide 'rxref-text)
;;; rxref-text.el ends here
