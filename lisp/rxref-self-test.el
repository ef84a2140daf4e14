;;; rxref-self-test.el --- Try rxref on this machine  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; For systems on which the project's own tests have never been run.

;;; Code:

(require 'rproject-files)
(require 'rxref-jsonrpc)
(require 'rxref-module)
(require 'rxref-xref)

(declare-function rxref--close-project "ext:rxref-native")

(defconst rxref-self-test--trials
  '(("files" (length (project-files (project-current))) 2)
    ("M-?" (length (xref-backend-references 'rxref "helper")) 3)
    ("freshness" (progn (write-region "helper()\n" nil "lib.py" t 0)
                        (length (xref-backend-references 'rxref "helper"))) 4)
    ("M-." (with-current-buffer (find-file-noselect "main.py")
             (search-forward "\nhelp")
             (unwind-protect
                 (mapcar #'xref-item-summary
                         (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref)))
               (kill-buffer)))
     ("def helper(): pass"))
    ("companion" (and (plist-get (rxref--companion-status) :processes) t) t)
    ("watching" (plist-get (car (last (rxref--projects))) :why-polled) nil)
    ("transport" (let* ((say '(progn (set-binary-mode 'stdout t)
                                     (princ "Content-Length: 14\r\n\r\n{\"method\":\"a\"}")))
                        (heard nil))
                   (rxref-jsonrpc-connection
                    :name "rxref-self-test" :notification-dispatcher (lambda (_ it _) (setq heard it))
                    :command `(,(concat invocation-directory invocation-name) "-Q" "--batch"
                               "--eval" ,(prin1-to-string say)))
                   (with-timeout (20) (while (not heard) (accept-process-output nil 0.05)))
                   (or (rxref--rpc-obstacle) heard)) a))
  "Each is (NAME FORM VALUE): in the scratch project, FORM must give VALUE.")

;;;###autoload
(defun rxref-self-test ()
  "Try rxref in a scratch project, and show a report.
Return non-nil if all is well."
  (interactive)
  (rxref--require-module)
  (let ((top (file-name-as-directory (make-temp-file "rxref" t))) (rxref-cache-directory nil) failed)
    (with-output-to-temp-buffer "*rxref self-test*"
      (princ (format "rxref %s, Emacs %s, %s\n" rxref--version emacs-version system-configuration))
      (with-temp-buffer
        (setq default-directory top)
        (make-directory ".git")
        (write-region "def helper(): pass\n" nil "lib.py" nil 0)
        (write-region "from lib import helper\nhelper()\n" nil "main.py" nil 0)
        (pcase-dolist (`(,name ,form ,wanted) rxref-self-test--trials)
          (let ((value (condition-case error (eval form t) (error error))))
            (princ (format "%-10s %s\n" name (if (equal value wanted) "ok"
                                               (setq failed (format "FAILED: %S" value)))))))
        (rxref--close-project nil (rproject--true-dir top))))
    (delete-directory top t)
    (when noninteractive (princ (with-current-buffer "*rxref self-test*" (buffer-string))))
    (not failed)))

(provide 'rxref-self-test)
;;; rxref-self-test.el ends here
