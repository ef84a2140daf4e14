;;; archive-test.el --- Sources in jars and zip files  -*- lexical-binding: t; -*-

;;; Commentary:

;; Git makes the small archives; the large one is from Debian.

;;; Code:

(require 'eglot-testing)

(declare-function eglot-current-server "ext:eglot")

(defun archive-test-make (archive files)
  "Make ARCHIVE of FILES, which are as for `rxref-testing-write'.  Return its URI."
  (setq archive (expand-file-name archive))
  (rxref-testing-call-in-directory
   files (lambda ()
           (rxref-testing-git "init" "-q")
           (rxref-testing-commit)
           (rxref-testing-git "archive" "--format=zip" "-o" archive "HEAD")))
  (concat "jar:file://" (string-replace " " "%20" archive) "!/"))

(defconst archive-test-files
  '(("p/A.java" "package p;\n/* é */ class A extends Base {}\n" utf-8-dos)
    ("p/Base.java" "package p;\n\nclass Base {}\n")
    ("p/100%.txt" "Base"))
  "The entries of a small archive.")

(ert-deftest archive-entries-open-read-only-in-their-mode-and-project ()
  (rxref-testing-in-project '(("d/a.c" ""))
    (let ((jar (archive-test-make "../x y.jar" archive-test-files))
          (project (project-current)))
      (dolist (name (list (concat jar "p/A.java")
                          (concat "zipfile://" (expand-file-name "../x y.jar") "::p/A.java")))
        (with-current-buffer (let ((exec-path nil)) (find-file-noselect name))
          (should (equal buffer-file-name name))
          (should (equal (buffer-string) (cadar archive-test-files)))
          (should (and buffer-read-only (not (buffer-modified-p)) (derived-mode-p 'java-mode)))
          (should (equal (project-current) project))
          (should (eq (find-file-noselect name) (current-buffer)))
          (should (verify-visited-file-modtime))
          (revert-buffer nil t)
          (should (equal (buffer-string) (cadar archive-test-files)))
          (should (equal (project-current) project))
          (should-error (write-region nil nil name) :type 'file-error)))
      (should (equal (directory-files (concat jar "p")) '("100%25.txt" "A.java" "Base.java")))
      (should (equal (expand-file-name "../../q" (concat jar "p/")) (concat jar "q")))
      (should-not (file-exists-p (concat jar "p/Missing.java"))))))

(ert-deftest archive-as-a-library-is-listed-searched-and-never-edited ()
  (rxref-testing-in-project '(("Main.java" "class Main extends A { Base b; }\n"))
    (let ((jar (archive-test-make "../x.jar" archive-test-files))
          (rproject-extra-roots '("../x.jar")))
      (should (equal (project-files (project-current) (project-external-roots (project-current)))
                     (mapcar (lambda (name) (concat jar name))
                             '("p/100%25.txt" "p/A.java" "p/Base.java"))))
      (should (equal (rxref-testing-bytes (concat jar "p/100%25.txt")) "Base"))
      (find-file "Main.java")
      (search-forward "extends ")
      (dolist (name '("A" "Base"))
        (search-forward name)
        (xref-find-definitions (xref-backend-identifier-at-point 'rxref))
        (should (equal buffer-file-name (concat jar "p/" name ".java")))
        (should (looking-at-p name)))
      (should (= (length (xref-backend-references 'rxref "Base")) 1))
      (rxref-find-references "Base" t)
      (should (string-search "Left 3 of 4" (rxref-testing-messages (rxref-testing-replace-all "B"))))
      (should (equal (rxref-testing-bytes "Main.java") "class Main extends A { B b; }\n"))
      (archive-test-make "../x.jar" '(("New.java" "Base")))
      (should (equal (xref-location-group (xref-item-location (car (rxref-matches "Base" :dirs (list jar)))))
                     (concat jar "New.java"))))))

(ert-deftest archive-entries-share-the-server-that-led-to-them ()
  (eglot-testing-in-project '(("Main.java" "class Main extends A {}\n"))
    (let* ((uri (concat (archive-test-make "../x y.jar" archive-test-files) "p/A.java"))
           (received (expand-file-name "received"))
           (server (eglot-testing-start "Main.java")))
      (eglot-testing-answer "definition" (vector (eglot-testing-location uri 1 14 15)))
      (xref-find-definitions (xref-backend-identifier-at-point 'eglot))
      (should (equal buffer-file-name uri))
      (should (looking-at-p "A extends"))
      (should (eq (eglot-current-server) server))
      (should (eq (xref-find-backend) 'eglot))
      (xref-backend-definitions 'eglot (xref-backend-identifier-at-point 'eglot))
      (should (string-match-p (concat "textDocument/definition.*\"" (regexp-quote uri) "\"")
                              (rxref-testing-bytes received))))))

(ert-deftest archive-damage-and-size-get-a-clear-error ()
  (rxref-testing-in-project '(("a.c" "Base") ("../bad.jar" "PK\3\4 no archive"))
    (let ((jar (archive-test-make "../x.jar" archive-test-files))
          (bad (concat "jar:file://" (expand-file-name "../bad.jar") "!/"))
          (buffers (length (buffer-list))))
      (cl-flet ((cause (name) (cadr (should-error (find-file-noselect name) :type 'user-error))))
        (should (string-match-p "Cannot read the archive .*bad\\.jar" (cause (concat bad "A.java"))))
        (should (string-search "There is no p/B.java" (cause (concat jar "p/B.java"))))
        (let ((rxref-max-file-size 10))
          (should (string-search "rxref-max-file-size" (cause (concat jar "p/A.java"))))))
      (should (= (length (buffer-list)) buffers))
      (let ((rproject-extra-roots '("../bad.jar")) (rxref-search-libraries t))
        (should (string-match-p "1 unreadable.*bad\\.jar"
                                (rxref-testing-messages
                                  (should (= (length (rxref-matches "Base")) 1)))))))))

(ert-deftest archive-names-go-to-jarchive-if-it-is-installed ()
  (let ((file-name-handler-alist (cons '("\\`jar:file" . jarchive) file-name-handler-alist)))
    (rproject-mode)
    (should (eq (find-file-name-handler "jar:file:///x.jar!/A.java" 'file-exists-p) 'jarchive))))

(ert-deftest archive-of-real-sources-is-searched-as-when-unpacked ()
  (let ((jar (string-trim (rxref-testing-run
                           (expand-file-name "scripts/source-jar" rxref-testing-checkout))))
        (regexp "\\_<FXCollections\\_>"))
    (rxref-testing-in-directory nil
      (rxref-testing-run "unzip" "-q" jar)
      (let ((places (rxref-testing-places (rxref-matches regexp :dirs '("."))))
            (uri (concat "jar:file://" jar "!/")))
        (should (> (length places) 200))
        (should (equal (rxref-testing-places (rxref-matches regexp :dirs (list uri)) uri) places))))))

(provide 'archive-test)
;;; archive-test.el ends here
