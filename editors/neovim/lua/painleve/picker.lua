-- Choosing one of a block's results, and inserting it.
local server = require('painleve.server')

local M = {}

---@param buffer integer
---@param line integer from 0
---@param key string
function M.insert(buffer, line, key)
  server.execute(buffer, line, 'painleve.insert', key)
end

--- For those replacements of `vim.ui.select` that have a preview window.
local function preview(result)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(result.text, '\r?\n'))
  vim.bo[buffer].bufhidden, vim.bo[buffer].syntax = 'wipe', 'painleve'
  return { buf = buffer }
end

---@param buffer integer
---@param line integer from 0
---@param choice string a kind of result, or `all`
function M.open(buffer, line, choice)
  server.ask(buffer, line, 'results', { choice = choice }, function(results)
    if not (results and results[1]) then
      return vim.notify('There is nothing to insert here.')
    end
    vim.ui.select(results, {
      prompt = 'Insert which result?',
      kind = 'painleve',
      format_item = function(result)
        return (result.title:gsub('^Insert ', ''))
      end,
      preview_item = preview,
    }, function(result)
      if result then
        M.insert(buffer, line, result.key)
      end
    end)
  end)
end

return M
