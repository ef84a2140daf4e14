;;; rxref-remote-script.el --- Run shell scripts on a remote host  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Runs one of the module's scripts on the host of `default-directory',
;; feeds it bytes, and keeps its output, from which the module reads its
;; report.  The scripts are in src/bridge/install/.

;;; Code:

(require 'rxref-module)

(declare-function rxref--host-script "ext:rxref-native")
(declare-function rxref--host-script-line "ext:rxref-native")
(declare-function rxref--script-said-p "ext:rxref-native")

(defconst rxref--script-max-output 65536
  "How much of the end of a script's output is read.")

(defconst rxref--script-piece 4000
  "How many bytes are sent at once, which a terminal's queue must have room for.")

(defun rxref--script-run (script &rest arguments)
  "Run the SCRIPT of that name with ARGUMENTS, and return the end of its output."
  (with-temp-buffer
    (let ((process-file-side-effects nil))
      (apply #'process-file "sh" nil t nil "-c" (rxref--host-script script) "sh" arguments))
    (buffer-substring (max (point-min) (- (point-max) rxref--script-max-output)) (point-max))))

(defun rxref--script-start (script &rest arguments)
  "Start SCRIPT, send it the current buffer's bytes, and return its process.
Its arguments are the number of lines that it gets, and then ARGUMENTS."
  ;; Terminals on the way, such as a container's, act on some control characters.
  (base64-encode-region (point-min) (point-max))
  (goto-char (point-max))
  (insert "\n")
  (let* ((lines (number-to-string (count-lines (point-min) (point-max))))
         (process (make-process :name "rxref install" :file-handler t :connection-type 'pipe
                                :command `("sh" "-c" ,(rxref--host-script "reader"))
                                :filter #'rxref--script-filter :sentinel #'ignore))
         (sent nil))
    (unwind-protect
        (progn (with-temp-buffer
                 (insert (rxref--host-script-line script (cons lines arguments)))
                 (rxref--script-send process "reading"))
               (rxref--script-send process "ready")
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

(defun rxref--script-output (process)
  "Return the end of what PROCESS has printed."
  (or (process-get process 'output) ""))

(defun rxref--script-send (process cue)
  "Send the current buffer to PROCESS after it reports CUE, unless it has ended."
  (while (and (process-live-p process) (not (rxref--script-said-p (rxref--script-output process) cue)))
    (accept-process-output process 0.1))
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
  "Wait for the script of PROCESS to end, and return its output.  A quit ends it."
  (unwind-protect
      (progn (while (process-live-p process)
               (accept-process-output process 0.1))
             (while (accept-process-output process 0)))
    (delete-process process))
  (rxref--script-output process))

(provide 'rxref-remote-script)
;;; rxref-remote-script.el ends here
