-- The report window. It shows the block under the cursor and follows edits.
local server = require('painleve.server')

local M = {}

--- The file type of the window, by the report's format.
M.FILETYPES = { text = 'painlevereport', markdown = 'markdown', latex = 'tex' }

---@class painleve.View
---@field buffer integer the scratch buffer with the report
---@field source integer the buffer with the equations
---@field line integer a line of the block, from 0
---@field format string

---@type painleve.View?
local view

local function is_open()
  return view ~= nil and vim.api.nvim_buf_is_loaded(view.buffer)
end

---@param content string
local function fill(content)
  vim.bo[view.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(view.buffer, 0, -1, false, vim.split(content, '\n', { trimempty = true }))
  vim.bo[view.buffer].modifiable = false
end

--- Fetch the report again, if the window shows a block of this buffer.
---@param source integer
function M.refresh(source)
  local client = is_open() and view.source == source and server.client(source)
  if not client then
    return
  end
  local asked = view
  local params = vim.tbl_extend('error', server.at(source, view.line), { format = view.format })
  client:request('painleve/report', params, function(err, result)
    if view ~= asked or not is_open() then
      return
    elseif err then
      fill('No report: ' .. err.message)
    else
      fill(result and result.content or 'Put the cursor in an equation.')
    end
  end, source)
end

--- Turn an open window to another block.
---@param source integer
---@param line integer
function M.follow(source, line)
  if is_open() then
    view = { buffer = view.buffer, source = source, line = line, format = view.format }
    M.refresh(source)
  end
end

---@return integer
local function create_buffer()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'painleve://report')
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modifiable = false
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, desc = 'Close the report' })
  return buffer
end

---@param buffer integer
local function split(buffer)
  local side = vim.api.nvim_win_get_width(0) >= 140 and 'right' or 'below'
  local window = vim.api.nvim_open_win(buffer, false, { split = side, win = 0 })
  local options = { number = false, relativenumber = false, signcolumn = 'no', linebreak = true, breakindent = true }
  for name, value in pairs(options) do
    vim.wo[window][0][name] = value
  end
end

--- Show the report of a block beside the current window, which keeps the cursor.
---@param source integer
---@param line integer from 0
---@param format string a key of FILETYPES
function M.open(source, line, format)
  local buffer = is_open() and view.buffer or create_buffer()
  if vim.fn.bufwinid(buffer) == -1 then
    split(buffer)
  end
  vim.bo[buffer].filetype = M.FILETYPES[format]
  view = { buffer = buffer, source = source, line = line, format = format }
  M.refresh(source)
end

return M
