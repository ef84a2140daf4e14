;;; rxref-grep.el --- Stream matches into a Grep buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A timer takes the hits of a running search, a slice at a time.  Where
;; each line leads is a text property, so no name or text can mislead it.

;;; Code:

(require 'grep)
(require 'rxref-edit)
(require 'rxref-host)
(require 'rxref-regexp)
(require 'rxref-results)
(require 'rxref-search)

(declare-function rxref--start-matches "ext:rxref-native")
(declare-function rxref--stop "ext:rxref-native")
(declare-function rxref--take "ext:rxref-native")
(declare-function wgrep-construct-filename-property "ext:wgrep")
(declare-function wgrep-setup "ext:wgrep")

(defvar wgrep-header&footer-parser)
(defvar wgrep-results-parser)

(defconst rxref--grep-rule
  '("^\\([^\0\n]+\\)\0\\([0-9]+\\):" rxref--grep-file 2 rxref--grep-column nil nil
    (1 grep-hit-face))
  "The element of `compilation-error-regexp-alist' for the lines of `rxref-grep'.")

(defvar-local rxref--grep nil
  "The search that is filling this buffer, as (STREAMS TIMER COUNT).
There is a stream for each host.")

;;;###autoload
(defun rxref-grep (regexp)
  "List the matches of the Emacs REGEXP in the project, in a Grep buffer.
They appear as they are found.  \\<grep-mode-map>\\[kill-compilation] stops
the search, and \\[recompile] starts it again."
  (interactive
   (list (let ((symbol (thing-at-point 'symbol t)))
           (read-regexp "Grep for regexp" (and symbol (regexp-quote symbol))
                        'grep-regexp-history))))
  (let* ((project (project-current t))
         (root (expand-file-name (project-root project)))
         (origin (current-buffer))
         (dir (rxref--directory-in project))
         (streams (let ((default-directory dir))
                    (rxref--search-regexp (lambda (&rest it) (list (apply #'rxref--start-matches it)))
                                          regexp (rxref--freshly (rxref--roots))))))
    (with-current-buffer (get-buffer-create "*rxref-grep*")
      (rxref--grep-stop)
      (let ((inhibit-read-only t))
        (erase-buffer)
        (setq default-directory root)
        (rxref--grep-prepare (lambda (&rest _)
                               (rxref--call-from origin dir (lambda () (rxref-grep regexp)))))
        (insert (format "Matches of %S in %s\n\n" (string-replace "\0" "^@" regexp) root)))
      (goto-char (point-min))
      (setq mode-line-process ":searching"
            next-error-last-buffer (current-buffer)
            rxref--grep (list streams (run-with-timer 0 0.01 #'rxref--grep-take (current-buffer)) 0))
      (display-buffer (current-buffer))
      (current-buffer))))

(defun rxref--grep-prepare (repeat)
  "Put the current buffer in Grep mode, with REPEAT to search again."
  (grep-mode)
  (buffer-disable-undo)
  (setq-local compilation-error-regexp-alist (list rxref--grep-rule)
              compilation-error-screen-columns nil
              compilation-first-column 0
              revert-buffer-function repeat)
  (let ((map (make-sparse-keymap)))
    (define-key map [remap recompile] #'revert-buffer)
    (define-key map [remap kill-compilation] (lambda () (interactive) (rxref--grep-stop "stopped")))
    (use-local-map (make-composed-keymap map (current-local-map))))
  (when (fboundp 'wgrep-setup)
    (wgrep-setup))
  (setq-local wgrep-header&footer-parser #'rxref--grep-mark-ends
              wgrep-results-parser #'rxref--grep-mark-lines)
  (add-hook 'change-major-mode-hook #'rxref--grep-stop nil t)
  (add-hook 'kill-buffer-hook #'rxref--grep-stop nil t))

(defun rxref--grep-location ()
  "Return the location of the line that `rxref--grep-rule' has matched."
  (xref-item-location (car (get-text-property (match-beginning 0) 'rxref--items))))

(defun rxref--grep-file ()
  "Return the file of the line that `rxref--grep-rule' has matched."
  (xref-file-location-file (rxref--grep-location)))

(defun rxref--grep-column ()
  "Return the column of the line that `rxref--grep-rule' has matched."
  (xref-file-location-column (rxref--grep-location)))

(defun rxref--grep-take (buffer)
  "Add the next matches to BUFFER."
  (with-current-buffer buffer
    (unless (input-pending-p)
      (condition-case error
          (pcase-let* ((inhibit-quit nil)
                       (`(,done . ,items) (rxref--take (caar rxref--grep) 0.008)))
            (cl-incf (nth 2 rxref--grep) (length items))
            (rxref--grep-insert items)
            (when (and done (not (setcar rxref--grep (cdar rxref--grep))))
              (rxref--grep-stop "finished")))
        (quit (rxref--grep-stop "stopped"))
        (error (rxref--grep-stop "failed" (error-message-string error)))))))

(defun rxref--grep-insert (items)
  "Add a line to the current buffer for each line that the xref ITEMS are in."
  (with-silent-modifications
    (save-excursion
      (goto-char (point-max))
      (let (file line name last)
        (dolist (item items)
          (let ((location (xref-item-location item))
                (summary (xref-item-summary item)))
            (unless (eq file (xref-file-location-file location))
              (setq file (xref-file-location-file location)
                    name (string-replace "\n" "\\n" (string-remove-prefix default-directory file))
                    line nil))
            (if (eql line (xref-file-location-line location))
                (progn (delete-char -1)
                       (setq last (setcdr last (list item))))
              (setq line (xref-file-location-line location)
                    last (list item))
              (insert (propertize name 'rxref--items last) #("\0" 0 1 (display ":"))
                      (number-to-string line) ":"))
            (let ((start (+ (point) (rxref--item-offset item))))
              (insert summary)
              (rxref--grep-mark-match item start (min (point) (+ start (xref-match-length item))))
              (insert "\n"))))))))

(defun rxref--grep-mark-match (_item start end)
  "Show the text from START to END as a match."
  (set-text-properties start end `(font-lock-face ,grep-match-face)))

(defun rxref--grep-stop (&optional outcome cause)
  "End the current buffer's search, and report any OUTCOME with its CAUSE."
  (pcase (prog1 rxref--grep (setq rxref--grep nil))
    (`(,streams ,timer ,count)
     (cancel-timer timer)
     (mapc #'rxref--stop streams)
     (when outcome
       (setq mode-line-process (concat ":" outcome))
       (force-mode-line-update)
       (with-silent-modifications
         (save-excursion
           (goto-char (point-max))
           (insert (format "\nGrep %s with %d matches found%s\n" outcome count
                           (cond (cause (concat "; the list is incomplete.  " cause))
                                 ((equal outcome "stopped") "; the list is incomplete")
                                 (rxref--skipped
                                  (format "; %d files skipped" (length rxref--skipped)))
                                 (t ""))))))))))

;;;; wgrep

(defun rxref--grep-mark-ends ()
  "End the search, and tell wgrep which text precedes and follows the results."
  (rxref--grep-stop "stopped")
  (let* ((start (or (next-single-property-change (point-min) 'rxref--items) (point-max)))
         (last (previous-single-property-change (point-max) 'rxref--items)))
    (add-text-properties (point-min) start '(read-only t front-sticky t wgrep-header t))
    (when last
      (goto-char last)
      (add-text-properties (line-beginning-position 2) (point-max) '(read-only t wgrep-footer t)))))

(defun rxref--grep-mark-lines ()
  "Make the lines after point whole, and tell wgrep where each leads."
  (rxref--call-with-lines
   (lambda (line-of)
     (while (re-search-forward (car rxref--grep-rule) nil t)
       (let* ((start (match-beginning 0))
              (items (get-text-property start 'rxref--items))
              (file (rxref--item-file (car items))))
         (put-text-property start (match-end 1) (wgrep-construct-filename-property file) file)
         (add-text-properties start (point)
                              (list 'wgrep-line-filename file
                                    'wgrep-line-number
                                    (xref-location-line (xref-item-location (car items)))))
         (rxref--restore-line (point) items line-of #'rxref--grep-mark-match)
         (forward-line))))))

(provide 'rxref-grep)
;;; rxref-grep.el ends here
