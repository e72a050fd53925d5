-- Showing the server's results in the buffer.
local M = {}

-- In columns: the line that leads to a message, plus a sign column that may be about to open.
local MARGIN = 8
local NARROWEST = 24
-- More solutions, subequations and first integrals than this on one line are counted, not listed.
local MOST_LISTED = 2

--- Break a message at spaces, since Neovim cuts a virtual line off at the window's edge.
---@param message string
---@param diagnostic vim.Diagnostic
---@return string
local function wrap(message, diagnostic)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(diagnostic.bufnr))[1] or { width = vim.o.columns, textoff = 0 }
  local width = math.max(window.width - window.textoff - diagnostic.col - MARGIN, NARROWEST)
  local lines = {}
  for word in message:gmatch('[^ ]+') do
    local longer = lines[1] and lines[#lines] .. ' ' .. word
    if longer and vim.api.nvim_strwidth(longer) <= width then
      lines[#lines] = longer
    else
      table.insert(lines, word)
    end
  end
  return table.concat(lines, '\n')
end

---@param diagnostic vim.Diagnostic
local function is_exact(diagnostic)
  return vim.list_contains({ 'solution', 'subequation', 'integral' }, diagnostic.code)
end

--- The text below a line. Of many exact results the first stands for all, and the others get none.
---@param diagnostic vim.Diagnostic
---@return string?
local function format(diagnostic)
  local here = { namespace = diagnostic.namespace, lnum = diagnostic.lnum }
  local exact = vim.tbl_filter(is_exact, vim.diagnostic.get(diagnostic.bufnr, here))
  if not is_exact(diagnostic) or #exact <= MOST_LISTED then
    return wrap(diagnostic.message, diagnostic)
  elseif diagnostic.message == exact[1].message then
    return wrap(#exact .. ' exact results: CTRL-W d lists them, gra inserts one', diagnostic)
  end
end

--- Out of the box Neovim hides messages, hints and lenses, and those are this server's results.
---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  local namespace = vim.lsp.diagnostic.get_namespace(client.id, false)
  local chosen = vim.diagnostic.config() or {}
  local options = { update_in_insert = true }
  if not (chosen.virtual_text or chosen.virtual_lines) then
    options.virtual_lines = { format = format }
    vim.api.nvim_create_autocmd('WinResized', {
      group = vim.api.nvim_create_augroup('painleve.wrap.' .. client.id, {}),
      callback = function()
        vim.diagnostic.show(namespace)
      end,
    })
  end
  vim.diagnostic.config(options, namespace)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
end

return M
