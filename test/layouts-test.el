;;; layouts-test.el --- Imports lead where the real tools go  -*- lexical-binding: t; -*-

;;; Commentary:

;; Node, Python, Cargo and the C compiler each say which file an import means.
;; The `layout-cases.txt' of each language have the rules one by one.

;;; Code:

(require 'rxref-testing)
(require 'rxref-status)

(defvar rxref-python-environment)

(defun layouts-test--file (file name)
  "Return the true name of the file to which the last NAME in FILE leads."
  (with-current-buffer (rxref--quietly (find-file-noselect file))
    (goto-char (point-max))
    (search-backward name)
    (let ((items (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref))))
      (should (= (length items) 1))
      (xref-location-group (xref-item-location (car items))))))

(defun layouts-test--agree (file name program &rest arguments)
  "Check that NAME in FILE is from the file that PROGRAM prints, given ARGUMENTS."
  (ert-info ((format "%s in %s" name file))
    (should (equal (file-truename (layouts-test--file file name))
                   (file-truename (string-trim (apply #'rxref-testing-run program arguments)))))))

(defun layouts-test--status (file)
  "Return the status as it is shown from FILE."
  (with-current-buffer (rxref--quietly (find-file-noselect file))
    (rxref-status)
    (buffer-string)))

(defun layouts-test--jar (jar class)
  "Write the archive JAR in Maven's repository, with the source of CLASS."
  (let ((file (expand-file-name jar "../home/.m2/repository/org/acme/")))
    (make-directory (file-name-directory file) t)
    (rxref-testing-run
     "python3" "-c" "import sys, zipfile; zipfile.ZipFile(sys.argv[1], 'w').writestr(*sys.argv[2:])"
     file (format "org/acme/%s.java" class) (format "package org.acme; public class %s {}" class))))

(defun layouts-test--dependency (artifact &optional version more)
  "Return a POM's element for ARTIFACT in VERSION, with MORE in it."
  (format "<dependency><groupId>org.acme</groupId><artifactId>%s</artifactId>%s%s</dependency>"
          artifact (if version (format "<version>%s</version>" version) "") (or more "")))

(ert-deftest layouts-test-node-chooses-the-same-export ()
  :tags '(local)
  (dolist (exports '("{\"import\": \"./a.js\", \"require\": \"./b.js\"}"
                     "{\"default\": \"./a.js\", \"require\": \"./b.js\"}"
                     "{\"browser\": \"./a.js\", \"node\": {\"require\": \"./c.js\", \"default\": \"./b.js\"}}"
                     "{\"worker\": \"./a.js\", \"require\": [\"./b.js\"], \"import\": \"./c.js\"}"))
    (rxref-testing-in-project
        `((".gitignore" "node_modules")
          ("node_modules/kit/package.json"
           ,(format "{\"exports\": {\"./*\": \"./none.js\", \"./x/*\": %s}}" exports))
          ,@(cl-loop for name in '("a" "b" "c")
                     collect (list (format "node_modules/kit/%s.js" name) "exports.go = () => 1;"))
          ("main.cjs" "console.log(require.resolve('kit/x/y')); require('kit/x/y').go();")
          ("main.mjs" "import { go } from 'kit/x/y';
console.log(new URL(import.meta.resolve('kit/x/y')).pathname); go();"))
      (dolist (file '("main.cjs" "main.mjs"))
        (layouts-test--agree file "go" "node" file)))))

