;;; moot-ts-mode.el --- Edit MOOT with tree-sitter  -*- lexical-binding: t -*-

;; Package-Requires: ((emacs "29.1"))
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Emacs names faces in its queries, so it cannot share those of other editors.

;;; Code:

(require 'treesit)

(defvar eglot-server-programs)

(defvar moot-ts-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (sign (string-to-list "+-=%<>&|"))
      (modify-syntax-entry sign "." table))
    (modify-syntax-entry ?' "\"" table)
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23" table)
    (modify-syntax-entry ?\n "> b" table)
    table))

(defvar moot-ts-mode--highlights
  '((comment) @font-lock-comment-face
    [(string_literal) (char_literal)] @font-lock-string-face
    [(preproc_include) (preproc_def) (preproc_call)] @font-lock-preprocessor-face
    (check_directive ["<" "check" "not" "subsumed" "by" ">"] @font-lock-preprocessor-face)
    (normalize_directive ["<" "normalize" "to" ">"] @font-lock-preprocessor-face)
    (subsumption_expression ["not" "subsumed" "by"] @font-lock-builtin-face)
    (capture_list ["[" "]"] @font-lock-builtin-face)
    (value_declaration "parametervalue" @font-lock-keyword-face name: (identifier) @font-lock-type-face)
    (dynamic_declaration kind: _ @font-lock-keyword-face)
    (if_statement "constexpr" @font-lock-keyword-face)
    (strengthened_type "+" @font-lock-builtin-face)
    (weakening_expression ["[" "^" "]"] @font-lock-builtin-face)
    (template_argument_list ["<" ">"] @font-lock-builtin-face)
    [(type_identifier) (primitive_type) (auto)] @font-lock-type-face
    (function_declarator declarator: (identifier) @font-lock-function-name-face)
    [(number_literal) (true) (false) (null)] @font-lock-constant-face
    [(storage_class_specifier) (type_qualifier) (owned_specifier)] @font-lock-keyword-face
    (_ owning: _ @font-lock-keyword-face)
    ["struct" "union" "enum" "typedef" "protocoltype" "parametertype" "distinct" "operator"
     "if" "else" "switch" "case" "default" "while" "do" "for" "break" "continue" "goto"
     "return" "defer" "sizeof" "typeof" "static_assert" "using" "class" "mutable" "fields"]
    @font-lock-keyword-face))

;;;###autoload
(define-derived-mode moot-ts-mode prog-mode "MOOT"
  "Major mode for MOOT."
  (setq-local comment-start "// ")
  (when (treesit-ready-p 'moot)
    (treesit-parser-create 'moot)
    (setq-local treesit-font-lock-feature-list '((all)))
    (setq-local treesit-font-lock-settings
                (treesit-font-lock-rules :language 'moot :feature 'all moot-ts-mode--highlights))
    (setq-local treesit-simple-indent-rules
                '((moot ((parent-is "translation_unit") column-0 0)
                        ((node-is "}") standalone-parent 0)
                        ((node-is "else") standalone-parent 0)
                        (catch-all standalone-parent 2))))
    (treesit-major-mode-setup)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.moot\\'" . moot-ts-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(moot-ts-mode "moot" "lsp")))

(provide 'moot-ts-mode)

;;; moot-ts-mode.el ends here
