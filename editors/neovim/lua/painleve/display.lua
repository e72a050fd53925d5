-- Showing the server's results in the buffer.
local papers = require('painleve.papers')

local M = {}

local HANDLER = 'painleve/below'
local MARKS = vim.api.nvim_create_namespace('painleve.below')
local INDENT = '    '
local NARROWEST = 24
local COLOURS = { 'Error', 'Warn', 'Info', 'Hint' }
-- More solutions, subequations and first integrals than this in one block are counted, not listed.
local MOST_LISTED = 2

--- Break a message at spaces, since Neovim cuts a virtual line off at the window's edge.
---@param message string
---@param width integer
---@return string[]
local function wrap(message, width)
  local lines = {}
  for word in message:gmatch('[^ \n]+') do
    local longer = lines[1] and lines[#lines] .. ' ' .. word
    if longer and vim.api.nvim_strwidth(longer) <= width then
      lines[#lines] = longer
    else
      table.insert(lines, (lines[1] and '  ' or '· ') .. word)
    end
  end
  return lines
end

--- The last line of the paragraph. Whatever is shown below it cannot move a line that is being typed.
---@param buffer integer
---@param line integer from 0
local function paragraph_end(buffer, line)
  local typing = buffer == vim.api.nvim_get_current_buf() and vim.fn.mode() == 'i' and vim.fn.line('.') - 1
  while true do
    local following = vim.api.nvim_buf_get_lines(buffer, line + 1, line + 2, false)[1]
    if not following or following:find('^%s*equation%s') or not (following:find('%S') or typing == line + 1) then
      return line
    end
    line = line + 1
  end
end

---@param diagnostic vim.Diagnostic
local function is_exact(diagnostic)
  return vim.list_contains({ 'solution', 'subequation', 'integral' }, diagnostic.code)
end

---@param diagnostics vim.Diagnostic[]
---@param width integer
local function virtual_lines(diagnostics, width)
  local exact = #vim.tbl_filter(is_exact, diagnostics)
  if exact > MOST_LISTED then
    diagnostics = vim.iter(diagnostics):filter(function(d) return not is_exact(d) end):totable()
    local message = exact .. ' exact results: CTRL-W d lists them, gra inserts one'
    table.insert(diagnostics, { message = message, severity = vim.diagnostic.severity.INFO })
  end
  local lines = {}
  for _, diagnostic in ipairs(diagnostics) do
    for _, text in ipairs(wrap(diagnostic.message, width)) do
      table.insert(lines, { { INDENT .. text, 'DiagnosticVirtualLines' .. COLOURS[diagnostic.severity] } })
    end
  end
  return lines
end

vim.diagnostic.handlers[HANDLER] = {
  show = function(_, buffer, diagnostics)
    if not vim.api.nvim_buf_is_loaded(buffer) or papers.is_paper(buffer) then
      return
    end
    local window = vim.fn.getwininfo(vim.fn.bufwinid(buffer))[1] or { width = vim.o.columns, textoff = 0 }
    -- A sign column may be about to open.
    local width = math.max(window.width - window.textoff - #INDENT - 2, NARROWEST)
    local below = {}
    for _, diagnostic in ipairs(diagnostics) do
      local line = paragraph_end(buffer, diagnostic.lnum)
      below[line] = below[line] or {}
      table.insert(below[line], diagnostic)
    end
    for line, group in pairs(below) do
      vim.api.nvim_buf_set_extmark(buffer, MARKS, line, 0, { virt_lines = virtual_lines(group, width), strict = false })
    end
  end,
  hide = function(_, buffer)
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_clear_namespace(buffer, MARKS, 0, -1)
    end
  end,
}

--- A paper has none of ours, and those of other servers are not ours to turn on.
---@param buffer integer
function M.lenses(buffer)
  if papers.is_paper(buffer) then
    return
  elseif vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
end

--- Out of the box Neovim hides messages and hints, and those are this server's results.
---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  local namespace = vim.lsp.diagnostic.get_namespace(client.id, false)
  local chosen = vim.diagnostic.config() or {}
  local options = { update_in_insert = true }
  if vim.tbl_get(client.settings, 'painleve', 'detail') == 'summary' then
    -- What is no fault comes as a hint, and is not marked.
    local faults = { severity = { min = vim.diagnostic.severity.INFO } }
    options.underline = chosen.underline == true and faults or nil
    options.signs = chosen.signs == true and faults or nil
  end
  if not (chosen.virtual_text or chosen.virtual_lines) then
    options[HANDLER] = true
    vim.api.nvim_create_autocmd('WinResized', {
      group = vim.api.nvim_create_augroup('painleve.wrap.' .. client.id, {}),
      callback = function()
        vim.diagnostic.show(namespace)
      end,
    })
  end
  vim.diagnostic.config(options, namespace)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  -- The sign column would else open and close with the faults, and move the text.
  for _, window in ipairs(papers.is_paper(buffer) and {} or vim.fn.win_findbuf(buffer)) do
    if vim.wo[window].signcolumn == 'auto' then
      vim.wo[window][0].signcolumn = 'yes'
    end
  end
end

return M
