;;; packages-testing.el --- What the tests under other packages share  -*- lexical-binding: t; -*-

;;; Commentary:

;; The tests in this directory need `scripts/emacs packages', and fail
;; to load in any other Emacs.  Each file runs in an Emacs of its own,
;; and requires the packages that it uses.

;;; Code:

(require 'rxref-testing)

(unless (load "lisp-packages-autoloads" t t)
  (error "Run these tests with `scripts/emacs packages'"))

(declare-function helm-check-minibuffer-input "helm-core")
(defvar helm--in-update)

(defun packages-testing-call-with-modes (modes body)
  "Call BODY with the global minor MODES on, and turn them off again."
  (unwind-protect
      (progn (dolist (mode modes) (funcall mode 1))
             (funcall body))
    (dolist (mode (reverse modes))
      (funcall mode -1))))

(defmacro packages-testing-with-modes (modes &rest body)
  "Run BODY with the list MODES of global minor modes on."
  (declare (indent 1) (debug t))
  `(packages-testing-call-with-modes ,modes (lambda () ,@body)))

(defmacro packages-testing-without-rxref (&rest body)
  "Run BODY with `rxref-mode' off."
  (declare (indent 0) (debug t))
  `(unwind-protect (progn (rxref-mode -1) ,@body)
     (rxref-mode 1)))

(defun packages-testing-visit (file &optional text)
  "Show FILE in the selected window, with point at the | of TEXT."
  (switch-to-buffer (find-file-noselect file t))
  (goto-char (point-min))
  (when text
    (let ((case-fold-search nil))
      (search-forward (string-replace "|" "" text)))
    (goto-char (+ (match-beginning 0) (string-search "|" text)))))

(defvar packages-testing--keymaps nil
  "The keys of `packages-testing-type', for `emulation-mode-map-alists'.")

(defun packages-testing-type (&rest input)
  "Type INPUT in the selected window, and return what its last function returned.
Each of INPUT is a string for `kbd', or a function to call between two
keys, such as one that looks at the prompt.  An error in a function is
signaled here.  A prompt that is still open at the end is abandoned."
  (let* ((map (make-sparse-keymap))
         (packages-testing--keymaps `((t . ,map)))
         (emulation-mode-map-alists (cons 'packages-testing--keymaps emulation-mode-map-alists))
         (value nil))
    (cl-labels ((key (function)
                  (let ((key (vector (gensym "call"))))
                    (define-key map key (lambda ()
                                          (interactive)
                                          (setq this-command last-command)
                                          (funcall function)))
                    key))
                (keys (item)
                  (if (stringp item)
                      (kbd item)
                    (key (lambda ()
                           (condition-case error
                               (setq value (funcall item))
                             (error (throw 'packages-testing error))))))))
      (when-let* ((error (catch 'packages-testing
                           (execute-kbd-macro
                            (apply #'vconcat `(,@(mapcar #'keys input)
                                               ,(key (lambda () (throw 'packages-testing nil))))))
                           nil)))
        (signal (car error) (cdr error))))
    value))

(defun packages-testing-settle ()
  "Do at a prompt what Helm does only once typing pauses."
  (when (bound-and-true-p helm-alive-p)
    (helm-check-minibuffer-input)
    (setq helm--in-update nil)))

;; Icomplete and Fido turn themselves off in a keyboard macro.
(advice-add 'icomplete-simple-completing-p :around
            (lambda (original) (let ((executing-kbd-macro nil)) (funcall original))))

(provide 'packages-testing)
;;; packages-testing.el ends here
