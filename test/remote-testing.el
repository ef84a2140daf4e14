;;; remote-testing.el --- Hosts behind a real SSH server  -*- lexical-binding: t; -*-

;;; Commentary:

;; `remote-testing-host' makes a host that TRAMP can reach.  Every host is
;; this machine and this user, behind one sshd on loopback.  Keys,
;; configuration and homes are in a temporary directory, which goes with
;; the server when Emacs exits.  Its `ssh' reaches no other host.
;;
;; An ordinary user's sshd must give its terminals to the group `tty'.  Where
;; /dev/pts is mounted without gid=, that user has to be in the group.
;;
;; TRAMP gives a remote process whatever `process-environment' has beyond
;; its top-level value.  A HOME that is bound around a call, as by
;; `rxref-testing-in-directory', therefore hides the host's own.

;;; Code:

(require 'cl-lib)
(require 'files-x)
(require 'subr-x)

(defvar tramp-persistency-file-name)
(setq tramp-persistency-file-name nil)

;; TRAMP makes a directory in the user's cache as it loads, if there is a cache.
(let ((process-environment (cons "XDG_CACHE_HOME=/nonexistent" process-environment)))
  (require 'tramp))

(defvar tramp-compat-temporary-file-directory)
(defvar tramp-remote-path)
(declare-function tramp-cleanup-all-connections "tramp-cmds")

(defconst remote-testing--link
  (expand-file-name "slow_link.py" (file-name-directory (macroexp-file-name)))
  "The script that carries each connection.")

(defconst remote-testing--scratch temporary-file-directory
  "Where the server's directory is made, whatever a test has bound.")

(defvar remote-testing--directory nil
  "The directory of the server, once it runs.")

(defvar remote-testing--ports nil
  "The server's ports: one without a banner, and one with.")

(defvar remote-testing--python nil
  "The file of Python itself, which starts sooner than a version manager's wrapper.")

(defvar remote-testing--homes nil
  "An alist from the prefix of each host to its home.")

;;;; Hosts

(cl-defun remote-testing-host (&key (delay 0) banner path home shell)
  "Return the TRAMP prefix of a new host, such as \"/ssh:rxref-test-1:\".
DELAY is its round trip in milliseconds.  With BANNER, the server and
the shell both print text at login.  PATH is a list of directories that
come first on its path.  HOME is its home, by default a new directory.
SHELL, by default sh, runs the commands that ssh is given."
  (let* ((default-directory (remote-testing--server))
         (name (format "rxref-test-%d" (1+ (length remote-testing--homes))))
         (prefix (format "/ssh:%s:" name))
         (home (directory-file-name (expand-file-name (or home (concat name "/home")))))
         (links (expand-file-name (concat name "/links"))))
    (make-directory home t)
    (make-directory links t)
    (remote-testing--write
     (concat name "/profile")
     (concat "export HOME=" (shell-quote-argument home))
     (concat "export PATH=" (mapconcat #'shell-quote-argument `(,@path "/usr/bin" "/bin") ":"))
     (concat "login=" shell)
     (if banner "echo 'You have mail.'; printf '(\\377\\n'; echo 'Disk quota is low' >&2" ""))
    ;; With no HostName, hosts do not share a control master, and so a delay.
    (remote-testing--write
     (concat name "/ssh_config")
     (concat "Host " name)
     (concat "SetEnv RXREF_TEST_HOST=" name)
     (format "ProxyCommand %s -IS %s %d %s %s"
             (shell-quote-argument remote-testing--python)
             (shell-quote-argument remote-testing--link)
             (nth (if banner 1 0) remote-testing--ports) delay (shell-quote-argument links)))
    (when path
      (let ((profile (intern name)))
        (connection-local-set-profile-variables
         profile `((tramp-remote-path ,@path ,@(default-value 'tramp-remote-path))))
        (connection-local-set-profiles `(:application tramp :machine ,name) profile)))
    (push (cons prefix (file-name-as-directory home)) remote-testing--homes)
    prefix))

(defun remote-testing-home (prefix)
  "Return the home of the host PREFIX, as a local directory name."
  (cdr (assoc prefix remote-testing--homes)))

(defun remote-testing-drop (prefix)
  "Cut every connection to the host PREFIX, with no word to either end.
Return how many there were.  The host accepts new ones."
  (let* ((default-directory remote-testing--directory)
         (links (expand-file-name (concat (file-remote-p prefix 'host) "/links"))))
    (cl-loop for file in (directory-files links t "\\`[0-9]+\\'")
             for id = (string-to-number (file-name-nondirectory file))
             do (delete-file file)
             ;; The number of a link that has ended may be another process's by now.
             count (and (string-suffix-p links (alist-get 'args (process-attributes id) ""))
                        (eql 0 (signal-process id 'kill))))))

;;;; The server

(defun remote-testing--write (file &rest lines)
  "Write LINES to FILE."
  (let ((coding-system-for-write 'utf-8-unix))
    (write-region (concat (string-join lines "\n") "\n") nil file nil 'silent)))

(defun remote-testing--program (name)
  "Return the file of the program NAME."
  (let ((exec-path (append exec-path '("/usr/sbin"))))
    (or (executable-find name)
        (error "There is no %s; run scripts/need-for-remote" name))))

(defun remote-testing--server ()
  "Return the directory of the server, starting it if need be."
  (unless remote-testing--directory
    (let ((default-directory
           (file-name-as-directory
            (file-truename (make-temp-file (expand-file-name "rxref-ssh" remote-testing--scratch)
                                           t)))))
      (setq remote-testing--python
            (car (process-lines (remote-testing--program "python3")
                                "-c" "import sys; print(sys.executable)")))
      (dolist (key '("host_key" "user_key"))
        (call-process (remote-testing--program "ssh-keygen") nil nil nil
                      "-qt" "ed25519" "-N" "" "-f" key))
      (remote-testing--start-server)
      (remote-testing--set-up-client)
      (setq remote-testing--directory default-directory)))
  remote-testing--directory)

(defun remote-testing--free-ports ()
  "Return two loopback ports that nothing listens on."
  (mapcar (lambda (listener)
            (prog1 (process-contact listener :service)
              (delete-process listener)))
          (cl-loop repeat 2 collect (make-network-process :name "port" :server t :service t
                                                          :host "127.0.0.1" :family 'ipv4))))

(defun remote-testing--configure-server ()
  "Write the server's configuration in `default-directory'."
  (setq remote-testing--ports (remote-testing--free-ports))
  (remote-testing--write "banner" "***" "*** For authorized use only" "***")
  (remote-testing--write "login"
                         ". \"$HOME/$RXREF_TEST_HOST/profile\" && cd || exit"
                         "[ -z \"$SSH_ORIGINAL_COMMAND\" ] || exec ${login:-sh} -c \"$SSH_ORIGINAL_COMMAND\""
                         "exec sh -i")
  (remote-testing--write
   "sshd_config"
   (format "ListenAddress 127.0.0.1:%d" (car remote-testing--ports))
   (format "ListenAddress 127.0.0.1:%d" (cadr remote-testing--ports))
   (format "HostKey %S" (expand-file-name "host_key"))
   (format "AuthorizedKeysFile %S" (expand-file-name "user_key.pub"))
   "AuthenticationMethods publickey" "StrictModes no" "PidFile none" "DisableForwarding yes"
   "PermitUserRC no" "PrintMotd no" "PrintLastLog no" "AcceptEnv RXREF_TEST_HOST"
   ;; The user's own shell runs the command, and looks for its start-up files in HOME.
   (format "SetEnv %S" (concat "HOME=" default-directory))
   "ForceCommand exec sh \"$HOME/login\""
   (format "Match LocalPort %d" (cadr remote-testing--ports))
   (format "Banner %S" (expand-file-name "banner"))))

(defun remote-testing--start-server ()
  "Start sshd in `default-directory', and wait until it listens."
  (remote-testing--configure-server)
  ;; Root's sshd insists on this empty directory, which only its service makes.
  (when (and (zerop (user-uid)) (file-directory-p "/run"))
    (with-file-modes #o755 (make-directory "/run/sshd" t)))
  ;; The shell's input closes however Emacs ends.
  (let ((guard (make-process
                :name "sshd" :noquery t :connection-type 'pipe :sentinel #'ignore
                :command `("sh" "-c" "trap '' HUP PIPE
\"$1\" -D -f \"$2/sshd_config\" -E \"$2/log\" & read -r _; kill $!; rm -rf \"$2\""
                           "sh" ,(remote-testing--program "sshd") ,default-directory)))
        (deadline (+ (float-time) 20)))
    (add-hook 'kill-emacs-hook (apply-partially #'remote-testing--stop guard) 90)
    (with-temp-buffer
      (while (< (how-many "^Server listening" (point-min)) 2)
        (when (> (float-time) deadline)
          (error "The SSH server does not start: %s" (buffer-string)))
        (sleep-for 0.02)
        (ignore-error file-missing (insert-file-contents "log" nil nil nil t))))))

(defun remote-testing--stop (guard)
  "End all connections, and the server that the process GUARD watches over."
  (let ((inhibit-message t))
    (tramp-cleanup-all-connections))
  (when (process-live-p guard)
    (process-send-eof guard)
    (while (accept-process-output guard 5))))

;;;; The client

(defun remote-testing--set-up-client ()
  "Have `ssh' use the keys and hosts in `default-directory', and no others."
  (remote-testing--write
   "known_hosts"
   (with-temp-buffer
     (insert-file-contents "host_key.pub")
     (concat "* " (buffer-string))))
  (remote-testing--write
   "ssh_config"
   (format "Include %S" (expand-file-name "*/ssh_config"))
   "Host *" "ProxyCommand false" "BatchMode yes" "IdentitiesOnly yes" "IdentityAgent none"
   "KexAlgorithms curve25519-sha256" "UpdateHostKeys no" "GlobalKnownHostsFile none"
   (format "IdentityFile %S" (expand-file-name "user_key"))
   (format "UserKnownHostsFile %S" (expand-file-name "known_hosts")))
  (make-directory "bin")
  (remote-testing--write "bin/ssh" "#!/bin/sh"
                         (format "exec %s -F %s \"$@\""
                                 (shell-quote-argument (remote-testing--program "ssh"))
                                 (shell-quote-argument (expand-file-name "ssh_config"))))
  (set-file-modes "bin/ssh" #o755)
  ;; Control sockets go here, rather than to the user's cache.
  (setq tramp-compat-temporary-file-directory default-directory)
  (let* ((bin (expand-file-name "bin"))
         (path (concat "PATH=" bin path-separator (getenv "PATH"))))
    (remote-testing--push path 'process-environment)
    (remote-testing--push bin 'exec-path)))

(defun remote-testing--push (element variable)
  "Put ELEMENT first in VARIABLE, both now and after any binding of it has ended."
  (set-default-toplevel-value variable (cons element (default-toplevel-value variable)))
  (unless (eq element (car (symbol-value variable)))
    (set variable (cons element (symbol-value variable)))))

(provide 'remote-testing)
;;; remote-testing.el ends here
