;;; rxref-remote-install.el --- Get the companion program onto a host  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; `rxref--remote-program' finds the program on a remote host.  Failing
;; that, and with consent, it copies ours there or builds it there.
;;
;; An installed program's name ends in its SHA-256 digest.  It is checked
;; before it first runs, and again whenever it is newer than the empty
;; file that records the last check.

;;; Code:

(require 'cl-lib)
(require 'seq)
(require 'subr-x)
(require 'rxref-module)
(require 'rxref-remote-script)

(declare-function rxref--companion-version "ext:rxref-native")

(defvar rxref--deploy-answers nil
  "An alist from each host that was asked about to whether the user agreed.")

(defvar rxref--deploy-builds nil
  "An alist from hosts to the processes of builds whose result is not yet taken.")

;;;; The scripts

;; They have no indentation, since TRAMP limits the length of some commands.

(defconst rxref--deploy-prelude "\
case $XDG_DATA_HOME in /*) dir=$XDG_DATA_HOME/rxref;; *) dir=$HOME/.local/share/rxref;; esac
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$HOME/.local/bin
export RUSTUP_AUTO_INSTALL=0
version() { \"$1\" --version </dev/null 2>&1 | head -c 200 | head -n 1; }
digest() { { sha256sum || shasum -a 256 || openssl dgst -sha256 -r; } <\"$1\" 2>/dev/null |
cut -c 1-64; }
private() { [ -O \"$dir\" ] && ls -ldL \"$dir\" | grep -q '^d...--[-S]---'; }
"
  "What the scripts for finding and for installing share.")

(defconst rxref--deploy-find "\
line=$1 name=$2 release=$3
try() { [ -f \"$1\" ] && [ \"$(version \"$1\")\" = \"$line\" ] && say program \"$1\" && exit; }
set -f; IFS=:; set -- $PATH; unset IFS; set +f
for bin; do
case $bin in /*) try \"$bin/rxref-companion\"; try \"$bin/rxref-companion-$release\";; esac
done
if private; then
say ours
for file in \"$dir/$name\"-*; do
sum=${file##*-}
if [ ! -f \"$dir/checked-$sum\" ] || [ \"$file\" -nt \"$dir/checked-$sum\" ]; then
[ -f \"$file\" ] && [ \"$(digest \"$file\")\" = \"$sum\" ] || continue
touch \"$dir/checked-$sum\"
fi
try \"$file\"
done
elif [ -e \"$dir\" ]; then say shared
fi
[ -n \"$(digest /dev/null)\" ] || say lacks 'sha256sum, shasum or openssl'
have base64 || have openssl || say lacks 'base64 or openssl'
have gzip && say gzip
have cc && say cc
have cargo && say cargo \"$(cargo --version </dev/null 2>/dev/null | head -c 200)\"
say system \"$(uname -sm)\"
say directory \"$dir\"
"
  "The script that reports the `program', or else what the host has.")

