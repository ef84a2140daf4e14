;;; rxref-live-session.el --- The candidates of a live search  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A session turns each input into candidates, whatever interface shows
;; them.  A candidate is a string, "FILE:LINE:TEXT".  A search that takes
;; long goes on behind a timer, until the input changes.

;;; Code:

(require 'rproject-files)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-results)
(require 'rxref-search)

(declare-function rxref--find-all-rows "ext:rxref-native")
(declare-function rxref--read-live-input "ext:rxref-native")
(declare-function rxref--start-rows "ext:rxref-native")
(declare-function rxref--stop "ext:rxref-native")
(declare-function rxref--take "ext:rxref-native")

(defcustom rxref-live-limit 100
  "The number of candidates at which a live search cuts its list."
  :type 'natnum
  :group 'rxref)

(defconst rxref-live--screenful 50
  "The number of candidates that are shown without waiting for the rest.")

(defconst rxref-live--patience 0.08
  "The seconds after which a search shows what it has so far.")

(cl-defstruct (rxref-live--session (:constructor rxref-live--make-session)
                                   (:conc-name rxref-live--)
                                   (:copier nil))
  "One use of a live search."
  (symbols nil :documentation "Non-nil if it is for definitions, and not lines.")
  (consult nil :documentation "For the input of `consult-ripgrep', what hands it over to that.")
  (split #'list :documentation "Makes (SEARCH . FILTER) of input.  FILTER is nil, or sifts candidates.")
  (opening "" :documentation "What input starts with.")
  (origin (current-buffer) :documentation "The buffer where it began.")
  (home default-directory :documentation "The directory where it began.")
  (near nil :documentation "The encoded true name of the place where it began.")
  (top nil :documentation "The directory that candidates name files from.")
  (number (cl-incf rxref--rounds) :documentation "Its `rxref--prompt'.")
  (roots nil :documentation "The native roots.")
  (input nil :documentation "What was last searched for.")
  (candidates nil :documentation "Those for INPUT so far.")
  (filter nil :documentation "Nil, or the function that sifts them.")
  (unsifted 0 :documentation "How many the module has given.")
  (state nil :documentation "`running', `done', `cut', a problem as a string, or nil.")
  (search nil :documentation "The module's search, while it runs.")
  (timer nil :documentation "The timer that takes late candidates.")
  (on-news #'ignore :documentation "What to call when the timer has changed something."))

(defun rxref-live--open (symbols dir)
  "Return a session in DIR, or else in the project.  SYMBOLS is its slot."
  (let* ((project (unless dir (project-current t)))
         (top (rxref--expand-directory (or dir (project-root project))))
         (host (rxref--require-host top)))
    (rxref--freshly
      (rxref-live--make-session
       :symbols symbols
       :top top
       :near (or (with-current-buffer (or (buffer-base-buffer) (current-buffer))
                   (rxref--buffer-name host))
                 (rproject--true-dir
                  (if (equal (rxref--host default-directory) host) default-directory top)))
       :roots (cond (dir (rxref--roots (list top)))
                    ;; The user may just have been asked for the project.
                    (symbols (let ((project-find-functions (list (lambda (_) project))))
                               (rxref--roots)))
                    (t (list (rproject--listed-root project top))))))))

(defun rxref-live--reconnect (session)
  "If SESSION failed on a remote host, connect to that, and let it search again.
That cannot be done between keys."
  (when (and (stringp (rxref-live--state session))
             (rxref--host (rxref-live--top session))
             (rproject--usable-p (rxref-live--top session)))
    (rxref-live--stop session)))

(defun rxref-live--call (session search function &rest arguments)
  "Call the module's FUNCTION for the input SEARCH in SESSION, with more ARGUMENTS.
Return nil if SEARCH has no term."
  (when-let* ((request (rxref--read-live-input search
                                               (cond ((rxref-live--symbols session) "symbols")
                                                     ((rxref-live--consult session) "consult")
                                                     (t "lines"))
                                               (rxref-live--near session))))
    (rxref--call-from (rxref-live--origin session) (rxref-live--home session)
                      (lambda ()
                        (apply function (rxref--scope (rxref-live--roots session))
                               request arguments)))))

(defun rxref-live--items (session input)
  "Return the xref items for all that INPUT matches in SESSION."
  (rxref--with-gc-deferred
    (pcase-let* ((`(,search . ,filter) (funcall (rxref-live--split session) input))
                 (items (rxref-live--call session search #'rxref--find-all-rows)))
      (if (not filter)
          items
        (let ((rxref-live-limit rxref-max-results))
          (rxref-live--stop session)
          (unwind-protect (rxref-live--in-lines items (rxref-live--update session input t))
            (rxref-live--stop session)))))))

(defun rxref-live--in-lines (items chosen)
  "Return those of the xref ITEMS that are in the line of a candidate in CHOSEN."
  (let ((lines (make-hash-table :test #'equal)))
    (cl-flet ((line (location) (cons (xref-location-line location) (xref-location-group location))))
      (dolist (candidate chosen)
        (puthash (line (rxref-live--location candidate)) t lines))
      (cl-remove-if-not (lambda (item) (gethash (line (xref-item-location item)) lines)) items))))

;;;; Candidates

(defun rxref-live--update (session input &optional wait)
  "Return a new list with each candidate that SESSION has for INPUT so far.
WAIT is a number of them to wait for, or t for all.  If INPUT is a candidate,
it has been chosen, and is the only one."
  (if-let* ((chosen (rxref-live--candidate session input)))
      (list chosen)
    (unless (and (rxref-live--state session) (equal input (rxref-live--input session)))
      (rxref-live--start session input))
    ;; The keys of a macro do not wait for what comes late.
    (cond ((or wait executing-kbd-macro)
           (rxref-live--wait session (if (natnump wait) wait most-positive-fixnum)))
          ((not (rxref-live--timer session))
           (rxref-live--wait session rxref-live--screenful rxref-live--patience)))
    (when (and (eq (rxref-live--state session) 'running) (not (rxref-live--timer session)))
      (setf (rxref-live--timer session) (run-with-timer 0.005 0.005 #'rxref-live--take-late session)))
    (copy-sequence (rxref-live--candidates session))))

(defun rxref-live--wait (session count &optional seconds)
  "Wait until the list of SESSION is COUNT long or whole, for at most SECONDS."
  (let ((deadline (and seconds (+ (float-time) seconds))))
    (while (and (eq (rxref-live--state session) 'running)
                (< (length (rxref-live--candidates session)) count)
                (or (not deadline) (< (float-time) deadline)))
      (rxref-live--take session))))

(defun rxref-live--candidate (session string)
  "Return the candidate of SESSION with the text STRING, if there is one."
  (car (member string (rxref-live--candidates session))))

(defun rxref-live--stop (session &optional state)
  "End the search of SESSION, and leave it in STATE."
  (when-let* ((search (rxref-live--search session)))
    (rxref--stop search))
  (when-let* ((timer (rxref-live--timer session)))
    (cancel-timer timer))
  (setf (rxref-live--search session) nil
        (rxref-live--timer session) nil
        (rxref-live--state session) state))

(defun rxref-live--step (session function)
  "Advance the search of SESSION by FUNCTION, whose value is its new state.
If a key cuts it short candidates may be lost, so the search is then forgotten."
  (let (state)
    (unwind-protect
        (condition-case error
            ;; The prompt itself tells of problems and of skipped files.
            (let ((inhibit-message t) (message-log-max nil))
              (setq state (funcall function)))
          (user-error (setq state (string-remove-prefix "rxref: " (error-message-string error)))))
      (if (eq state 'running)
          (setf (rxref-live--state session) state)
        (rxref-live--stop session state)))))

(defun rxref-live--start (session input)
  "Have SESSION search for INPUT."
  (rxref-live--stop session)
  (pcase-let ((`(,search . ,filter) (funcall (rxref-live--split session) input)))
    (setf (rxref-live--input session) (substring-no-properties input)
          (rxref-live--candidates session) nil
          (rxref-live--filter session) filter
          (rxref-live--unsifted session) 0
          rxref--skipped nil)
    (rxref-live--step session
                      (lambda ()
                        ;; One more shows whether the list is cut.
                        (setf (rxref-live--search session)
                              (let ((rxref--prompt (rxref-live--number session))
                                    (limit (if filter rxref-max-results rxref-live-limit)))
                                (rxref-live--call session search #'rxref--start-rows (1+ limit))))
                        (if (rxref-live--search session) 'running 'done)))))

(defun rxref-live--take (session)
  "Add to SESSION each candidate that has come."
  (rxref-live--step
   session
   (lambda ()
     (pcase-let* ((`(,done . ,new) (rxref--take (rxref-live--search session) 0.001))
                  (new (mapcar (lambda (it) (apply #'rxref-live--make-candidate session it)) new))
                  (filter (or (rxref-live--filter session) #'identity))
                  (all (append (rxref-live--candidates session) (and new (funcall filter new)))))
       (setf (rxref-live--candidates session) (seq-take all rxref-live-limit))
       (cond ((nthcdr rxref-live-limit all) 'cut)
             ((and (rxref-live--filter session)
                   (> (cl-incf (rxref-live--unsifted session) (length new)) rxref-max-results))
              (user-error "Only the first %d lines are filtered" rxref-max-results))
             (done 'done)
             (t 'running))))))

(defun rxref-live--take-late (session)
  "Add to SESSION each candidate that has come, and tell its interface."
  (unless (input-pending-p)
    (let ((count (length (rxref-live--candidates session))))
      (let ((throw-on-input nil))
        (rxref-live--wait session most-positive-fixnum 0.005))
      (unless (and (eq (rxref-live--state session) 'running)
                   (= count (length (rxref-live--candidates session))))
        (funcall (rxref-live--on-news session))))))

(defun rxref-live--make-candidate (session file line column text &rest edges)
  "Return SESSION's candidate for FILE at LINE and COLUMN.
EDGES bound matches in TEXT."
  (let* ((name (string-replace "\n" "\\n" (string-remove-prefix (rxref-live--top session) file)))
         (candidate (concat name ":" (number-to-string line) ":" text))
         (start (- (length candidate) (length text))))
    (set-text-properties 0 (length name)
                         `(face xref-file-header
                                rxref-live--session ,session
                                rxref-live--name ,name
                                rxref-live--location ,(xref-make-file-location file line column))
                         candidate)
    (put-text-property (1+ (length name)) (1- start) 'face 'xref-line-number candidate)
    (while edges
      (put-text-property (+ start (pop edges)) (+ start (pop edges)) 'face 'xref-match candidate))
    candidate))

(defun rxref-live--location (candidate)
  "Return the xref location that CANDIDATE leads to."
  (get-text-property 0 'rxref-live--location candidate))

(provide 'rxref-live-session)
;;; rxref-live-session.el ends here
