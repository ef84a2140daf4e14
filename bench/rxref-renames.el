;;; rxref-renames.el --- Renames, with compilers as the judges  -*- lexical-binding: t; -*-

;;; Commentary:

;; `make bench-rename' renames seeded symbols in a copy of each accuracy
;; project, with no question asked.  Those that leave nothing are
;; compiled together, and by halves where that gives new errors.

;;; Code:

(require 'rxref-accuracy)
(require 'rxref-rename)

(defconst rxref-renames-count 30
  "How many symbols of a project are renamed.")

(defconst rxref-renames-checker
  (expand-file-name "../scripts/compiler-errors" (file-name-directory (macroexp-file-name)))
  "The program that prints the errors of a project.")

(defun rxref-renames--errors (language)
  "Return the errors in this project of LANGUAGE, once its buffers are saved."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when (and buffer-file-name (buffer-modified-p))
        (write-region nil nil buffer-file-name nil t))))
  (process-lines rxref-renames-checker language))

(defun rxref-renames--key (error)
  "Return the file and line of ERROR, as they were before any rename."
  (string-match "\\`[^:]*:[0-9]*" error)
  (string-replace "Zq" "" (match-string 0 error)))

(defun rxref-renames--rename (marker)
  "Rename the symbol at MARKER.  Return what is left, or a string with the refusal."
  (with-current-buffer (marker-buffer marker)
    (goto-char marker)
    (condition-case error (rxref-rename (concat (rxref--symbol-at-point) "Zq"))
      (user-error (error-message-string error)))))

(defun rxref-renames--broken (markers language known)
  "Return those of MARKERS whose renames give errors, each with the first.
The project is of LANGUAGE, and KNOWN are the keys of the errors that it had."
  (let* ((undos (cl-loop for marker in markers
                         unless (stringp (rxref-renames--rename marker)) collect rxref--rename-undo))
         (new (cl-find-if-not (lambda (error) (member (rxref-renames--key error) known))
                              (rxref-renames--errors language)))
         (half (/ (length markers) 2)))
    (dolist (undo (reverse undos))
      (apply #'rxref--apply-edits undo))
    (cond ((not new) nil)
          ((= half 0) (list (cons (car markers) new)))
          (t (nconc (rxref-renames--broken (seq-take markers half) language known)
                    (rxref-renames--broken (seq-drop markers half) language known))))))

(defun rxref-renames--lines (left)
  "Return (FILE . LINE) for each edit of the last rename, and for the items LEFT."
  (cl-flet ((place (file line) (cons (string-replace "Zq" "" (file-relative-name file)) line)))
    (nconc (cl-loop for (buffer . edits) in (car rxref--rename-undo)
                    nconc (cl-loop for (marker) in edits
                                   collect (place (buffer-file-name buffer)
                                                  (with-current-buffer buffer (line-number-at-pos marker)))))
           (cl-loop for item in left
                    collect (place (rxref--item-file item) (xref-location-line (xref-item-location item)))))))

(defun rxref-renames--score (language sample tell)
  "Return the figures for the SAMPLE of this project of LANGUAGE.
TELL is called with the marker of each rename that falls short, and with how."
  (let ((known (mapcar #'rxref-renames--key (rxref-renames--errors language)))
        (sites (seq-take (cl-remove 'uses (rxref-accuracy--read sample)
                                    :key #'rxref-accuracy-site-verdict :test-not #'eq)
                         rxref-renames-count))
        (refused 0) (uses 0) (kept 0) whole)
    (dolist (site sites)
      (let* ((marker (xref-location-marker
                      (xref-make-file-location (expand-file-name (rxref-accuracy-site-file site))
                                               (rxref-accuracy-site-line site) (rxref-accuracy-site-column site))))
             (left (rxref-renames--rename marker)))
        (if (stringp left)
            (progn (cl-incf refused) (funcall tell marker left))
          (let* ((places (rxref-accuracy-site-places site))
                 (lost (cl-set-difference places (rxref-renames--lines left) :test #'equal)))
            (cl-incf uses (length places))
            (cl-incf kept (- (length places) (length lost)))
            (rxref-undo-rename)
            (when lost (funcall tell marker (format "lost %S" (seq-take lost 3))))
            (if left
                (funcall tell marker (format "left %d, as %s" (length left) (string-trim (xref-item-summary (car left)))))
              (push marker whole))))))
    (let ((broken (rxref-renames--broken whole language known)))
      (pcase-dolist (`(,marker . ,error) broken)
        (funcall tell marker (concat "broke " error)))
      (list (length sites) refused (length whole) (- (length whole) (length broken)) kept uses))))

(defun rxref-renames--tell (marker text)
  "Print TEXT about the rename at MARKER."
  (with-current-buffer (marker-buffer marker)
    (goto-char marker)
    (princ (format "  %s:%d %s: %.170s\n" (buffer-name) (line-number-at-pos) (rxref--symbol-at-point) text))))

(defun rxref-renames--row (name figures)
  "Print the row NAME, which has the FIGURES of `rxref-renames--score'."
  (pcase-let ((`(,all ,refused ,whole ,compiled ,kept ,uses) figures))
    (princ (format "%-44s %3d of %3d done, %2d refused; %3d of %3d compile; %4d of %4d uses\n"
                   name whole all refused compiled whole kept uses))))

(defun rxref-renames ()
  "Print a row for each project in the environment's SAMPLES.
With MISSES, list what falls short in the tuning projects."
  (let ((project-list-file (make-temp-name (expand-file-name "rxref" temporary-file-directory)))
        (rxref-cache-directory nil)
        (enable-local-variables nil)
        (create-lockfiles nil)
        (inhibit-message t)
        (total (make-list 6 0)))
    (pcase-dolist (`(,language ,role ,name ,tree ,sample) (rxref-accuracy--fields (getenv "SAMPLES")))
      (let ((default-directory (file-name-as-directory (make-temp-file "rxref-rename" t)))
            (tell (and (equal role "tuning") (not (member (getenv "MISSES") '(nil ""))))))
        (copy-directory tree default-directory t nil t)
        (let ((figures (rxref-renames--score language sample (if tell #'rxref-renames--tell #'ignore))))
          (rxref-renames--row (format "%-11s%-9s%.24s" language role name) figures)
          (setq total (cl-mapcar #'+ total figures)))
        (dolist (buffer (seq-filter #'buffer-file-name (buffer-list)))
          (with-current-buffer buffer (set-buffer-modified-p nil) (kill-buffer)))
        (delete-directory default-directory t)))
    (rxref-renames--row "all" total)))

(provide 'rxref-renames)
;;; rxref-renames.el ends here