(ert-deftest layouts-test-python-finds-the-same-module ()
  :tags '(local)
  (rxref-testing-in-project '(("pyproject.toml" "") ("../extra/space/b.py" "def run(): pass")
                              ("../extra/both.py" "def run(): pass") ("own.py" "def run(): pass"))
    (rxref-testing-run "python3" "-m" "venv" "--without-pip" "../lab")
    (let ((site (car (file-expand-wildcards "../lab/lib/*/site-packages")))
          (rxref-python-environment "../lab"))
      (dolist (file '("space/a.py" "both.py" "own.py" "pack.py" "pack/__init__.py" "shlex.py"))
        (rxref-testing-write (concat site "/" file) "def run(): pass\ndef quote(): pass"))
      (rxref-testing-write (concat site "/extra.pth") (expand-file-name "../extra"))
      (pcase-dolist (`(,module ,name) '(("space.a" "run") ("space.b" "run") ("both" "run")
                                        ("own" "run") ("pack" "run") ("shlex" "quote")))
        (let ((file (format "use_%s.py" (string-replace "." "_" module))))
          (rxref-testing-write file (format "import %1$s\nprint(%1$s.__file__)\n%1$s.%2$s" module name))
          (layouts-test--agree file name (expand-file-name "../lab/bin/python") "-B" file)))
      (should (string-search "/lab, since rxref-python-environment names it" (layouts-test--status "own.py")))
      (setq rxref-python-environment "/ssh:nowhere:/lab")
      (should (string-search "which is no environment" (layouts-test--status "own.py"))))))

(ert-deftest layouts-test-cargo-builds-the-same-crate ()
  :tags '(local)
  (let ((homes (cl-loop for (name dir) in '(("RUSTUP_HOME" "~/.rustup") ("CARGO_HOME" "~/.cargo"))
                        collect (concat name "=" (or (getenv name) (expand-file-name dir))))))
    (rxref-testing-in-project
        '(("Cargo.toml" "[package]\nname = \"app\"\nedition = \"2021\"\n[dependencies]\nrust-wire = \"1\"
[patch.crates-io]\nrust-wire = { path = \"fork\" }")
          ("fork/Cargo.toml" "[package]\nname = \"rust-wire\"\nversion = \"1.2.0\"\n[lib]\nname = \"wire\"\npath = \"top.rs\"")
          ("fork/top.rs" "pub fn send() {}")
          ("src/other.rs" "pub fn send() {}")
          ("src/main.rs" "fn main() { wire::send(); }"))
      (let* ((process-environment (append homes process-environment))
             (metadata (rxref-testing-run "cargo" "metadata" "--offline" "--format-version" "1")))
        (should (string-match "\"name\":\"wire\",\"src_path\":\"\\([^\"]*\\)\"" metadata))
        (let ((root (match-string 1 metadata)))
          (should (equal (layouts-test--file "src/main.rs" "send") root)))
        (should (string-search "Cargo.lock" (layouts-test--status "src/main.rs")))))))

(ert-deftest layouts-test-the-compiler-includes-the-same-header ()
  :tags '(local)
  (dolist (flags '("@flags.rsp -Ia" "-isystem a -Ib" "-Ia -iquote b" "-idirafter a -isystem b" "--sysroot=sdk"))
    (rxref-testing-in-project
        `(("flags.rsp" "-I b")
          ("src/main.c" ,(format "#include %s\nint a = LED;" (if (string-search "sysroot" flags) "<errno.h>" "\"errno.h\"")))
          ,@(cl-loop for dir in '("a" "b" "sdk/usr/include")
                     collect (list (concat dir "/errno.h") "#define LED 1")))
      (make-symbolic-link "p" "../link")
      (rxref-testing-write
       "compile_commands.json"
       (format "[{\"directory\": %S, \"file\": %S, \"command\": \"cc %s\"},
{\"directory\": \".\", \"file\": \"src/main.cc\", \"command\": \"cc -Ia\"}]"
               (expand-file-name "../link") (expand-file-name "../link/src/main.c") flags))
      (layouts-test--agree "src/main.c" "LED" "sh" "-c"
                           (format "cc -M %s src/main.c | grep -o '[^ ]*errno.h'" flags))
      (should (string-search "has an entry for this file" (layouts-test--status "src/main.c"))))))

(ert-deftest layouts-test-a-build-chooses-the-versions-of-its-jars ()
  :tags '(local)
  (dolist (build `((("pom.xml" ,(format "<project><artifactId>top</artifactId><properties><v>1</v></properties>
<dependencyManagement><dependencies>%s</dependencies></dependencyManagement></project>"
                                        (layouts-test--dependency "bom" "${v}" "<scope>import</scope>")))
                    ("core/pom.xml" ,(format "<project><parent><artifactId>top</artifactId></parent>
<dependencies>%s</dependencies></project>" (layouts-test--dependency "starter"))))
                   (("core/build.gradle" "api libs.starter")
                    ("gradle/libs.versions.toml" "[versions]\nv = \"1.4\"
[libraries]\nstarter = { module = \"org.acme:starter\", version.ref = \"v\" }"))
                   (("core/build.gradle" "api \"org.acme:starter:$v\"") ("gradle.properties" "v=1.4"))))
    (rxref-testing-in-project
        `(,@build
          ("core/src/app/Main.java" "package app; import org.acme.*; class Main { Starter a; Web b; }")
          ("../home/.m2/repository/org/acme/bom/1/bom-1.pom"
           ,(format "<project><dependencyManagement><dependencies>%s</dependencies></dependencyManagement></project>"
                    (layouts-test--dependency "starter" "1.4")))
          ("../home/.m2/repository/org/acme/starter/1.4/starter-1.4.pom"
           ,(format "<project><version>1.4</version><dependencies>%s</dependencies></project>"
                    (layouts-test--dependency "web" "${project.version}"))))
      (dolist (class '("Starter" "Web"))
        (dolist (version '("1.4" "3.0"))
          (layouts-test--jar (format "%1$s/%2$s/%1$s-%2$s-sources.jar" (downcase class) version) class)))
      (dolist (class '("Starter" "Web"))
        (should (string-search "-1.4-sources.jar!" (layouts-test--file "core/src/app/Main.java" class))))
      (should (string-search "web-1.4-sources.jar" (layouts-test--status "core/src/app/Main.java"))))))

(provide 'layouts-test)
;;; layouts-test.el ends here
