;;; rxref-eglot.el --- Native transport and locations under Eglot  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Eglot stays the client, and a session keeps its class.  Its process
;; is linked to the module, and replies with locations become xref items
;; without ever being Lisp values.

;;; Code:

(require 'cl-lib)
(require 'rproject-files)
(require 'rxref-advice)
(require 'rxref-jsonrpc)
(require 'rxref-jsonrpc-link)
(require 'rxref-jsonrpc-private)
(require 'rxref-module)
(require 'rxref-search)
(require 'rxref-text)

(declare-function eglot-current-server "ext:eglot")
(declare-function rxref--parse-locations "ext:rxref-native")
(declare-function rxref--resolve-locations "ext:rxref-native")
(declare-function rxref--rpc-obstacle "ext:rxref-native")
(declare-function rxref--rpc-owns-pipes-p "ext:rxref-native")
(defvar eglot-xref-lessp-function)

(defcustom rxref-eglot-native t
  "Non-nil means that new Eglot sessions use the native transport.
This holds while `rxref-mode' is on.  A running session keeps the
transport that it has, until `eglot-reconnect'."
  :type 'boolean
  :group 'rxref)

(defconst rxref-eglot--location-methods
  '(:textDocument/references :textDocument/definition :textDocument/declaration
    :textDocument/implementation :textDocument/typeDefinition)
  "The requests whose result is locations.")

;;;; Sessions

(defun rxref-eglot--set-up ()
  "Add or remove Eglot's advice, according to `rxref-mode'."
  (let* ((on (and (bound-and-true-p rxref-mode) (featurep 'eglot)))
         (misfit (and on (rxref-eglot--misfit))))
    (when (and misfit rxref-eglot-native)
      (message "rxref: Eglot stays stock, since %s" misfit))
    (rxref--set-advice (rxref-eglot--advice #'rxref-eglot--xrefs #'rxref-eglot--show-commands
                                            #'rxref-eglot--foreign-uri)
                       (and on (not misfit))))
  (rxref-eglot--follow-projects))

(defun rxref-eglot--follow-projects ()
  "Keep running sessions with their projects as `rproject-mode' retypes those.
Eglot would otherwise not find them for the next file, or on reconnecting."
  (unless (rxref-eglot--misfit)
    (mapc #'rxref-eglot--refile (cl-remove-if #'rxref-eglot--remote-p (rxref-eglot--servers)))))

(add-hook 'rproject-mode-hook #'rxref-eglot--follow-projects)

(defun rxref-eglot--obstacle ()
  "Return a phrase for why a new session would be stock, or nil."
  (cond ((not (bound-and-true-p rxref-mode)) "rxref-mode is off")
        ((not rxref-eglot-native) "rxref-eglot-native is nil")
        ((bound-and-true-p eglot-booster-mode) "eglot-booster-mode is on, which sends no JSON")
        ((and (featurep 'eglot) (rxref-eglot--misfit)))
        ((not (rxref--module-p)) "the module is not loaded")
        ((rxref--rpc-obstacle))))

;; Not on Eglot's own class, which need not exist when this file is compiled or loaded.
(cl-defmethod initialize-instance :extra "rxref" :around
  ((server jsonrpc-process-connection) &optional slots)
  "Link SERVER, made of SLOTS, to the module if it is a new session of Eglot."
  (if (and (featurep 'eglot)
           (object-of-class-p server 'eglot-lsp-server)
           (not (rxref-eglot--obstacle)))
      (rxref-jsonrpc--initialize server (plist-get slots :name) t (lambda () (cl-call-next-method)))
    (cl-call-next-method)))

(defun rxref-eglot--transport (server)
  "Return a phrase for the transport of SERVER."
  (let ((link (rxref-jsonrpc--link server)))
    (cond ((not link) "stock")
          ((rxref-jsonrpc--link-pid link)
           (format "native pipes, process %d" (rxref-jsonrpc--link-pid link)))
          (t (format "native framing of Emacs's %s"
                     (if (eq (jsonrpc-process-type server) 'network) "connection" "pipes"))))))

(defun rxref-eglot--status ()
  "Return a short text on the transport of new and running sessions."
  (let ((obstacle (rxref-eglot--obstacle)))
    (mapconcat #'identity
               (cons (concat "new sessions: "
                             (cond (obstacle (concat "stock, since " obstacle))
                                   ((rxref--rpc-owns-pipes-p) "native pipes")
                                   (t "native framing of Emacs's pipes, in this portable build")))
                     (mapcar (lambda (server)
                               (concat (jsonrpc-name server) ": " (rxref-eglot--transport server)))
                             (rxref-eglot--servers)))
               "; ")))

(defun rxref-eglot--show-commands (entries)
  "Return ENTRIES of `eglot-list-connections', with our servers' commands.
Eglot takes a process that has no command for a network connection."
  (dolist (entry entries entries)
    (pcase entry
      (`(,(and server (pred eieio-object-p)) ,(and cells (pred vectorp)))
       (when-let* ((link (rxref-jsonrpc--link server))
                   ((rxref-jsonrpc--link-pid link))
                   (column (cl-position "network" cells :test #'equal :from-end t)))
         (aset cells column (string-join (rxref-jsonrpc--link-command link) " ")))))))

;;;; Locations

(defun rxref-eglot--xrefs (original &rest arguments)
  "Return the xref items that ORIGINAL would for ARGUMENTS.
ORIGINAL still makes the request, but sees an empty reply."
  (let* ((server (eglot-current-server))
         (link (and server (rxref-jsonrpc--link server)))
         (locations nil)
         (items (if (and link (rxref-eglot--unit-bits) (rxref-eglot--plain-uris-p server))
                    (rxref-jsonrpc--claiming
                     link rxref-eglot--location-methods
                     (lambda (json) (setq locations (rxref--parse-locations json)))
                     (lambda () (apply original arguments)))
                  (apply original arguments))))
    (cond ((not locations) items)
          ((eq eglot-xref-lessp-function #'ignore) (rxref-eglot--items server locations))
          (t (sort (rxref-eglot--items server locations) eglot-xref-lessp-function)))))

(defun rxref-eglot--plain-uris-p (server)
  "Return non-nil if the URIs of SERVER can be taken for local file names.
They cannot on a remote host, nor where advice maps a container's names."
  (let ((plain (not (rxref-eglot--remote-p server))))
    (advice-mapc (lambda (function _properties)
                   (unless (eq function #'rxref-eglot--foreign-uri)
                     (setq plain nil)))
                 (rxref-eglot--uri-function))
    plain))

(defun rxref-eglot--items (server locations)
  "Return the xref items for the native LOCATIONS from SERVER."
  (let ((settings (list :encoding (rxref-eglot--unit-bits)
                        :modes (rxref--modes)
                        :max-file-size rxref-max-file-size
                        :outdated (cl-loop for buffer in (buffer-list)
                                           when (with-current-buffer buffer
                                                  (rxref-eglot--outdated-name))
                                           collect it)))
        (name (symbol-name (symbol-at-point))))
    (rxref--with-gc-deferred
      (rxref-eglot--with-stock-items
       (lambda (make-item)
         (cl-flet ((other (uri range file)
                     (let ((item (funcall make-item name uri range)))
                       ;; Eglot leaves the name undecoded.
                       (when file
                         (setf (xref-file-location-file (xref-item-location item)) file))
                       (list item))))
           (rxref-eglot--adopt
            (apply #'nconc (rxref--resolve-locations locations settings #'other)) server)))))))

(defun rxref-eglot--adopt (items server)
  "Name the files of the xref ITEMS as Eglot would, and tie them to SERVER.
Return ITEMS."
  (pcase-let ((`(,true . ,given) (rxref-eglot--respelling server))
              (last nil)
              (name nil))
    (dolist (item items items)
      (let* ((location (xref-item-location item))
             (file (xref-file-location-file location)))
        (unless (eq file last)
          (setq last file
                name (if (and true (string-prefix-p true file))
                         (concat given (substring file (length true)))
                       file))
          (rxref-eglot--extend-to name server))
        (unless (eq name file)
          (setf (xref-file-location-file location) name))))))

(defun rxref-eglot--outdated-name ()
  "Return the true name of the current buffer's local file, if the two differ.
The server knows the buffer's text, even where the file has changed since."
  (let ((name (rxref--buffer-name nil)))
    (and name (or (rxref--differs-p) (not (verify-visited-file-modtime))) name)))

(defun rxref-eglot--foreign-uri (name &rest _)
  "Return NAME if it is a URI, but not that of a file."
  (let ((case-fold-search t))
    ;; One letter is a drive.
    (and rxref-eglot-native
         (stringp name)
         (string-match-p "\\`[a-z][-+.a-z0-9]+:" name)
         (not (string-prefix-p "file:" name t))
         name)))

(provide 'rxref-eglot)
;;; rxref-eglot.el ends here