(defconst rxref--deploy-install "\
lines=$1 line=$2 name=$3 sum=$4 unpack=$5 kind=$6
fail() { say \"$@\"; exit 1; }
umask 077
mkdir -p \"$dir\" && private && cd \"$dir\" && part=$(mktemp -d \"$dir/part.XXXXXX\") ||
fail unwritable \"$dir\"
trap 'kill $! 2>/dev/null; cd /; rm -rf \"$part\"' EXIT
trap 'exit 1' HUP INT PIPE TERM
find . -name 'part.*' -prune -mtime +0 -exec rm -rf {} +
cd \"$part\" && receive $lines | $unpack >sent
[ \"$(digest sent)\" = $sum ] || fail damaged
if [ $kind = sources ]; then
{ tar -xf sent && exec cargo install --locked --color never --path src/companion --root . \\
--target-dir target; } </dev/null >build.log 2>&1 &
wait $! && mv bin/rxref-companion sent || { mv build.log ..; fail unbuilt \"$dir/build.log\"; }
rm -f ../build.log
sum=$(digest sent)
fi
chmod 700 sent
said=$(version ./sent)
[ \"$said\" = \"$line\" ] || fail unfit \"$said\"
cd \"$dir\"
ls -td rxref-companion-* 2>/dev/null | tail -n +2 |
while read -r old; do rm -f \"$old\" \"checked-${old##*-}\"; done
mv -f \"$part/sent\" $name-$sum && touch checked-$sum || fail unwritable \"$dir\"
say program \"$dir/$name-$sum\"
"
  "The script that receives a program or its sources, and installs the `program'.
It leaves the newest of the others, which another Emacs may be using.")

;;;; Finding the program

(defun rxref--remote-program (policy &optional when-built)
  "Return the local name of a matching companion program on the current host.
Install it if need be, as POLICY allows, which is like `rxref-remote-install',
or signal a `user-error' that says what is needed.  A lost connection
is a `file-error' instead, after which another call may succeed.

Except in batch, a build goes on in the background, and the error says
so.  WHEN-BUILT is called with no arguments when it ends, however it ends."
  (let* ((host (file-remote-p default-directory))
         ;; In a project, its files could choose which Cargo runs.
         (default-directory (concat host "/"))
         (build (cdr (assoc host rxref--deploy-builds)))
         (building (process-live-p build))
         (found (rxref--script-run (concat rxref--deploy-prelude rxref--deploy-find)
                                   (rxref--companion-version) (rxref--deploy-name) rxref--version)))
    (unless building
      (setq rxref--deploy-builds (assoc-delete-all host rxref--deploy-builds)))
    (cond
     ((rxref--deploy-program found))
     (building (rxref--deploy-leave-building build when-built))
     ((and build (rxref--deploy-check (rxref--script-so-far build))))
     ((assq 'directory found) (rxref--deploy found policy when-built))
     ((file-remote-p host nil t)
      (user-error "A POSIX shell is needed on %s, and none answers" (rxref--deploy-host)))
     (t (rxref--deploy-result nil)))))

(defun rxref--deploy-name ()
  "Return how the name of a matching program that we install begins."
  (string-replace " " "-" (rxref--companion-version)))

(defun rxref--deploy-host ()
  "Return what messages call the current host."
  (string-remove-suffix ":" (string-remove-prefix "/" (file-remote-p default-directory))))

(defun rxref--deploy-program (report)
  "Return the program that REPORT names, if any."
  (let ((program (alist-get 'program report)))
    (and program (string-prefix-p "/" program) program)))

(defun rxref--deploy-check (report)
  "Signal the failure in REPORT, or else return nil."
  (let ((host (rxref--deploy-host)))
    (let-alist report
      (cond
       (.unwritable (user-error "The companion program cannot be installed on %s; make %s writable"
                                host (rxref--script-text .unwritable)))
       (.damaged (user-error "What was sent to %s has the wrong digest; check its disk space" host))
       (.unbuilt (user-error "The companion program does not build on %s; %s there says why"
                             host (rxref--script-text .unbuilt)))
       (.unfit (user-error "The program built on %s says \"%s\"; it must say \"%s\""
                           host (rxref--script-text .unfit) (rxref--companion-version)))))))

(defun rxref--deploy-result (report)
  "Return the program in REPORT, or signal why none was installed."
  (or (rxref--deploy-program report)
      (rxref--deploy-check report)
      (signal 'remote-file-error
              (list (format "The connection to %s was lost" (rxref--deploy-host))))))

;;;; Installing it

(defun rxref--deploy (found policy when-built)
  "Install the program on the host, of which FOUND is known, and return its name.
POLICY and WHEN-BUILT are as for `rxref--remote-program'."
  (let* ((host (rxref--deploy-host))
         (no-copy (rxref--deploy-why-no-copy found))
         (no-build (rxref--deploy-why-no-build found))
         (report nil))
    (let-alist found
      (cond
       (.lacks (user-error "Installing the companion program on %s needs %s there"
                           host (rxref--script-text .lacks)))
       (.shared (user-error "%s on %s is open to others; make it yours, with mode 700"
                            (rxref--script-text .directory) host))))
    (unless (and no-copy no-build)
      (rxref--deploy-get-consent found policy (not no-copy) (not no-build)))
    (unless no-copy
      (setq report (rxref--script-wait (rxref--deploy-start rxref--companion "program" found)))
      (when-let* ((said (alist-get 'unfit report)))
        (setq no-copy (format "ours does not run there (%s)" (rxref--script-text said)))))
    (cond
     ((not no-copy) (rxref--deploy-result report))
     (no-build (user-error "There is no companion program for %s: %s, and building it needs %s"
                           host no-copy no-build))
     (t (rxref--deploy-build found when-built)))))

(defun rxref--deploy-local (program &rest arguments)
  "Insert the bytes that the local PROGRAM prints for ARGUMENTS."
  (let ((default-directory rxref--directory)
        (coding-system-for-read 'binary))
    (unless (and (executable-find program)
                 (eql 0 (apply #'call-process program nil '(t nil) nil arguments)))
      (user-error "Installing the companion program needs a working %s on this machine" program))))

(defun rxref--deploy-why-no-copy (found)
  "Return why our program cannot run on the host, of which FOUND is known, or nil."
  (let ((there (alist-get 'system found ""))
        (here (with-temp-buffer
                (ignore-error user-error (rxref--deploy-local "uname" "-sm"))
                (string-trim (buffer-string)))))
    (cond
     ((not (and rxref--companion (file-exists-p rxref--companion))) "there is none here to copy")
     ((not (equal here there)) (format "ours is not for %s" (rxref--script-text there))))))

(defun rxref--deploy-why-no-build (found)
  "Return what a build lacks on the host, of which FOUND is known, or nil."
  (if-let* ((source (rxref--source-directory)))
      (let ((cargo (alist-get 'cargo found ""))
            (needed (rxref--oldest-rust source)))
        (cond
         ((not (and (string-match "\\`cargo \\([0-9]+\\.[0-9]+\\)" cargo)
                    (version<= needed (match-string 1 cargo))))
          (format "Rust %s or later there" needed))
         ((not (assq 'cc found)) "the C compiler cc there")))
    "the Rust sources of rxref on this machine"))

(defun rxref--deploy-get-consent (found policy copy build)
  "Signal an error unless we may install on the host, of which FOUND is known.
POLICY says whether to ask.  COPY and BUILD say which ways are open."
  (let ((host (rxref--deploy-host)))
    (unless (if (eq policy 'ask)
                (or (assq 'ours found)
                    (cdr (or (assoc host rxref--deploy-answers)
                             (car (push (cons host (rxref--deploy-ask found copy build))
                                        rxref--deploy-answers)))))
              policy)
      (user-error "There is no companion program on %s; put rxref-companion on its PATH, \
or %s" host (if policy "try again from M-x rxref-status" "set rxref-remote-install")))))

(defun rxref--deploy-forget-answer (host)
  "Have the user asked again about HOST, which is TRAMP's prefix."
  (let ((default-directory (concat host "/")))
    (setq rxref--deploy-answers (assoc-delete-all (rxref--deploy-host) rxref--deploy-answers))))

(defun rxref--deploy-ask (found copy build)
  "Ask whether to COPY or BUILD the program on the host, of which FOUND is known."
  (let* ((place (format "%s on %s" (rxref--script-text (alist-get 'directory found))
                        (rxref--deploy-host)))
         (question
          (if copy
              (format "Copy the companion program of rxref (%d MB) to %s%s? "
                      (ceiling (file-attribute-size (file-attributes
                                                     (file-truename rxref--companion)))
                               1000000)
                      place (if build ", or failing that build it there" ""))
            (format "Build the companion program of rxref (60 MB, 1 GB while building) in %s? "
                    place))))
    ;; In batch there may be no input to read.
    (ignore-errors (y-or-n-p question))))

(defun rxref--deploy-start (file kind found)
  "Send FILE to the host, of which FOUND is known, and return the process.
KIND is \"program\", or \"sources\" for a tar."
  (with-temp-buffer
    (set-buffer-multibyte nil)
    (insert-file-contents-literally file)
    (let ((digest (secure-hash 'sha256 (current-buffer)))
          (compress (and (assq 'gzip found) (executable-find "gzip"))))
      (when compress
        (erase-buffer)
        (rxref--deploy-local "gzip" "-1cf" file))
      (rxref--script-start (concat rxref--deploy-prelude rxref--deploy-install)
                           (rxref--companion-version) (rxref--deploy-name) digest
                           (if compress "gzip -d" "cat") kind))))

;;;; Building it

(defun rxref--deploy-pack (tar)
  "Write the sources to the file TAR."
  (let* ((source (rxref--source-directory))
         (files (let ((default-directory source))
                  (seq-filter #'file-exists-p
                              `("rxref-imenu.el" "lisp/rxref-imenu.el"
                                ,@(rxref--source-files source)))))
         ;; Otherwise the tar of macOS adds a file of attributes for each.
         (process-environment (cons "COPYFILE_DISABLE=1" process-environment)))
    (with-temp-buffer
      (apply #'rxref--deploy-local "tar" "-chf" tar "-C" source files))))

(defun rxref--deploy-build (found when-built)
  "Build the program on the host, of which FOUND is known, and return its name.
WHEN-BUILT is as for `rxref--remote-program'."
  (let* ((tar (make-temp-file "rxref-sources"))
         (process (unwind-protect
                      (progn (rxref--deploy-pack tar)
                             (rxref--deploy-start tar "sources" found))
                    (delete-file tar))))
    (if (or noninteractive (not (process-live-p process)))
        (rxref--deploy-result (rxref--script-wait process))
      (push (cons (file-remote-p default-directory) process) rxref--deploy-builds)
      (set-process-sentinel process (apply-partially #'rxref--deploy-sentinel default-directory))
      (rxref--deploy-leave-building process when-built))))

(defun rxref--deploy-leave-building (process when-built)
  "Signal that PROCESS is building, and have it call WHEN-BUILT at its end."
  (cond
   ((not when-built))
   ((process-live-p process) (cl-pushnew when-built (process-get process 'when-built)
                                         :test #'equal))
   ;; It has ended while the host was being asked.
   (t (run-at-time 0 nil when-built)))
  (user-error "The companion program is being built on %s, which takes a few minutes"
              (rxref--deploy-host)))

(defun rxref--deploy-sentinel (directory process _event)
  "Say how the build of PROCESS on the host of DIRECTORY went, if it has ended."
  (unless (process-live-p process)
    (condition-case error
        (let ((default-directory directory))
          (rxref--deploy-result (rxref--script-so-far process))
          (message "rxref: The companion program is built on %s" (rxref--deploy-host)))
      (error (message "rxref: %s" (error-message-string error))))
    (mapc #'funcall (process-get process 'when-built))))

(provide 'rxref-remote-install)
;;; rxref-remote-install.el ends here
