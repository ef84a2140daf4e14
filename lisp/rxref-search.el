;;; rxref-search.el --- What every native search shares  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Tells the module where to search and which buffers stand in for
;; their files.

;;; Code:

(require 'cl-lib)
(require 'xref)
(require 'rproject-files)
(require 'rproject-locate)
(require 'rproject-roots)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-results)
(require 'rxref-syntax)
(require 'rxref-text)

(declare-function rxref--make-buffer "ext:rxref-native")
(declare-function rxref--name-bounds "ext:rxref-native")
(declare-function rxref--resolve-directory "ext:rxref-native")

;; The newest xref has this mode, and our items outlive `rxref-mode'.
(autoload 'rxref--prepare-xref-edit "rxref-edit")
(add-hook 'xref-edit-mode-hook #'rxref--prepare-xref-edit)

(defcustom rxref-max-results 200000
  "The number of results past which a search is refused."
  :type 'natnum
  :group 'rxref)

(defcustom rxref-search-libraries nil
  "Non-nil means that searches cover a project's libraries too."
  :type 'boolean
  :safe #'booleanp
  :group 'rxref)

(defcustom rxref-references-in-comments-and-strings t
  "Non-nil means that \\[xref-find-references] also finds comments and strings.
Leaving them out takes longer, since each file with a match is parsed."
  :type 'boolean
  :group 'rxref)

(defcustom rxref-narrow-references nil
  "Non-nil means that \\[xref-find-references] leaves out the namesakes of a symbol.
For the name at point it then does as `rxref-find-uses', and
`rxref-find-callers' narrows in the same way."
  :type 'boolean
  :group 'rxref)

(defvar rxref--prompt nil
  "The number of the prompt whose key is being answered.
Only its first key polls.")

(defvar-local rxref--kept-name nil
  "A list of `buffer-file-truename', its host, and perhaps its name there.")

(defvar-local rxref--description nil
  "The value of `rxref--describe-buffer', followed by all that it depends on.")

;;;; What to search for

(defun rxref--symbol-at-point ()
  "Return the symbol at point, with the edges that a search gives it.
Its position is in the text property `rxref--start'."
  (when-let* ((bounds (rxref--symbol-bounds)))
    (propertize (buffer-substring-no-properties (car bounds) (cdr bounds))
                'rxref--start (car bounds))))

(defun rxref--symbol-bounds ()
  "Return the start and end of the symbol at point, as a cons."
  (pcase (or (not (rxref--module-p))
             (cl-flet ((text (end) (rxref--encode-text (buffer-substring-no-properties (point) end))))
               (rxref--name-bounds
                (when-let* ((file (buffer-file-name (buffer-base-buffer)))) (rxref--encode-name file))
                (symbol-name major-mode)
                (text (max (line-beginning-position) (- (point) 2000)))
                (text (min (line-end-position) (+ (point) 2000))))))
    (`(,before . ,after) (cons (- (point) before) (+ (point) after)))
    ('t (with-syntax-table (cdr (rxref--syntax (rxref--mode-name)))
          (let ((parse-sexp-lookup-properties nil))
            (bounds-of-thing-at-point 'symbol))))))

;;;; Where to search

(defun rxref--roots (&optional dirs predicate libraries)
  "Return the native roots for a search from the current buffer.
They are DIRS, or else the roots of the current project for which
PREDICATE is true.  Without one, they are the main root, its siblings
and what `rxref-search-libraries' adds; if LIBRARIES is `only', the rest.
Of other hosts than the project's, only this machine counts."
  (let ((project (unless dirs (or (project-current) (project-current t))))
        (near-p (lambda (root)
                  (or rxref-search-libraries (not (eq (plist-get root :kind) 'library))))))
    (if dirs
        (mapcar #'rxref--chosen-root dirs)
      (cl-loop with host = (rxref--require-host (project-root project))
               for root in (rproject-roots project predicate)
               for dir = (plist-get root :directory)
               when (and (or predicate (xor (funcall near-p root) (eq libraries 'only)))
                         (member (rxref--host dir) (list nil host)))
               collect dir into searched
               finally return (rproject--native-roots project searched)))))

(defun rxref--on-other-hosts-p (project)
  "Return non-nil if PROJECT has a root on a remote host other than its own."
  (let ((hosts (list nil (rxref--host (project-root project)))))
    (cl-notevery (lambda (dir) (member (rxref--host dir) hosts)) (project-external-roots project))))

(defun rxref--chosen-root (dir)
  "Return the native root for DIR, which a caller has named."
  (unless (or (rproject--archive-p dir)
              (rxref--resolve-directory (rxref--require-host (rxref--expand dir))
                                        (rxref--native-name (file-name-as-directory dir))))
    (user-error "rxref: No such directory: %s" dir))
  (setq dir (rxref--expand-directory dir))
  (car (rproject--native-roots (or (and (not (rproject--archive-p dir)) (project-current nil dir))
                                   (cons 'transient dir))
                               (list dir))))

(defun rxref--by-host (roots)
  "Return a list of those of the native ROOTS on each host, in their order."
  (mapcar (lambda (host) (cl-remove-if-not (lambda (root) (equal (plist-get root :host) host)) roots))
          (or (delete-dups (mapcar (lambda (root) (plist-get root :host)) roots)) '(nil))))

(defun rxref--gather (roots function &rest arguments)
  "Call FUNCTION with the scope of ROOTS on each host, and ARGUMENTS.
Return its lists, joined."
  (mapcan (lambda (roots) (apply function (rxref--scope roots) arguments)) (rxref--by-host roots)))

;;;; Buffers

(defun rxref--buffer-name (host)
  "Return the encoded true name of the current buffer's file, if that is on HOST."
  (when (and buffer-file-name buffer-file-truename)
    (unless (eq (car rxref--kept-name) buffer-file-truename)
      ;; In Emacs 28, a true name lacks the hops to its host.
      (setq rxref--kept-name (list buffer-file-truename (rxref--host buffer-file-name) nil)))
    ;; To expand the name on any other host could connect to it.
    (when (equal (nth 1 rxref--kept-name) host)
      (or (nth 2 rxref--kept-name)
          (setf (nth 2 rxref--kept-name) (rxref--native-name buffer-file-truename))))))

(defun rxref--differs-p ()
  "Return non-nil if the current buffer is not what visiting its file would give."
  (or (buffer-modified-p)
      (and (car-safe buffer-file-coding-system-explicit)
           (or (rproject--out-of-reach-p buffer-file-name) (verify-visited-file-modtime)))))

(defun rxref--describe-buffer (host)
  "Return the module's description of the current buffer, if its file is on HOST.
It keeps a modified buffer's text, so it is made anew after any change."
  (when-let* ((name (rxref--buffer-name host)))
    (let ((tick (and (rxref--differs-p) (buffer-chars-modified-tick))))
      (pcase rxref--description
        ((and `(,description ,file ,mode ,multibyte . ,old-tick)
              (guard (and (eq file name) (eq mode major-mode)
                          (eq multibyte enable-multibyte-characters) (eql old-tick tick))))
         description)
        (_ (car (setq rxref--description
                      `(,(rxref--make-buffer name (rxref--mode-name) tick)
                        ,name ,major-mode ,enable-multibyte-characters . ,tick))))))))

(defun rxref--buffers (host)
  "Return the module's descriptions of the buffers that visit files on HOST."
  (save-current-buffer
    (cl-loop for buffer in (buffer-list)
             when (and (buffer-file-name buffer) (set-buffer buffer) (rxref--describe-buffer host))
             collect it)))

(defun rxref--buffer-text (file)
  "Return the text of the buffer that stands in for FILE, which is a true name."
  (let* ((host (rxref--host file))
         (name (rxref--encode-local-name file))
         (buffers (cl-remove-if-not (lambda (buffer)
                                      (equal (with-current-buffer buffer (rxref--buffer-name host)) name))
                                    (buffer-list))))
    (when buffers
      (with-current-buffer (or (cl-find-if #'buffer-modified-p buffers) (car buffers))
        (rxref--whole-text)))))

(defun rxref--scope (roots)
  "Return the description of a search of the native ROOTS from the current buffer.
Only those on the host of the first count."
  (rxref--require-module)
  (with-current-buffer (or (buffer-base-buffer) (current-buffer))
    (let* ((host (plist-get (car roots) :host))
           (current (rxref--buffer-name host)))
      (list :host host
            :roots (car (rxref--by-host roots))
            :buffers (rxref--buffers host)
            :current current
            :visited (and current (rxref--encode-local-name buffer-file-name))
            :mode (rxref--mode-name)
            :modes (rxref--modes)
            :prompt rxref--prompt
            :max-results rxref-max-results
            :max-file-size rxref-max-file-size))))

(provide 'rxref-search)
;;; rxref-search.el ends here
