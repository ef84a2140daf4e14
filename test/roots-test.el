;;; roots-test.el --- Tests of dependency roots  -*- lexical-binding: t; -*-

;;; Commentary:

;; A case is a tree and its roots.  The project is p/, beside home/.

;;; Code:

(require 'rxref-testing)
(require 'rproject-roots)

(declare-function rxref--survey-roots "ext:rxref-native")

(defconst roots-test--variables
  '("XDG_CONFIG_HOME" "CARGO_HOME" "GOMODCACHE" "GOPATH" "BUNDLE_PATH" "GEM_HOME" "GEM_PATH"
    "GPR_PROJECT_PATH" "ADA_PROJECT_PATH" "VIRTUAL_ENV")
  "The environment variables that locate packages outside a home.")

(defmacro roots-test--in (files &rest body)
  "Run BODY in a project that has FILES, with packages only in its home."
  (declare (indent 1) (debug t))
  `(rxref-testing-in-directory ,files
     (let ((process-environment (append roots-test--variables process-environment)))
       ,@body)))

(defun roots-test--roots (&optional main)
  "Return the sorted (DIRECTORY KIND READ-ONLY SOURCE) of each root but MAIN.
Names are relative to MAIN, which defaults to `default-directory'."
  (let* ((main (or main default-directory))
         (roots (rproject-roots (cons 'transient main))))
    (should (equal (plist-get (car roots) :directory) main))
    (should (eq (plist-get (car roots) :kind) 'main))
    (cl-flet ((relative (name)
                (and name (file-relative-name (string-remove-prefix "jar:file://" name) main))))
      (cl-sort (mapcar (lambda (root)
                         (list (relative (plist-get root :directory)) (plist-get root :kind)
                               (plist-get root :read-only) (relative (plist-get root :source))))
                       (cdr roots))
               #'string< :key #'car))))

(defun roots-test--directories ()
  "Return the sorted relative names of the roots other than the main one."
  (mapcar #'car (roots-test--roots)))

(defun roots-test--check (files expected)
  "Check that FILES, however they are saved, quietly give the roots EXPECTED."
  (dolist (coding '(utf-8-unix utf-8-with-signature-dos utf-16le-with-signature-dos utf-8-mac))
    (ert-info ((symbol-name coding))
      (roots-test--in (mapcar (lambda (file) (list (car file) (or (cadr file) "") coding)) files)
        (should-not (string-search "rxref" (rxref-testing-messages
                                             (should (equal (roots-test--roots) expected)))))))))

(defun roots-test--needs (&rest dirs)
  "Return a Cargo.toml that depends on DIRS."
  (concat "[dependencies]\n"
          (mapconcat (lambda (dir) (format "%s.path = '%s'\n" (md5 dir) dir)) dirs "")))

;;;; Each ecosystem

(ert-deftest roots-cargo-follows-paths-workspaces-and-the-lock ()
  (roots-test--check
   `(("Cargo.toml" "[workspace]\nmembers = ['crates/*']\n[workspace.dependencies]
w = { path = '../w' }\nunused = { path = '../unused' }")
     ("crates/a/Cargo.toml" "[dependencies]\nw.workspace = true\nb = { path = '../../../é b' }")
     ("../é b/Cargo.toml" ,(roots-test--needs "../c"))
     ("../c/Cargo.toml" ,(roots-test--needs "../é b" "../p"))
     ("../w/Cargo.toml") ("../unused/Cargo.toml")
     ("Cargo.lock" "[[package]]\nname = 'x'\nversion = '1.0.0'\nsource = 'registry+r'
[[package]]\nname = 'absent'\nversion = '1.0.0'\nsource = 'registry+r'
[[package]]\nname = 'g'\nversion = '1.0.0'\nsource = 'git+file:///repo.git?rev=v#0123456789'")
     ("../home/.cargo/registry/src/r/x-1.0.0/a") ("../home/.cargo/registry/src/r/x-2.0.0/a")
     ("../home/.cargo/git/checkouts/repo-ff/0123456/a")
     ("../home/.cargo/git/checkouts/repo-ff/7654321/a"))
   '(("../c/" sibling nil "../é b/Cargo.toml")
     ("../home/.cargo/git/checkouts/repo-ff/0123456/" library t "Cargo.lock")
     ("../home/.cargo/registry/src/r/x-1.0.0/" library t "Cargo.lock")
     ("../w/" sibling nil "crates/a/Cargo.toml")
     ("../é b/" sibling nil "crates/a/Cargo.toml"))))

(ert-deftest roots-npm-follows-directories-and-links ()
  (roots-test--check
   '(("package.json" "{\"workspaces\": [\"w/*\"],
 \"dependencies\": {\"a\": \"file:../a\", \"t\": \"file:t.tgz\", \"v\": \"^1\"}}")
     ("w/x/package.json" "{\"devDependencies\": {\"b\": \"link:../../../b\"}}")
     ("t.tgz") ("../a/package.json" "{}") ("../b/package.json" "{}"))
   '(("../a/" sibling nil "package.json") ("../b/" sibling nil "w/x/package.json")))
  (roots-test--in '(("package.json" "{}") ("../linked/package.json" "{}")
                    ("node_modules/@s/plain/package.json" "{}")
                    ("node_modules/.pnpm/v/node_modules/v/package.json" "{}"))
    (make-symbolic-link ".pnpm/v/node_modules/v" "node_modules/v")
    (should-not (roots-test--roots))
    (make-symbolic-link "../../../linked" "node_modules/@s/linked")
    (should (equal (roots-test--directories) '("../linked/")))))

(defun roots-test--packages (manifest &rest dirs)
  "Return the files that give each of DIRS an empty MANIFEST."
  (mapcar (lambda (dir) (list (concat dir "/" manifest) "{}")) dirs))

(ert-deftest roots-of-a-workspace-obey-negations-braces-and-two-stars ()
  (let ((globs '("../lib-*" "!../lib-old" "../{x,y/{a,b}}/" "../deep/**" "!../deep/**/test/**")))
    (dolist (file `(("package.json" ,(json-serialize `(:workspaces ,(vconcat globs))))
                    ("pnpm-workspace.yaml"
                     ,(concat "packages:\n" (mapconcat (lambda (glob) (format "  - '%s'" glob))
                                                       globs "\n")))))
      (roots-test--check
       (cons file (roots-test--packages
                   "package.json" "../lib-a" "../lib-old" "../x" "../y/b" "../y/c" "../deep/a/b/c"
                   "../deep/a/test" "../deep/test/d" "../deep/node_modules/e" "../deep/.f"))
       (mapcar (lambda (dir) (list dir 'sibling nil (car file)))
               '("../deep/a/b/c/" "../lib-a/" "../x/" "../y/b/"))))))

(ert-deftest roots-of-npm-come-back-after-a-negation ()
  (roots-test--check
   `(("package.json" "{\"workspaces\": [\"!../w/*\", \"../w/a\"]}")
     ,@(roots-test--packages "package.json" "../w/a" "../w/b"))
   '(("../w/a/" sibling nil "package.json"))))

(ert-deftest roots-under-two-stars-are-fresh-and-follow-no-link ()
  (roots-test--in '(("package.json" "{\"workspaces\": [\"../w/**\"]}") ("../w/a/b/f" ""))
    (make-symbolic-link ".." "../w/a/up")
    (sleep-for 0.04)
    (should-not (string-search "rxref" (rxref-testing-messages (should-not (roots-test--roots)))))
    (rxref-testing-write "../w/a/b/c/package.json" "{}")
    (should (equal (roots-test--directories) '("../w/a/b/c/")))))

(ert-deftest roots-composer-has-its-vendor-and-its-path-repositories ()
  (roots-test--check
   `(("composer.json" "{\"repositories\": [{\"type\": \"path\", \"url\": \"../{a,b}/*\"}]}")
     ("vendor/acme/log/Logger.php") ("../a/plain/f")
     ,@(roots-test--packages "composer.json" "../a/x" "../c/y"))
   '(("../a/x/" sibling nil "composer.json") ("vendor/" library t "composer.json")))
  (pcase-dolist (`(,vendor . ,roots) '(("lib/3rd" ("lib/3rd/" library t "composer.json")) (".")))
    (roots-test--check `(("composer.json" ,(json-serialize `(:config (:vendor-dir ,vendor))))
                         ("vendor/f") ("lib/3rd/f"))
                       roots)))

(ert-deftest roots-go-follows-replacements-and-the-module-cache ()
  (roots-test--check
   '(("go.mod" "module m\nrequire (\n\tx/Up v1.0.0 // indirect\n\tx/a v1.0.0\n\tx/old v1.0.0\n)
replace x/a => ../a\nreplace x/old v1.0.0 => x/new v2.0.0")
     ("go.work" "use (\n\t.\n\t../u\n)") ("../a/go.mod") ("../u/go.mod")
     ("../home/go/pkg/mod/x/!up@v1.0.0/f") ("../home/go/pkg/mod/x/a@v1.0.0/f")
     ("../home/go/pkg/mod/x/old@v1.0.0/f") ("../home/go/pkg/mod/x/new@v2.0.0/f"))
   '(("../a/" sibling nil "go.mod")
     ("../home/go/pkg/mod/x/!up@v1.0.0/" library t "go.mod")
     ("../home/go/pkg/mod/x/new@v2.0.0/" library t "go.mod")
     ("../u/" sibling nil "go.work"))))

(ert-deftest roots-bundler-follows-paths-and-the-lock ()
  (roots-test--check
   '(("Gemfile" "gem 'a', path: '../a'\ngem 'b', path: File.expand_path('../b', __dir__)")
     ("Gemfile.lock" "PATH\n  remote: ../b\n\nGEM\n  specs:\n    n (1.2)\n    u (3)")
     (".bundle/config" "---\nBUNDLE_PATH: \"kept\"")
     ("../a/f") ("../b/f") ("kept/ruby/3.1.0/gems/n-1.2/f") ("kept/ruby/3.1.0/gems/n-1.1/f")
     ("../home/.gem/ruby/3.1.0/gems/u-3/f"))
   '(("../a/" sibling nil "Gemfile") ("../b/" sibling nil "Gemfile.lock")
     ("../home/.gem/ruby/3.1.0/gems/u-3/" library t "Gemfile.lock")
     ("kept/ruby/3.1.0/gems/n-1.2/" library t "Gemfile.lock"))))

(ert-deftest roots-gradle-follows-projects-and-files ()
  (roots-test--check
   '(("settings.gradle" "include ':app', ':a'\nproject(':a').projectDir = file('../a')
includeBuild '../b'")
     ("app/build.gradle.kts" "dependencies {\n  api(project(\":a\"))
  api(files(\"$rootDir/libs/x.jar\", \"y.jar\"))\n}\ncopy { include(\"../no\") }")
     ("../b/settings.gradle.kts" "includeBuild(\"../p\")")
     ("../a/f") ("../no/f") ("libs/x.jar") ("libs/x-sources.jar") ("app/y.jar"))
   '(("../a/" sibling nil "settings.gradle") ("../b/" sibling nil "settings.gradle")
     ("app/y.jar!/" library t "app/build.gradle.kts")
     ("libs/x-sources.jar!/" library t "app/build.gradle.kts"))))

(ert-deftest roots-gradle-reads-values-and-braces-on-the-next-line ()
  (roots-test--check
   '(("settings.gradle.kts" "include(\"a\")\nproject(\":a\").projectDir =\n    file(\"../a\")")
     ("build.gradle" "dependencies\n{\n  api fileTree(dir:\n    'all')
  api fileTree('some')\n  {\n    include '**/x*.jar', 'z/'\n    exclude 'old/**'\n  }
  api fileTree(dir: 'flat', include: '*.jar')\n}")
     ("../a/f") ("all/d/a.jar") ("all/notes") ("some/d/x.jar") ("some/y.jar") ("some/z/d/z.jar")
     ("some/old/x.jar") ("flat/f.jar") ("flat/d/no.jar"))
   (cons '("../a/" sibling nil "settings.gradle.kts")
         (mapcar (lambda (jar) (list jar 'library t "build.gradle"))
                 '("all/d/a.jar!/" "flat/f.jar!/" "some/d/x.jar!/" "some/z/d/z.jar!/")))))

(ert-deftest roots-never-come-from-a-part-of-a-path ()
  (roots-test--check
   '(("settings.gradle.kts" "includeBuild(file(\"../libs\").resolve(\"used\"))")
     ("build.gradle" "dependencies { api files('../libs/' + name) }")
     ("Gemfile" "gem 'a', path: '../libs/' + name\npath '../libs'\n  .concat(name) do\nend")
     ("../libs/used/f") ("../libs/other/f"))
   nil))

(ert-deftest roots-gnat-follows-imports-and-source-directories ()
  (roots-test--check
   '(("p.gpr" "with \"../a/a\", \"../e/e.gpr\";
project P is\n   for Source_Dirs use (\"src\", \"../common/**\");\nend P;")
     ("../a/a.gpr" "limited with \"../p/p\";\nproject A is\nend A;")
     ("../e/e.gpr" "project E is\n   for Source_Dirs use (\"inc\");
   for Externally_Built use \"True\";\nend E;")
     ("src/f") ("../common/f") ("../e/inc/f"))
   '(("../a/" sibling nil "../a/a.gpr") ("../common/" sibling nil "p.gpr")
     ("../e/inc/" library t "../e/e.gpr"))))

;;;; Real trees

(ert-deftest roots-of-this-crate-include-what-cargo-builds-it-from ()
  (let* ((default-directory (file-name-as-directory rxref-testing-checkout))
         (metadata (json-parse-string
                    (rxref-testing-run "cargo" "metadata" "--locked" "--format-version=1"
                                       "--filter-platform=host-tuple")))
         (expected (cl-loop for package across (gethash "packages" metadata)
                            when (stringp (gethash "source" package))
                            collect (file-name-directory
                                     (file-truename (gethash "manifest_path" package)))))
         (libraries (rproject-roots (cons 'transient default-directory)
                                    (lambda (root) (eq (plist-get root :kind) 'library)))))
    (should (> (length expected) 50))
    (should-not (cl-set-difference expected (mapcar (lambda (root) (plist-get root :directory))
                                                    libraries)
                                   :test #'equal))))

(ert-deftest roots-of-a-virtual-environment-are-on-its-path ()
  (dolist (name '(".venv" "../elsewhere"))
    (let ((environment process-environment))
      (roots-test--in '(("a.py" "") ("../edited/f" ""))
        (let ((process-environment environment))
          (rxref-testing-run "python3" "-m" "venv" "--without-pip" name))
        (unless (equal name ".venv")
          (should-not (roots-test--roots))
          (push (concat "VIRTUAL_ENV=" (file-local-name (expand-file-name name))) process-environment))
        (rxref-testing-write (concat (car (roots-test--directories)) "e.pth")
                             (file-local-name (expand-file-name "../edited")))
        (let ((path (rxref-testing-run (file-local-name (expand-file-name "bin/python" name)) "-m" "site"))
              (roots (roots-test--roots)))
          (should (equal (mapcar #'cadr roots) '(sibling library)))
          (dolist (root roots)
            (should (string-search
                     (format "'%s'," (directory-file-name (file-local-name (expand-file-name (car root)))))
                     path))))))))

;;;; Freshness and faults

(ert-deftest roots-follow-each-edit-at-once ()
  (roots-test--in '(("../a/Cargo.toml" "") ("../b/Cargo.toml" ""))
    ;; After the pause, the files' times are what vouches for an answer.
    (dolist (pause '(0 0.04))
      (cl-flet ((expect (&rest dirs)
                  (should (equal (roots-test--directories) dirs))
                  (sleep-for pause)
                  (should (equal (roots-test--directories) dirs))))
        (expect)
        (rxref-testing-write "Cargo.toml" (roots-test--needs "../a"))
        (expect "../a/")
        (rxref-testing-write "Cargo.toml" (roots-test--needs "../l"))
        (expect)
        (make-symbolic-link "b" "../l")
        (expect "../b/")
        (rename-file "../b" "../c")
        (make-symbolic-link "c" "../l" t)
        (expect "../c/")
        (rename-file "../c" "../b")
        (mapc #'delete-file '("../l" "Cargo.toml"))))))

(ert-deftest roots-are-not-read-again-when-other-files-change ()
  (roots-test--in `(("Cargo.toml" ,(roots-test--needs "../a")) ("../a/Cargo.toml" ""))
    (sleep-for 0.04)
    (roots-test--roots)
    (rxref-testing-write "new.rs" "")
    (make-symbolic-link "lock" ".#a.py")
    (cl-letf (((symbol-function 'rxref--survey-roots) (lambda (&rest _) (error "Read again"))))
      (should (equal (roots-test--directories) '("../a/"))))))

(ert-deftest roots-follow-the-environment-of-lisp ()
  (roots-test--in '(("go.mod" "require x/a v1") ("../cache/x/a@v1/f" ""))
    (should-not (roots-test--roots))
    (push (concat "GOMODCACHE=" (file-local-name (expand-file-name "../cache"))) process-environment)
    (should (equal (roots-test--directories) '("../cache/x/a@v1/")))))

(ert-deftest roots-come-from-each-directory-down-to-the-buffer ()
  (roots-test--in '(("ui/package.json" "{\"dependencies\": {\"a\": \"../../a\"}}")
                    ("ui/src/f" "") ("../a/package.json" "{}"))
    (let ((main default-directory))
      (should-not (roots-test--roots))
      (cd "ui/src")
      (should (equal (roots-test--roots main) '(("../a/" sibling nil "ui/package.json")))))))

(ert-deftest roots-outlast-a-broken-build-file-which-is-reported-once ()
  (pcase-dolist (`(,file ,cause)
                 `((("Cargo.toml" "\n[a") "line 2")
                   (("Cargo.toml" ,(roots-test--needs "../gone")) "no Cargo.toml in")
                   (("Cargo.toml" ,(roots-test--needs "../é") latin-1) "not in UTF-8")
                   (("Cargo.toml" "[a]" utf-16le) "byte order mark")
                   (("go.mod" ,(make-string (ash 4 20) ?\s)) "more than 256 MiB to read")
                   (("package.json" "{") "line 1")
                   (("package.json" ,(format "{\"workspaces\": [\"%s\"]}"
                                             (string-join (make-list 40 "{a,b}"))))
                    "more than 1 MiB of globs")
                   (("composer.json" "{") "line 1")
                   (("pnpm-workspace.yaml" "packages:\n  - 'a") "line 2")
                   (("go.mod" "require (\n") "not closed")
                   (("build.gradle" "dependencies { api files('a) }") "line 1")
                   (("a.gpr" "project A is") "no end")
                   (("a.gpr" "project A is for Source_Dirs use (\"..\"); end A;") "too wide")))
    (roots-test--in `(,file ("Gemfile" "gem 'a', path: '../a'") ("../a/f" ""))
      (let ((said (rxref-testing-messages (should (equal (roots-test--directories) '("../a/"))))))
        (should (string-search (expand-file-name (car file)) said))
        (should (string-search cause said)))
      (should-not (string-search "rxref" (rxref-testing-messages (roots-test--roots)))))))

(ert-deftest roots-of-the-user-outlast-a-glob-that-multiplies-without-end ()
  (roots-test--in `(("package.json" ,(format "{\"workspaces\": [\"%s\"]}"
                                             (string-join (make-list 200 "*/..") "/")))
                    ("../a/f" "") ,@(cl-loop for n below 100 collect (list (format "%d/f" n) "")))
    (let ((rproject-extra-roots '("../a")))
      (should (string-search "more than a million names"
                             (rxref-testing-messages
                               (should (equal (roots-test--directories) '("../a/")))))))))

(defun roots-test--repeat (count format)
  "Return COUNT lines of FORMAT, which may show the line's number."
  (mapconcat (lambda (number) (format format number)) (number-sequence 1 count) "\n"))

;; Were the cost of one of these the product of its two parts, this would not end.
(ert-deftest roots-cost-no-more-when-a-long-name-is-used-many-times ()
  (let ((long (make-string 1000000 ?x))
        (many 40000))
    (dolist (files
             `((("Gemfile" "")
                ("Gemfile.lock" ,(concat "GIT\n  remote: " long "\n"
                                         (roots-test--repeat many "  revision: %d"))))
               (("Cargo.toml" ,(concat "[workspace.dependencies]\nw.path = '" long "'\n"
                                       (roots-test--repeat
                                        many "[target.t%d.dependencies]\nw.workspace = true"))))
               (("go.mod" ,(concat "replace a => " long " v1\n"
                                   (roots-test--repeat many "require a v%d"))))
               (("settings.gradle" ,(concat "project(':a').projectDir = file('" long "')\n"
                                            (roots-test--repeat many "include ':a' // %d"))))
               (("settings.gradle" ,(roots-test--repeat many "includeBuild 'b' // %d")) ("b/f" ""))
               (("pnpm-workspace.yaml" ,(concat "a: &a " long "\npackages:\n"
                                                (roots-test--repeat many "- *a # %d"))))))
      (ert-info ((caar files))
        (roots-test--in `(,@files ("../a/f" ""))
          (let ((rproject-extra-roots '("../a")))
            (rxref-testing-messages (should (equal (roots-test--directories) '("../a/"))))))))))

(ert-deftest roots-stop-where-links-multiply-a-build-file ()
  (roots-test--in `(("package.json" "{\"workspaces\": [\"w/*\"]}")
                    ("big" ,(concat "{}" (make-string (ash 15 20) ?\s))))
    (dotimes (number 10)
      (make-directory (format "w/%d" number) t)
      (make-symbolic-link "../../big" (format "w/%d/package.json" number)))
    (should (string-search "more than 128 MiB of build files"
                           (rxref-testing-messages (should-not (roots-test--roots)))))))

(ert-deftest roots-never-wait-on-a-pipe ()
  (roots-test--in nil
    (rxref-testing-run "mkfifo" "Cargo.toml")
    (make-symbolic-link "/dev/zero" "package.json")
    (should-not (roots-test--roots))))

(ert-deftest roots-run-nothing-from-a-repository ()
  (roots-test--in '((".dir-locals.el" "((nil (eval . (make-directory \"ran\"))
 (rproject-extra-roots \"/mock:host:/\" (make-directory \"ran\"))))")
                    ("Gemfile" "system 'mkdir ran'\ngem 'a', path: '/mock:host:/'"))
    (let* ((enable-local-eval t)
           (file-name-handler-alist `(("\\`/mock:" . ,(lambda (&rest call) (ert-fail call))))))
      (should-not (roots-test--roots))
      (should-not (file-exists-p "ran")))))

;;;; Options and modes

(ert-deftest roots-of-the-options-add-up ()
  (roots-test--in '((".dir-locals.el" "((nil (rproject-extra-roots \"../a\" \"s ü.zip\")))")
                    ("../a/f" "") ("../home/b/f" "") ("s ü.zip" "") ("made/f" ""))
    (let ((rproject-extra-roots '(("~/b" :kind library) ("made" :read-only t) "absent")))
      (should (equal (roots-test--roots)
                     '(("../a/" sibling nil ".dir-locals.el") ("../home/b/" library t nil)
                       ("made/" library t nil) ("s%20%C3%BC.zip!/" library t ".dir-locals.el"))))
      (should (member (format "jar:file://%ss%%20%%C3%%BC.zip!/" default-directory)
                      (mapcar (lambda (root) (plist-get root :directory))
                              (rproject-roots (cons 'transient default-directory))))))))

(ert-deftest roots-follow-directory-local-values-from-wherever-they-come ()
  (roots-test--in '(("../a/f" "") ("../b/f" "") ("../c/f" "") ("../d/f" ""))
    (let ((dir-locals-directory-cache nil)
          (dir-locals-class-alist nil))
      (should-not (roots-test--roots))
      (pcase-dolist (`(,file ,dir) '(("../.dir-locals.el" "../a/") ("../.dir-locals.el" "../b/")
                                     (".dir-locals-2.el" "../c/") (nil "../d/")))
        (let ((variables `((nil (rproject-extra-roots ,dir)))))
          (if file
              (rxref-testing-write file (prin1-to-string variables))
            (dir-locals-set-class-variables 'roots-test variables)
            (dir-locals-set-directory-class default-directory 'roots-test)))
        (sleep-for 0.04)
        (should (equal (roots-test--directories) (list dir)))))))

(ert-deftest roots-that-an-option-gets-wrong-are-reported ()
  (roots-test--in nil
    (pcase-dolist (`(,value ,cause) '((("~/typo") "no directory or archive ~/typo")
                                      ((("a" :kind main)) "rproject-extra-roots is malformed")))
      (let ((rproject-extra-roots value))
        (should (string-search cause (rxref-testing-messages (should-not (roots-test--roots)))))))))

(ert-deftest roots-obey-the-longest-override ()
  (roots-test--in `(("Cargo.toml" ,(roots-test--needs "../d/a" "../d/b" "../d/c"))
                    ("../d/a/Cargo.toml" "") ("../d/b/Cargo.toml" "") ("../d/c/Cargo.toml" ""))
    (let ((rproject-root-overrides '(("../d/a" :kind sibling :read-only t)
                                     ("../d/b" :read-only nil) ("../d" :kind library))))
      (should (equal (mapcar #'butlast (roots-test--roots))
                     '(("../d/a/" sibling t) ("../d/b/" library nil) ("../d/c/" library t)))))))

(ert-deftest roots-of-a-mode-are-the-siblings-that-project-el-has ()
  (rxref-testing-in-project '(("lisp/f" ""))
    (emacs-lisp-mode)
    (let* ((load-path (cons (expand-file-name "lisp") load-path))
           (stock (project-try-vc default-directory))
           (expected (cl-remove-if-not #'file-directory-p (project-external-roots stock))))
      (should expected)
      (dolist (project (list stock (project-current)))
        (should (equal (sort (mapcar (lambda (root) (plist-get root :directory))
                                     (rproject-roots project (lambda (root)
                                                               (eq (plist-get root :kind) 'sibling))))
                             #'string<)
                       (sort (mapcar #'expand-file-name expected) #'string<)))))))

(ert-deftest roots-keep-the-spelling-of-a-linked-project ()
  (roots-test--in '(("venv/pyvenv.cfg" "") ("venv/lib/python3.11/site-packages/f" ""))
    (make-symbolic-link "p" "../link")
    (should (equal (roots-test--roots (expand-file-name "../link/"))
                   '(("venv/lib/python3.11/site-packages/" library t "venv/pyvenv.cfg"))))))

(ert-deftest roots-of-a-remote-project-are-those-of-project-el ()
  (cl-letf (((symbol-function 'file-remote-p) (lambda (name &rest _) (string-prefix-p "/far" name))))
    (should (equal (rproject-roots '(transient . "/far/p/"))
                   '((:directory "/far/p/" :kind main :read-only nil :source nil))))))

(provide 'roots-test)
;;; roots-test.el ends here
