;;; rxref-remote-script.el --- Run shell scripts on a remote host  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Runs a fixed script on the host of `default-directory', feeds it bytes,
;; and reads its report: an alist of what it passed to the shell function
;; `say'.  Those lines are marked and in hexadecimal, so that any name
;; comes through and all other output can be ignored.

;;; Code:

(require 'hex-util)
(require 'rxref-module)

(defconst rxref--script-prelude "\
have() { command -v \"$1\" >/dev/null; }
say() { printf '\\nrxref:%s:%s.\\n' $1 \"$(printf %s \"$2\" | od -An -v -tx1 | tr -d ' \\n')\"; }
receive() {
stty -icanon -echo 2>/dev/null
say ready >&2
head -n $1 | if have base64; then base64 -d; else openssl base64 -d; fi
}
"
  "The shell functions that every script has.
`say KEY VALUE' reports, and `receive LINES' prints the bytes that are sent.")

(defconst rxref--script-max-output 65536
  "How much of the end of a script's output is read.")

(defconst rxref--script-piece 4000
  "How many bytes are sent at once, which a terminal's queue must have room for.")

(defun rxref--script-report (output)
  "Return the report in OUTPUT, with symbols for keys and strings for values."
  (let ((start (max 0 (- (length output) rxref--script-max-output)))
        (report nil))
    (while (string-match "^rxref:\\([a-z]+\\):\\([0-9a-f]\\{0,8192\\}\\)\\." output start)
      (setq start (match-end 0))
      (let ((key (intern-soft (match-string 1 output)))
            (value (match-string 2 output)))
        (when (and key (zerop (% (length value) 2)))
          (push (cons key (rxref--decode-name (decode-hex-string value))) report))))
    report))

(defun rxref--script-text (value)
  "Return VALUE, from a report, as one short line that is fit to show."
  (truncate-string-to-width (replace-regexp-in-string "[^[:print:]]" "?" value t t)
                            160 nil nil "..."))

(defun rxref--script-command (script arguments)
  "Return the command to run SCRIPT with ARGUMENTS."
  `("sh" "-c" ,(concat rxref--script-prelude script) "sh" ,@arguments))

(defun rxref--script-run (script &rest arguments)
  "Run SCRIPT with ARGUMENTS, and return its report."
  (with-temp-buffer
    (let ((process-file-side-effects nil))
      (apply #'process-file "sh" nil t nil (cdr (rxref--script-command script arguments))))
    (rxref--script-report (buffer-string))))

(defun rxref--script-start (script &rest arguments)
  "Start SCRIPT, send it the current buffer's bytes, and return its process.
Its arguments are the one for `receive', and then ARGUMENTS."
  ;; Terminals on the way, such as a container's, act on some control characters.
  (base64-encode-region (point-min) (point-max))
  (goto-char (point-max))
  (insert "\n")
  (let* ((lines (number-to-string (count-lines (point-min) (point-max))))
         (process (make-process :name "rxref install" :file-handler t :connection-type 'pipe
                                :command (rxref--script-command script (cons lines arguments))
                                :filter #'rxref--script-filter :sentinel #'ignore))
         (sent nil))
    (unwind-protect
        (progn (while (and (process-live-p process)
                           (not (assq 'ready (rxref--script-so-far process))))
                 (accept-process-output process 0.1))
               (rxref--script-send process)
               (setq sent t))
      (rxref--progress)
      (unless sent
        (delete-process process)))
    process))

(defun rxref--script-filter (process output)
  "Keep the end of what PROCESS has printed, of which OUTPUT is the latest."
  (let ((all (concat (process-get process 'output) output)))
    (process-put process 'output
                 (substring all (max 0 (- (length all) rxref--script-max-output))))))

(defun rxref--script-so-far (process)
  "Return what PROCESS has reported."
  (rxref--script-report (or (process-get process 'output) "")))

(defun rxref--script-send (process)
  "Send the current buffer to PROCESS, unless that ends first."
  (let ((start (point-min)))
    (while (and (< start (point-max)) (process-live-p process))
      (let ((end (min (point-max) (+ start rxref--script-piece))))
        ;; This fails only if the process has ended, and its report then says why.
        (ignore-errors (process-send-region process start end))
        ;; Emacs sleeps for 20 ms whenever it fills the queue.  This pause lets it drain.
        (accept-process-output process 0.0001)
        (when (/= (ash start -19) (ash end -19))
          (rxref--progress "Sending" end (point-max)))
        (setq start end)))))

(defun rxref--script-wait (process)
  "Wait for the script of PROCESS to end, and return its report.  A quit ends it."
  (unwind-protect
      (progn (while (process-live-p process)
               (accept-process-output process 0.1))
             (while (accept-process-output process 0)))
    (delete-process process))
  (rxref--script-so-far process))

(provide 'rxref-remote-script)
;;; rxref-remote-script.el ends here
