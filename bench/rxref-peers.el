;;; rxref-peers.el --- Time the searchers that have an index  -*- lexical-binding: t; -*-

;;; Commentary:

;; fff and csearch, from `scripts/search-peers', in `default-directory'.
;; Each function returns the seconds that the index took, followed by
;; those of each search.

;;; Code:

(require 'rxref-measure)

(defconst rxref-peers-script
  (expand-file-name "fff_peer.py" (file-name-directory (macroexp-file-name)))
  "The program that times fff.")

(defun rxref-peers-extended (regexp)
  "Return the Emacs REGEXP as ripgrep, fff and csearch spell it."
  (replace-regexp-in-string
   "\\\\_[<>]\\|\\\\?[(){}|]"
   (lambda (operator)
     (pcase (length operator) (1 (concat "\\" operator)) (2 (substring operator 1)) (_ "\\b")))
   regexp t t))

(defun rxref-peers-fff (regexps &optional limit)
  "Time fff's index and its answers to REGEXPS, inside its own process.
They are complete, or else the first LIMIT lines."
  (with-temp-buffer
    (unless (eql 0 (apply #'call-process (expand-file-name "fff/bin/python" (getenv "PEERS"))
                          nil '(t nil) nil rxref-peers-script (number-to-string (or limit 0))
                          (cl-loop for regexp in regexps
                                   append (if (equal regexp (regexp-quote regexp))
                                              (list "plain" regexp)
                                            (list "regex" (rxref-peers-extended regexp))))))
      (error "The program %s failed" rxref-peers-script))
    (let ((times (json-parse-string (buffer-string) :array-type 'list)))
      (cons (car times) (mapcar #'car (cdr times))))))

(defun rxref-peers-csearch (regexps)
  "Time the index of csearch, and a bare process of it for each of REGEXPS."
  (let* ((dir (make-temp-file "rxref" t))
         (process-environment (cons (format "CSEARCHINDEX=%s/index" dir) process-environment)))
    (unwind-protect
        (cons (rxref-measure-once (call-process "cindex" nil nil nil "."))
              (cl-loop for regexp in regexps
                       collect (rxref-measure-process "csearch" "-n" (rxref-peers-extended regexp))))
      (delete-directory dir t))))

(provide 'rxref-peers)
;;; rxref-peers.el ends here
