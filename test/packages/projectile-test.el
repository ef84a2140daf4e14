;;; projectile-test.el --- Projectile's projects and file lists  -*- lexical-binding: t; -*-

;;; Commentary:

;; Projectile without rxref is the oracle.

;;; Code:

(require 'packages-testing)
(require 'projectile)
(require 'rxref-projectile)

(declare-function rxref--projects "ext:rxref-native")

(defmacro projectile-test-in-project (&rest body)
  "Run BODY under Projectile in a small repository."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project '((".gitignore" "*.gen") (".projectile" "-/vendor") ("a.c" "int foo;")
                               ("d/b.c" "foo") ("c.gen" "foo") ("vendor/v.c" "foo"))
     (let ((projectile-known-projects-file (expand-file-name "../known"))
           (projectile-frecency-file (expand-file-name "../frecency"))
           (projectile-git-use-fd nil))
       (packages-testing-with-modes '(projectile-mode)
         ,@body))))

(defun projectile-test-listed ()
  "Return Projectile's files, sorted."
  (sort (projectile-project-files default-directory) #'string<))

(ert-deftest projectile-its-project-gets-the-index-and-keeps-its-own-list ()
  (projectile-test-in-project
    (should (eq (car (project-current)) 'projectile))
    (should (member (expand-file-name "a.c") (project-files (project-current))))
    (should-not (rxref--projects))
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 4) ("d/b.c" 1 0))))
    (should (eql (plist-get (car (rxref--projects)) :unindexed) 0))))

(ert-deftest projectile-takes-our-list-only-where-it-is-the-same ()
  (projectile-test-in-project
    (pcase-dolist (`(,settings ,command ,native)
                   `(("-/vendor" ,projectile-git-command t) ("+/d" ,projectile-git-command)
                     ("-*.c\n!a.c" ,projectile-git-command) ("" "git ls-files -zco")))
      (rxref-testing-write ".projectile" settings)
      (projectile-invalidate-cache nil)
      (rproject--forget-all)
      (let* ((projectile-git-command command)
             (stock (projectile-test-listed)))
        (packages-testing-with-modes '(rxref-projectile-mode)
          (should (equal (projectile-test-listed) stock))
          (should (eq native (and (rxref--projects) t))))))))

(ert-deftest projectile-find-file-visits-a-file-of-our-list ()
  (projectile-test-in-project
    (packages-testing-with-modes '(rxref-projectile-mode vertico-mode)
      (packages-testing-visit "a.c")
      (should (equal (packages-testing-type "M-x projectile-find-file RET d/b RET" #'buffer-name) "b.c"))
      (should (rxref--projects)))))

(provide 'projectile-test)
;;; projectile-test.el ends here
