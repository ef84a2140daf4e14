;;; rxref-live.el --- Search as you type  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The commands, which choose a completion interface and act on its answer.

;;; Code:

(require 'compile)                      ; For the faces that xref's inherit.
(require 'rxref-host)
(require 'rxref-live-consult)
(require 'rxref-live-prompt)
(require 'rxref-live-session)
(require 'rxref-results)
(require 'rxref-search)

(declare-function consult-ripgrep "ext:consult")

(autoload 'rxref-helm--read-live "rxref-helm")
(autoload 'rxref-ivy--read-live "rxref-ivy")

(defvar rxref-live-grep-history nil
  "What was searched for with `rxref-live-grep'.")

(defvar rxref-live-symbols-history nil
  "What was searched for with `rxref-live-symbols'.")

(defvar rxref-live--consult-history nil
  "What was searched for with `rxref-consult-ripgrep', whose syntax is another.")

;;;###autoload
(defun rxref-live-grep (&optional dir initial)
  "Search the project as you type, and go to the line that you choose.
Type Emacs regexps that must all match a line, with spaces between.  Case
counts if there is a capital.  After \" -- \" come ripgrep's flags -t, -T,
-g, -w, -F, -i, -s, -S and --hidden.
\\<rxref-live-map>\\[rxref-live-show-all] shows every result in an xref buffer.

With a prefix argument, read a directory DIR to search instead.
INITIAL is the input to start with."
  (interactive (list (rxref-live--read-directory)))
  (rxref-live--run (rxref-live--open nil dir) initial))

;;;###autoload
(defun rxref-live-symbols (&optional dir initial)
  "Match the project's definitions fuzzily as you type, and go to one.
The flags and keys, DIR and INITIAL are those of `rxref-live-grep'."
  (interactive (list (rxref-live--read-directory)))
  (rxref-live--run (rxref-live--open t dir) initial))

;;;###autoload
(defun rxref-consult-ripgrep (&optional dir initial)
  "Search as `consult-ripgrep' does, and run that where rxref cannot answer.
That is in a list of files, without the module or a host's program, and
after RET on input with a flag that only ripgrep has.
DIR and INITIAL are as for `consult-ripgrep'."
  (interactive "P")
  (require 'consult nil t)
  (let ((place (if (stringp dir) (expand-file-name dir) default-directory)))
    (cond ((not (and (bound-and-true-p rxref-mode) (rproject--usable-p place)))
           (consult-ripgrep dir initial))
          ((equal dir '(4))
           (rxref-consult-ripgrep (read-directory-name "Search in: " nil nil t) initial))
          ((if (stringp dir) (not (file-directory-p place)) dir)
           (consult-ripgrep dir initial))
          (t (let ((session (rxref-live--open nil (and (or dir (not (project-current))) place))))
               (rxref-live-consult--adapt session)
               (let ((opening (rxref-live--opening session)))
                 (rxref-live--run session
                                  (concat opening (string-remove-prefix opening (or initial ""))))))))))

(defun rxref-live--read-directory ()
  "Read a directory if there is a prefix argument."
  (and current-prefix-arg (read-directory-name "Search in: " nil nil t)))

(defun rxref-live--run (session initial)
  "Prompt for SESSION with INITIAL input, and act on the answer."
  (let* ((symbols (rxref-live--symbols session))
         (prompt (format "%s in %s: " (if symbols "Definition" "Search")
                         (file-name-nondirectory (directory-file-name (rxref-live--top session)))))
         (history (cond (symbols 'rxref-live-symbols-history)
                        ((rxref-live--consult session) 'rxref-live--consult-history)
                        (t 'rxref-live-grep-history)))
         (reader (cond ((bound-and-true-p ivy-mode) #'rxref-ivy--read-live)
                       ((bound-and-true-p helm-mode) #'rxref-helm--read-live)
                       ((require 'consult nil t) #'rxref-live-consult--read)
                       (t #'rxref-live--read)))
         (rxref-live--current session)
         (rxref-live--wants-all nil))
    (unwind-protect
        (let* ((answer (cl-letf (((symbol-value history) (copy-sequence (symbol-value history))))
                         ;; The interface would record the candidate, and not what found it.
                         (funcall reader session prompt initial history (rxref--symbol-at-point))))
               (input (or rxref-live--wants-all (and answer (rxref-live--typed session answer)))))
          (when (and input history-add-new-input)
            (add-to-history history input))
          (cond (rxref-live--wants-all
                 (rxref--show (lambda () (rxref-live--items session input)) "matches" input))
                (answer (rxref-live--go session answer))))
      (rxref-live--stop session))))

(defun rxref-live--go (session answer)
  "Go to the candidate of SESSION that ANSWER is, or else to the first one for it."
  (rxref-live--reconnect session)
  (let ((candidate (car (rxref-live--update session answer 1)))
        (state (rxref-live--state session)))
    (cond (candidate (rxref-live--visit candidate))
          ((not (stringp state)) (user-error "No matches for: %s" answer))
          ((rxref-live--consult session) (funcall (rxref-live--consult session) answer))
          (t (user-error "rxref: %s" state)))))

(with-eval-after-load 'embark
  (require 'rxref-live-embark))

(provide 'rxref-live)
;;; rxref-live.el ends here
