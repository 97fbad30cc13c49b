-- Prints what Neovim makes of the open file, and quits.

local function say(...) io.stdout:write(string.format(...), '\n') end

local buffer = vim.api.nvim_get_current_buf()
say('highlighting: %s', vim.treesitter.highlighter.active[buffer] ~= nil)

local query = vim.treesitter.query.get or vim.treesitter.query.get_query
for _, name in ipairs({ 'locals', 'tags', 'folds', 'indents' }) do assert(query('moot', name), name) end
local highlights, last = query('moot', 'highlights'), nil
for id, node in highlights:iter_captures(vim.treesitter.get_parser(buffer):parse()[1]:root(), buffer, 1, 2) do
  if node:type() == '+' then last = highlights.captures[id] end
end
say('+: %s', last)

vim.wait(60000, function() return #vim.diagnostic.get(buffer) > 0 end)
for _, it in ipairs(vim.diagnostic.get(buffer)) do say('diagnostic: %d:%d %s', it.lnum, it.col, it.message) end

local function ask(method, parameters)
  parameters.textDocument = { uri = vim.uri_from_bufnr(buffer) }
  return select(2, next(vim.lsp.buf_request_sync(buffer, method, parameters, 60000))).result[1]
end
local start = ask('textDocument/definition', { position = { line = 2, character = 36 } }).range.start
say('definition: %d:%d', start.line, start.character)
local hint = ask('textDocument/inlayHint', { range = { start = start, ['end'] = { line = 2, character = 0 } } })
say('hint: %d:%d%s', hint.position.line, hint.position.character, hint.label)

vim.cmd('quitall!')
