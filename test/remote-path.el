;;; remote-path.el --- Run the tests on a remote host  -*- lexical-binding: t; -*-

;;; Commentary:

;; Once `remote-path-take' is called, every scratch project is reached
;; through TRAMP and a real SSH server.  A test that is about this machine
;; alone has the tag `local'.

;;; Code:

(require 'remote-testing)
(require 'rxref-testing)

(declare-function rxref--close-project "ext:rxref-native")
(declare-function rxref--projects "ext:rxref-native")

(defun remote-path-host (&rest keys)
  "Return the prefix of a new host that has our program on its path.
KEYS are those of `remote-testing-host'."
  (rxref--require-module)
  (let ((bin (make-temp-file (expand-file-name "bin" (remote-testing--server)) t)))
    (make-symbolic-link rxref--companion (expand-file-name "rxref-companion" bin))
    (apply #'remote-testing-host :path (list bin (file-name-directory (executable-find "git"))) keys)))

(defun remote-path-take ()
  "Have all scratch projects be on a remote host from now on."
  (setq rxref-testing-host (remote-path-host)
        tramp-allow-unsafe-temporary-files t)
  (rxref--link rxref-testing-host)
  ;; To connect anew for each project, and to visit files as Emacs would, takes many minutes.
  (advice-add 'rxref--forget-remotes :override #'remote-path--close-projects)
  (remove-hook 'find-file-hook #'vc-refresh-state)
  (advice-add 'rxref-testing-write :after #'remote-path--note-change)
  (advice-add 'rxref-testing-run :after #'remote-path--note-change))

(defun remote-path--close-projects ()
  "Have the host forget its projects, and keep the link."
  (let ((default-directory (concat rxref-testing-host "/")))
    (setq enable-remote-dir-locals nil)
    (dolist (project (rxref--projects))
      (rxref--close-project rxref-testing-host (rxref--native-name (plist-get project :directory))))))

(defun remote-path--note-change (name &rest _)
  "Tell TRAMP that the file or program NAME has changed files behind its back."
  (when (string-search ".dir-locals" name)
    (setq enable-remote-dir-locals t))
  (cl-loop for key being the hash-keys of tramp-cache-data
           when (and (tramp-file-name-p key) (tramp-file-name-localname key))
           do (remhash key tramp-cache-data)))

(provide 'remote-path)
;;; remote-path.el ends here
