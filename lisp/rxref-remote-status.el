;;; rxref-remote-status.el --- The hosts in rxref's status  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Apart from the rest of the status, so that that needs no TRAMP.

;;; Code:

(require 'rxref-remote)
(require 'rxref-status)

(declare-function rxref--companion-status "ext:rxref-native")
(declare-function rxref--greet "ext:rxref-native")
(declare-function rxref--projects "ext:rxref-native")

(defun rxref--status-remote (remote)
  "Describe REMOTE and its projects.  No connection is opened."
  (let ((host (rxref--remote-host remote))
        (live (rxref--remote-live-p remote)))
    (insert "\n" (propertize (concat "Host " host) 'face 'bold) "  ")
    (insert-text-button (if live "Disconnect" "Try again")
                        'action (lambda (_)
                                  (rxref--forget-remote host)
                                  (unless live
                                    (rxref--deploy-forget-answer host)
                                    (rxref--served-p host))
                                  (rxref--status-fill)))
    (insert "\n")
    (rxref--status-line "Program" "%s" (or (rxref--remote-problem remote)
                                           (rxref--remote-program-file remote)
                                           "none"))
    (condition-case error
        (if (not live)
            (rxref--status-line "Link" "not connected")
          (let ((default-directory (concat host "/"))
                (start (float-time)))
            (rxref--greet host)
            (rxref--status-line "Link" "round trip %.0f ms" (* 1000 (- (float-time) start)))
            (rxref--status-companion (rxref--companion-status))
            (mapc #'rxref--status-project (rxref--projects))))
      (error (rxref--status-line "Link" "%s" (error-message-string error))))))

(provide 'rxref-remote-status)
;;; rxref-remote-status.el ends here
