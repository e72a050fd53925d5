-- What happens in a buffer once the server is attached to it.
local display = require('painleve.display')
local report = require('painleve.report')
local server = require('painleve.server')

local M = {}

---@return integer # from 0
local function cursor_line()
  return vim.api.nvim_win_get_cursor(0)[1] - 1
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if vim.g.painleve_display ~= false and vim.g.painleve_display ~= 0 then
    display.enable(client, buffer)
  end
  vim.lsp.codelens.refresh({ bufnr = buffer })

  local group = vim.api.nvim_create_augroup('painleve.buffer.' .. buffer, {})
  local last_line
  vim.api.nvim_create_autocmd({ 'BufEnter', 'CursorMoved', 'CursorMovedI' }, {
    group = group,
    buffer = buffer,
    callback = function(event)
      local line, attached = cursor_line(), server.client(buffer)
      if attached and (line ~= last_line or event.event == 'BufEnter') then
        last_line = line
        attached:notify('painleve/cursor', server.at(buffer, line))
        report.follow(buffer, line)
      end
    end,
  })
end

--- The client of the current buffer. Where there is none, the user is told.
---@return vim.lsp.Client?
local function require_client()
  local client = server.client(0)
  if not client then
    vim.notify('No Painlevé server is attached to this buffer (:checkhealth painleve).', vim.log.levels.WARN)
  end
  return client
end

---@param format string
function M.report(format)
  if not report.FILETYPES[format] then
    vim.notify('The report comes as text, markdown or latex.', vim.log.levels.ERROR)
  elseif require_client() then
    report.open(vim.api.nvim_get_current_buf(), cursor_line(), format)
  end
end

--- Run one of the server's commands on the block under the cursor.
---@param command string
function M.execute(command)
  local client = require_client()
  if client then
    client:exec_cmd({ title = command, command = command, arguments = { vim.uri_from_bufnr(0), cursor_line() } })
  end
end

return M
