;;; emacs.el --- Prints what Emacs makes of the current buffer  -*- lexical-binding: t -*-

(require 'eglot)

(font-lock-ensure)
(dolist (text '("+" "Dog" "return"))
  (goto-char (point-min))
  (search-forward text)
  (princ (format "%s: %s\n" text (get-text-property (match-beginning 0) 'face))))

;; `eglot-ensure' waits for the end of a command, and a batch run has none.
(setq eglot-sync-connect t
      eglot-connect-timeout 120)
(run-hooks 'post-command-hook)
(with-timeout (120 (error "No diagnostic came"))
  (while (not (flymake-diagnostics))
    (flymake-start)
    (accept-process-output nil 0.2)))
(princ (format "diagnostic: %s\n"
               (replace-regexp-in-string
                "\\`moot[^:]*: " "" (flymake-diagnostic-text (car (flymake-diagnostics))))))

(erase-buffer)
(insert "int f() {\nif (1) {\nreturn 2;\n}\n}\n")
(indent-region (point-min) (point-max))
(princ (buffer-string))
