;;; rxref-self-test.el --- Try rxref on this machine  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; For systems on which the project's own tests have never been run.

;;; Code:

(require 'rproject-files)
(require 'rxref-definitions)
(require 'rxref-jsonrpc)
(require 'rxref-module)
(require 'rxref-xref)

(defconst rxref-self-test--trials
  '(("files" 2 (length (project-files (project-current))))
    ("M-?" 3 (length (rxref-references "helper")))
    ("freshness" 4 (write-region "helper()\n" nil "lib.py" t 0) (length (rxref-references "helper")))
    ("M-." ("def helper(): pass") (set-buffer (find-file-noselect "main.py")) (search-forward "\nh")
     (let ((name (xref-backend-identifier-at-point 'rxref)))
       (prog1 (mapcar #'xref-item-summary (xref-backend-definitions 'rxref name)) (kill-buffer))))
    ("companion" t (consp (plist-get (rxref--companion-status) :processes)))
    ("watching" nil (plist-get (car (last (rxref--projects))) :why-polled))
    ("transport" a
     (let ((say "(progn (set-binary-mode 'stdout t) (princ (getenv \"SAY\")))") (heard nil))
       (with-environment-variables (("SAY" "Content-Length: 14\r\n\r\n{\"method\":\"a\"}"))
         (rxref-jsonrpc-connection
          :command (list (concat invocation-directory invocation-name) "-Q" "--batch" "--eval" say)
          :notification-dispatcher (lambda (_ method _) (setq heard method))))
       (with-timeout (20) (while (not heard) (accept-process-output nil 0.05)))
       (or (rxref--rpc-obstacle) heard)))
    ("closing" nil (rxref--close-project nil (rproject--true-dir default-directory))))
  "Each is (NAME VALUE . FORMS): in the scratch project, FORMS must give VALUE.")

;;;###autoload
(defun rxref-self-test ()
  "Report on a trial in a scratch project, and return non-nil if it passes."
  (interactive)
  (let ((default-directory (file-name-as-directory (make-temp-file "rxref" t)))
        (rxref-cache-directory nil) (failed nil))
    (make-directory ".git")
    (write-region "def helper(): pass\n" nil "lib.py" nil 0)
    (write-region "from lib import helper\nhelper()\n" nil "main.py" nil 0)
    (with-output-to-temp-buffer "*rxref self-test*"
      (princ (format "rxref %s, Emacs %s, %s\n" rxref--version emacs-version system-configuration))
      (pcase-dolist (`(,name ,wanted . ,forms) rxref-self-test--trials)
        (let ((got (condition-case error (eval `(with-temp-buffer ,@forms) t) (error error))))
          (princ (format "%-10s %s\n" name
                         (if (equal got wanted) "ok" (setq failed (format "FAILED: %S" got))))))))
    (delete-directory default-directory t)
    (when noninteractive (princ (with-current-buffer "*rxref self-test*" (buffer-string))))
    (not failed)))

(provide 'rxref-self-test)
;;; rxref-self-test.el ends here
