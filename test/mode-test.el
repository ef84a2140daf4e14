;;; mode-test.el --- Loading, and turning on and off  -*- lexical-binding: t; -*-

;;; Commentary:

;; Most of these need an Emacs of their own.

;;; Code:

(require 'rxref-testing)

(defun mode-test-output (form)
  "Return what FORM prints in a new Emacs that can load rxref."
  (rxref-testing-in-new-emacs (rxref-testing-load-path) form))

(ert-deftest mode-loading-turns-it-on-and-touches-no-module ()
  (should (equal (mode-test-output
                  '(progn (require 'rxref)
                          (princ (list rxref-mode rproject-mode (featurep 'rxref-native)))))
                 "(t t nil)"))
  (should (equal (mode-test-output
                  '(progn (setq rxref-enable-on-load nil)
                          (require 'rxref)
                          (princ (list rxref-mode rproject-mode))))
                 "(nil nil)")))

(ert-deftest mode-the-module-redefines-no-lisp-function ()
  (rxref--require-module)
  (with-temp-buffer
    (mapc #'insert-file-contents (directory-files rxref--directory t "\\.el\\'"))
    (should (re-search-forward "^(defun " nil t))
    (while (re-search-forward "^(defun \\([^ ]+\\)" nil t)
      (should-not (module-function-p (symbol-function (intern (match-string 1))))))))

(ert-deftest mode-rproject-works-alone ()
  (rxref-testing-in-project '(("a" ""))
    (should (equal (mode-test-output
                    '(progn (require 'rproject)
                            (rproject-mode)
                            (princ (list (length (project-files (project-current)))
                                         (length (rxref--projects))
                                         (xref-find-backend)))))
                   "(1 1 etags)"))))

(ert-deftest mode-off-or-unloaded-leaves-nothing-behind ()
  (dolist (stop '((rxref-mode -1) (unload-feature 'rxref)))
    (rxref-testing-in-project '(("a.txt" "foo"))
      (should
       (equal
        (mode-test-output
         `(let ((state (lambda ()
                         (let (advised)
                           (mapatoms (lambda (symbol)
                                       (when (fboundp symbol)
                                         (advice-mapc (lambda (&rest _) (push symbol advised))
                                                      symbol))))
                           (list advised project-find-functions xref-backend-functions
                                 after-load-functions project-read-file-name-function
                                 file-name-handler-alist
                                 (length (directory-files "/proc/self/task"))
                                 (length (directory-files "/proc/self/fd")))))))
            (require 'xref)
            (setq rxref-cache-directory nil)
            (let ((before (copy-tree (funcall state))))
              (require 'rxref)
              (xref-backend-references (xref-find-backend) "foo")
              ,stop
              (cl-assert (xref-backend-definitions 'elisp "rxref--roots"))
              (cl-loop repeat 200 until (equal before (funcall state)) do (sleep-for 0.01))
              (princ (list (cl-set-exclusive-or before (funcall state) :test #'equal)
                           (car (project-current)))))))
        "(nil vc)")))))

(ert-deftest mode-without-a-module-is-stock-and-says-so-once ()
  (rxref-testing-in-project '(("a" ""))
    (make-directory "../lisp")
    (dolist (file (directory-files rxref--directory t "\\.elc?\\'"))
      (copy-file file "../lisp/"))
    (let ((output (rxref-testing-in-new-emacs
                   (list (expand-file-name "../lisp"))
                   '(progn (require 'rxref)
                           (project-current)
                           (princ (list (car (project-current)) (xref-find-backend)))))))
      (should (string-search "(vc etags)" output))
      (should (= (length (split-string output "not built")) 2)))))

(provide 'mode-test)
;;; mode-test.el ends here
