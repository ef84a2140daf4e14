;;; rxref-rename.el --- Rename a symbol  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The module plans a rename, and says why if it cannot be done.  This
;; shows the plan, and carries it out in buffers: all of it, or nothing.

;;; Code:

(require 'cl-lib)
(require 'rproject-roots)
(require 'rxref-definitions)
(require 'rxref-results)
(require 'rxref-search)

(declare-function rxref--plan-rename "ext:rxref-native")
(declare-function rxref--text-digest "ext:rxref-native")

(defvar rxref--rename-undo nil
  "The arguments for `rxref--apply-edits' that undo the last rename.")

(defvar rxref--rename-left nil
  "The xref items of the unresolved code that the last rename left.")

;;;###autoload
(defun rxref-rename (new-name &optional ask)
  "Rename the symbol at point to NEW-NAME, with all that must share its name.
The edits go to buffers, which stay unsaved.  Return the xref items of the
code that could not be resolved, and was left as it is.

Interactively, or if ASK is non-nil, show a diff first and ask about each
of those.  With a prefix argument, or if ASK is `prose', also ask about
the name in comments, strings and prose."
  (interactive
   (let ((old (substring-no-properties (or (rxref--symbol-at-point) (user-error "No name at point")))))
     (list (read-string (format "Rename %s to: " old) nil nil old) (if current-prefix-arg 'prose t))))
  (pcase-let ((`(,spare ,moves . ,files) (rxref--rename-plan new-name nil)))
    (when ask
      (when (and spare (y-or-n-p (format "Also rename %s? " (file-name-nondirectory spare))))
        (pcase-setq `(,_ ,moves . ,files) (rxref--rename-plan new-name t)))
      (save-window-excursion
        (rxref--confirm-rename moves files)
        (rxref--ask-about-hits files (if (eq ask 'prose) '(unsure prose) '(unsure)))))
    (let* ((edits (rxref--sure-edits files))
           (left (cl-loop for (_ _ _ . hits) in files
                          nconc (cl-loop for (item class) in hits when (eq class 'unsure) collect item)))
           (markers (mapcar (lambda (item) (rxref--marker-if-edited item edits moves)) left)))
      (setq rxref--rename-undo (rxref--apply-edits edits moves)
            rxref--rename-left (cl-mapcar #'rxref--item-after-edits left markers))
      (message "%d renamed in %d file%s, %d left%s" (cl-loop for file in edits sum (length (cdr file)))
               (length edits) (if (length= edits 1) "" "s") (length left)
               (if left (substitute-command-keys "; \\[rxref-list-unrenamed] lists them") ""))
      rxref--rename-left)))

;;;###autoload
(defun rxref-undo-rename ()
  "Undo the last `rxref-rename' in all its buffers, and move its files back."
  (interactive)
  (apply #'rxref--apply-edits (or rxref--rename-undo (user-error "No rename to undo")))
  (setq rxref--rename-undo nil rxref--rename-left nil)
  (message "The rename is undone"))

;;;###autoload
(defun rxref-list-unrenamed ()
  "Show the unresolved code that the last `rxref-rename' left."
  (interactive)
  (rxref--show (lambda () rxref--rename-left) "places left" "the last rename"))

(defun rxref--rename-plan (new-name move)
  "Return what `rxref--plan-rename' does for the name at point, NEW-NAME and MOVE."
  (let ((plan (rxref--about-symbol #'rxref--plan-rename (rxref--symbol-at-point) new-name move)))
    (when-let* ((locked (rproject--read-only-files
                         (cl-loop for (file _ hunks) in (cddr plan) unless (equal hunks "") collect file))))
      (user-error "rxref: %s is in a read-only root" (car locked)))
    plan))

;;;; Asking

(defun rxref--confirm-rename (moves files)
  "Show the diff of a plan, and quit unless the user agrees.
The plan consists of MOVES and FILES."
  (let ((root (if-let* ((project (project-current))) (project-root project) default-directory))
        (buffer (generate-new-buffer "*rxref rename*")))
    (unwind-protect
        (with-current-buffer buffer
          (setq default-directory (expand-file-name root))
          (cl-flet ((name (file) (string-remove-prefix default-directory file)))
            (pcase-dolist (`(,from . ,to) moves)
              (insert "rename from " (name from) "\nrename to " (name to) "\n"))
            (pcase-dolist (`(,file ,_ ,hunks) files)
              (unless (equal hunks "")
                (insert "--- " (name file) "\n+++ " (name file) "\n" hunks))))
          (unless (= (buffer-size) 0)
            (goto-char (point-min))
            (diff-mode)
            ;; That would read every file.
            (setq-local diff-font-lock-syntax nil)
            (pop-to-buffer buffer)
            (unless (y-or-n-p "Make these edits? ")
              (user-error "Nothing was renamed"))))
      (kill-buffer buffer))))

(defun rxref--ask-about-hits (files classes)
  "Ask about each hit of CLASSES in a plan's FILES, and make the chosen sure."
  (let ((overlay (make-overlay 1 1)))
    (overlay-put overlay 'face 'query-replace)
    (unwind-protect
        (map-y-or-n-p
         (pcase-lambda (`(,item ,class ,text))
           (when (and text (memq class classes) (not (rproject--read-only-files (list (rxref--item-file item)))))
             (let ((marker (xref-location-marker (xref-item-location item))))
               (pop-to-buffer-same-window (marker-buffer marker))
               (goto-char marker)
               (move-overlay overlay marker (+ marker (xref-match-length item)) (current-buffer))
               (format "This %s; rename it? " (if (eq class 'prose) "is no code" "may be another thing")))))
         (lambda (hit) (setcar (cdr hit) 'sure))
         (cl-loop for (_ _ _ . hits) in files append hits)
         '("name" "names" "rename"))
      (delete-overlay overlay))))

;;;; Editing

(defun rxref--sure-edits (files)
  "Return the sure edits in a plan's FILES, for `rxref--apply-edits'.
Refuse if one of them no longer has the text that was searched."
  (cl-loop for (file digest _ . hits) in files
           for sure = (cl-remove 'sure hits :key #'cadr :test-not #'eq)
           for buffer = (and sure (find-file-noselect file t))
           ;; Hard links share a buffer.
           when (and buffer (not (assq buffer edits)))
           collect (with-current-buffer buffer
                     (save-excursion
                       (save-restriction
                         (widen)
                         (unless (eql digest (rxref--text-digest (buffer-string)))
                           (user-error "rxref: %s has changed; nothing was renamed" file))
                         (goto-char (point-min))
                         (cons buffer (rxref--place-edits sure)))))
           into edits
           finally return edits))

(defun rxref--place-edits (hits)
  "Return (POSITION OLD . NEW) for each of HITS, from point on the first line."
  (cl-loop for previous = 1 then line
           for (item _ text) in hits
           for line = (xref-location-line (xref-item-location item))
           for start = (progn (forward-line (- line previous)) (+ (point) (rxref--item-column item)))
           collect `(,start ,(buffer-substring-no-properties start (+ start (xref-match-length item)))
                            . ,text)))

(defun rxref--apply-edits (edits moves)
  "Make every change or else none, and return the arguments to undo that.
Each of EDITS is a buffer and then, in order, its (POSITION OLD . NEW).
Each of MOVES is a cons of the names that a file has and is to have."
  (mapc #'rxref--check-editable edits)
  (let ((group (mapcan (lambda (file) (prepare-change-group (car file))) edits))
        moved done)
    (unwind-protect
        (progn (activate-change-group group)
               (let ((undo (mapcar #'rxref--edit-buffer edits)))
                 (pcase-dolist (`(,from . ,to) moves)
                   (rxref--move-file from to)
                   (push (cons to from) moved))
                 (setq done (list undo moved))))
      (let ((inhibit-quit t))
        (if done
            (accept-change-group group)
          (cancel-change-group group)
          (pcase-dolist (`(,from . ,to) moved)
            (rxref--move-file from to)))))))

(defun rxref--check-editable (file)
  "Refuse unless the edits of FILE can be made and saved.
FILE is one of the edits of `rxref--apply-edits'."
  (unless (buffer-live-p (car file))
    (user-error "rxref: A buffer of the rename was killed; nothing was changed"))
  (with-current-buffer (car file)
    (when-let* ((cause (cond (buffer-read-only "is read-only")
                             ((not (verify-visited-file-modtime)) "has changed on disk")
                             ((not (rxref--encodable-p (mapconcat #'cddr (cdr file) "")))
                              "cannot hold the new name in its encoding"))))
      (user-error "rxref: %s %s; nothing was changed" (buffer-name) cause))))

(defun rxref--encodable-p (text)
  "Return non-nil if TEXT can be saved in the encoding of the current buffer."
  (or (memq (coding-system-type buffer-file-coding-system) '(nil undecided))
      (not (unencodable-char-position 0 (length text) buffer-file-coding-system nil text))))

(defun rxref--edit-buffer (file)
  "Make the edits of FILE, as in `rxref--apply-edits', and return their reverse."
  (with-current-buffer (car file)
    (undo-boundary)
    (save-excursion
      (save-restriction
        (widen)
        (let (undo)
          (pcase-dolist (`(,start ,old . ,new) (reverse (cdr file)))
            (goto-char start)
            (unless (equal old (buffer-substring-no-properties start (min (+ start (length old)) (point-max))))
              (user-error "rxref: %s has changed; nothing was changed" (buffer-name)))
            (push `(,(point-marker) ,new . ,old) undo)
            (insert new)
            (delete-char (length old)))
          (cons (current-buffer) undo))))))

(defun rxref--moved (file moves)
  "Return the new name of FILE, or nil if it is not to move.
MOVES is as in `rxref--apply-edits'."
  (cl-loop for (from . to) in moves
           when (or (equal file from) (string-prefix-p (file-name-as-directory from) file))
           return (concat to (substring file (length from)))))

(defun rxref--move-file (from to)
  "Rename the file or directory FROM to TO, and let its buffers follow."
  (let ((moves (list (cons (file-truename from) to))))
    (when (file-exists-p from)
      (rename-file from to))
    (dolist (buffer (buffer-list))
      (with-current-buffer buffer
        (when-let* ((new (and buffer-file-name
                              (rxref--moved (expand-file-name buffer-file-truename) moves))))
          (let ((change-major-mode-with-file-name nil)
                (time (visited-file-modtime)))
            ;; TRAMP's lock would take the old name's absence for a conflict.
            (clear-visited-file-modtime)
            (set-visited-file-name new t t)
            (set-visited-file-modtime time)))))))

;;;; What is left

(defun rxref--marker-if-edited (item edits moves)
  "Return a marker for ITEM if its file is to change.
EDITS and MOVES are as in `rxref--apply-edits'."
  (and (or (assq (find-buffer-visiting (rxref--item-file item)) edits)
           (rxref--moved (rxref--item-file item) moves))
       (xref-location-marker (xref-item-location item))))

(defun rxref--item-after-edits (item marker)
  "Return ITEM, or if MARKER is non-nil one like it for the text that is now there."
  (if (not marker)
      item
    (with-current-buffer (marker-buffer marker)
      (save-excursion
        (save-restriction
          (widen)
          (goto-char marker)
          (let ((column (- (point) (line-beginning-position))))
            (rxref--make-item buffer-file-name (line-number-at-pos) column (xref-match-length item)
                              (buffer-substring-no-properties (line-beginning-position) (line-end-position))
                              column t (rxref--item-before item) (rxref--item-after item) t)))))))

(provide 'rxref-rename)
;;; rxref-rename.el ends here
