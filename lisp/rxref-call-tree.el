;;; rxref-call-tree.el --- Trees of calls and of types  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A `tree-widget' whose levels are asked for as they are opened.

;;; Code:

(require 'text-property-search)
(require 'tree-widget)
(require 'xref)
(require 'rxref-definitions)
(require 'rxref-results)
(require 'rxref-search)

(declare-function rxref--find-limbs "ext:rxref-native")

(defvar-local rxref--tree-outgoing nil
  "Non-nil if this tree shows what is called, or supertypes.")

(defvar rxref-call-tree-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "RET") #'rxref--tree-visit)
    (define-key map (kbd "TAB") #'rxref--tree-toggle)
    (define-key map [down-mouse-1] #'widget-button-click)
    (define-key map "n" #'next-error-no-select)
    (define-key map "p" #'previous-error-no-select)
    map)
  "Keymap for `rxref-call-tree-mode'.")

(define-derived-mode rxref-call-tree-mode special-mode "Call tree"
  "Major mode for a tree of calls or of types."
  :interactive nil
  (setq next-error-function #'rxref--tree-next-error
        truncate-lines t))

;;;###autoload
(defun rxref-call-tree (&optional outgoing)
  "Show the callers of the function at point, as a tree that opens by levels.
With a prefix argument, or OUTGOING non-nil, show what it calls.  On a type,
show its subtypes, or its supertypes."
  (interactive "P")
  (pcase-let ((`(,root . ,limbs) (rxref--about-symbol #'rxref--find-limbs (rxref--symbol-at-point) outgoing))
              (dir default-directory)
              (inhibit-read-only t))
    (pop-to-buffer "*rxref tree*")
    (erase-buffer)
    (remove-overlays)
    (rxref-call-tree-mode)
    (setq default-directory dir
          rxref--tree-outgoing outgoing
          next-error-last-buffer (current-buffer)
          header-line-format (format "%s %s; TAB opens a level, RET visits"
                                     (if outgoing "What is used by" "What uses") (car root)))
    (apply #'widget-create 'tree-widget :open t :node (rxref--tree-label root nil)
           (mapcar (lambda (limb) (rxref--tree-widget limb (list root))) limbs))
    (goto-char (point-min))))

(defun rxref--tree-widget (limb above)
  "Return the widget for LIMB, under the limbs ABOVE."
  (let* ((location (lambda (limb) (and (cadr limb) (xref-item-location (cadr limb)))))
         (recursive (and (cadr limb) (member (funcall location limb) (mapcar location above))))
         (label (rxref--tree-label limb recursive)))
    (if (or recursive (not (cadr limb)))
        label
      `(tree-widget
        :node ,label
        :expander ,(lambda (_)
                     (mapcar (lambda (next) (rxref--tree-widget next (cons limb above)))
                             (rxref--limbs-at (funcall location limb) rxref--tree-outgoing)))))))

(defun rxref--limbs-at (location outgoing)
  "Return the limbs of the symbol at LOCATION, by OUTGOING."
  (let ((marker (xref-location-marker location)))
    (with-current-buffer (marker-buffer marker)
      (save-excursion
        (goto-char marker)
        (cdr (rxref--about-symbol #'rxref--find-limbs (rxref--symbol-at-point) outgoing))))))

(defun rxref--tree-label (limb recursive)
  "Return the widget for the line of LIMB, which may be RECURSIVE."
  (pcase-let* ((`(,title ,definition . ,sites) limb)
               (items (or sites (and definition (list definition))))
               (unsure (and sites (cl-every #'rxref--item-unsure-p sites)))
               (line (lambda (item)
                       (propertize (number-to-string (xref-location-line (xref-item-location item)))
                                   'face 'xref-line-number 'rxref--item item)))
               (text (concat (propertize title 'face (if unsure 'rxref-unsure 'font-lock-function-name-face))
                             (and unsure " (unsure)") (and recursive " (recursive)") "  "
                             (and items (concat (file-name-nondirectory (rxref--item-file (car items))) ":"))
                             (mapconcat line items ", "))))
    `(item :format "%v\n" :value-create ,(lambda (_) (insert text)))))

(defun rxref--tree-toggle ()
  "Open or close the level under this line."
  (interactive)
  (cl-loop for position from (line-beginning-position) below (line-end-position)
           for button = (get-char-property position 'button)
           when button return (save-excursion (widget-apply-action button))))

(defun rxref--tree-visit ()
  "Visit the call at point, or the first in this line."
  (interactive)
  (unless (get-text-property (point) 'rxref--item)
    (goto-char (next-single-property-change (line-beginning-position) 'rxref--item nil (line-end-position))))
  (let* ((item (or (get-text-property (point) 'rxref--item) (user-error "No place in this line")))
         (marker (xref-location-marker (xref-item-location item))))
    (setq next-error-last-buffer (current-buffer))
    (xref-push-marker-stack)
    (pop-to-buffer (marker-buffer marker))
    (goto-char marker)))

(defun rxref--tree-next-error (count reset)
  "Visit the call that is COUNT further on, from the start if RESET is non-nil."
  (when reset (goto-char (point-min)))
  (dotimes (_ (abs count))
    (let ((match (save-excursion
                   (funcall (if (> count 0) #'text-property-search-forward #'text-property-search-backward)
                            'rxref--item nil nil (> count 0)))))
      (goto-char (prop-match-beginning (or match (user-error "No more calls"))))))
  (when-let* ((window (get-buffer-window)))
    (set-window-point window (point)))
  (rxref--tree-visit))

(provide 'rxref-call-tree)
;;; rxref-call-tree.el ends here
