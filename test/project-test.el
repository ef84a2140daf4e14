;;; project-test.el --- Projects as other packages see them  -*- lexical-binding: t; -*-

;;; Commentary:

;; project.el is the oracle for the objects, and for whose methods run.

;;; Code:

(require 'rxref-testing)

(declare-function rxref--projects "ext:rxref-native")

(defun project-test-output (form)
  "Return what FORM prints in a new Emacs, whose methods are its own."
  (rxref-testing-in-new-emacs (rxref-testing-load-path)
                              `(progn (require 'project)
                                      (setq rxref-cache-directory nil project-list-file ,project-list-file)
                                      ,form)))

(cl-defmethod project-root ((project (head project-test)))
  "Return the root of PROJECT."
  (cdr project))

(cl-defmethod project-files ((project (head project-test)) &optional _dirs)
  "Return one file of PROJECT."
  (list (concat (cdr project) "a.c")))

(cl-defmethod project-ignores ((_project (head project-test)) _dir)
  "Return a directory besides the usual."
  (cons "vendor/" (cl-call-next-method)))

(ert-deftest project-under-version-control-is-that-of-project-el ()
  (rxref-testing-in-project '(("d/a" "") ("d/Cargo.toml" ""))
    (make-symbolic-link "p" "../link")
    (dolist (dir '("./" "d/" "d" "../link/d/"))
      (let ((dir (expand-file-name dir)))
        (should (eq (car (project-current nil dir)) 'vc))
        (should (equal (project-current nil dir) (project-try-vc dir)))))
    (rxref-testing-git "init" "-q" "d")
    (let ((default-directory (expand-file-name "d/")))
      ;; A host tells of the change with its next answer.
      (when rxref-testing-host
        (rxref-testing-references "foo"))
      (should (equal (project-root (project-current)) default-directory))
      (should (equal (project-current) (project-try-vc default-directory))))))

(ert-deftest project-is-not-looked-for-where-vc-would-not-go ()
  (rxref-testing-in-directory '(("Makefile" "") ("far/d/a" ""))
    (should (project-current nil "far/d/"))
    (let ((vc-ignore-dir-regexp "/far/\\'"))
      (should-not (project-current nil "far/d/")))
    (should-not (rproject--try-build-file "jar:file:///none.jar!/d/"))))

(ert-deftest project-the-order-of-backends-decides-the-files ()
  (rxref-testing-in-project '((".gitignore" "g") (".hgignore" "^h$") ("g" "") ("h" ""))
    (rxref-testing-run "hg" "init")
    (rxref-testing-write ".hgignore" "^h$\n^\\.git/")
    (rxref-testing-write ".gitignore" "g\n.hg")
    (let ((vc-handled-backends '(Hg Git)))
      (should (equal (rxref-testing-files) '(".gitignore" ".hgignore" "g"))))
    (let ((vc-handled-backends '(Git Hg)))
      (should (equal (rxref-testing-files) '(".gitignore" ".hgignore" "h"))))
    (let ((vc-handled-backends nil))
      (should-not (project-current)))))

(ert-deftest project-objects-of-the-type-rproject-answer-every-generic ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("a.c" "foo") ("b.gen" "foo") ("../s/c" ""))
    (let* ((project (list 'rproject 'Git default-directory))
           (project-find-functions (list (lambda (_) project)))
           (rproject-extra-roots '("../s"))
           (buffer (find-file-noselect "a.c")))
      (should (equal (project-root project) default-directory))
      (should (equal (rxref-testing-files) '(".gitignore" "a.c")))
      (should (member "*.gen" (project-ignores project default-directory)))
      (should (memq buffer (project-buffers project)))
      (should (equal (project-external-roots project) (list (expand-file-name "../s/"))))
      (when (fboundp 'project-name)
        (should (equal (project-name project) "p")))
      (should (equal (rxref-testing-references "foo") '(("a.c" 1 0)))))))

(ert-deftest project-external-roots-has-ours-unless-the-stock-ones-are-asked-for ()
  (rxref-testing-in-project '(("../s/a" "") ("../mode/b" ""))
    (let* ((rproject-extra-roots '("../s"))
           (dirs (list (expand-file-name "../mode/")))
           (project-vc-external-roots-function (lambda () dirs)))
      (should (equal (sort (project-external-roots (project-current)) #'string<)
                     (list (car dirs) (expand-file-name "../s/"))))
      (let ((rproject--stock-roots t))
        (should (equal (project-external-roots (project-current)) dirs))
        (should-not (project-external-roots (list 'rproject nil default-directory)))))))

(ert-deftest project-a-users-methods-for-vc-are-obeyed ()
  :tags '(local)
  (rxref-testing-in-project '(("a" "foo") ("b" "foo") ("../s/c" "foo"))
    (let ((replace '(cl-defmethod project-files ((_ (head vc)) &optional _) (list (expand-file-name "b"))))
          (filter '(cl-defmethod project-files :around ((_ (head vc)) &optional _)
                     (cdr (cl-call-next-method))))
          (show '(cl-flet ((names (files) (mapcar #'file-name-nondirectory files)))
                   (princ (names (project-files (project-current))))
                   (let ((completing-read-function
                          (lambda (_ table &rest _) (princ (names (all-completions "" table))) "b")))
                     (project-find-file)))))
      (rxref-testing-write "../init.el" (format ";; -*- lexical-binding: t -*-\n%S" replace))
      (dolist (setup `((progn (require 'rxref) (eval ',replace t))
                       (progn (load ,(expand-file-name "../init.el") nil t) (require 'rxref))
                       (progn (eval ',filter t) (require 'rxref))))
        (should (equal (project-test-output `(progn ,setup ,show)) "(b)(b)"))))
    (should (equal (project-test-output
                    '(progn (require 'rxref)
                            (cl-defmethod project-external-roots ((_ (head vc)))
                              (list (expand-file-name "../s/")))
                            (princ (length (xref-backend-references 'rxref "foo")))))
                   "3"))))

(ert-deftest project-of-another-type-gets-the-index-and-keeps-its-files ()
  (dolist (git '(t nil))
    (rxref-testing-in-directory '((".gitignore" "*.gen") ("a.c" "int foo;") ("b.c" "foo")
                                  ("c.gen" "foo") ("vendor/d.c" "foo"))
      (when git (rxref-testing-git "init" "-q"))
      (let* ((project (cons 'project-test default-directory))
             (project-find-functions (list (lambda (_) project))))
        (should (equal (rxref-testing-files) '("a.c")))
        (should (equal (rxref-testing-references "foo") '(("a.c" 1 4) ("b.c" 1 0))))
        (should (equal (rxref-testing-places (xref-backend-definitions 'rxref "foo")) '(("a.c" 1 4))))
        (should (rxref--projects))
        (rxref-wait-for-index)
        (should (eql (plist-get (car (rxref--projects)) :unindexed) 0))
        (should (equal (rproject--listed-root project default-directory)
                       (rproject--file-root '("a.c"))))))))

(ert-deftest project-a-directory-has-its-own-ignores ()
  (let ((locals "((nil (project-vc-ignores \"drop\")))"))
    (rxref-testing-in-project `(("drop" "") ("s/drop" "") ("s/.dir-locals.el" ,locals)
                                ("../q/drop" "") ("../q/.dir-locals.el" ,locals))
      (should (equal (rxref-testing-files (list (expand-file-name "s/") (expand-file-name "../q/")))
                     '("../q/.dir-locals.el" "s/.dir-locals.el"))))))

(provide 'project-test)
;;; project-test.el ends here
