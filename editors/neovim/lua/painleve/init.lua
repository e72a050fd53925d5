-- What happens in a buffer once the server is attached to it.
local display = require('painleve.display')
local picker = require('painleve.picker')
local report = require('painleve.report')
local server = require('painleve.server')

local M = {}

--- Where the report has what a command finds.
local TOPICS = { ['painleve.solve'] = 'solutions', ['painleve.truncate'] = 'truncation' }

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
  display.lenses(buffer)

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

--- The block under the cursor, or the report's if the cursor is there. Without a server the user is told.
---@return integer? buffer
---@return integer line
local function current_block()
  local buffer, line = report.current()
  buffer, line = buffer or vim.api.nvim_get_current_buf(), line or cursor_line()
  if not server.client(buffer) then
    vim.notify('No Painlevé server is attached to this buffer (:checkhealth painleve).', vim.log.levels.WARN)
    return nil, line
  end
  return buffer, line
end

---@param format string
function M.report(format)
  if not report.FILETYPES[format] then
    return vim.notify('The report comes as text, markdown or latex.', vim.log.levels.ERROR)
  end
  local buffer, line = current_block()
  if buffer then
    report.open(buffer, line, format)
  end
end

function M.pick()
  local buffer, line = current_block()
  if buffer then
    picker.open(buffer, line, 'all')
  end
end

--- Run one of the server's commands, and show in the report what it has found.
---@param command lsp.Command
function M.run(command)
  local buffer, line = vim.uri_to_bufnr(command.arguments[1]), command.arguments[2]
  server.execute(buffer, line, command.command, nil, function()
    if TOPICS[command.command] then
      report.open(buffer, line, 'text', TOPICS[command.command])
    end
  end)
end

--- The same for the block under the cursor.
---@param command string
function M.execute(command)
  local buffer, line = current_block()
  if buffer then
    M.run({ title = command, command = command, arguments = { vim.uri_from_bufnr(buffer), line } })
  end
end

return M
