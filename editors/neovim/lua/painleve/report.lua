-- The report window. It shows the block under the cursor and follows edits.
local page = require('painleve.page')
local server = require('painleve.server')

local M = {}

--- The file type of the window, by the report's format.
M.FILETYPES = { text = 'painlevereport', markdown = 'markdown', latex = 'tex' }

local KEYS = '<CR> fold   i insert   c copy   < > slide   q close'
local NARROWEST = 40

---@class painleve.View
---@field buffer integer the scratch buffer with the report
---@field source integer the buffer with the equations
---@field line integer a line of the block, from 0
---@field format string
---@field topic? string what to scroll to, once

---@type painleve.View?
local view

local function is_open()
  return view ~= nil and vim.api.nvim_buf_is_loaded(view.buffer)
end

---@param window integer
---@param answer table?
local function show_state(window, answer)
  local stale = answer and answer.stale and 'Stale. ' or ''
  local running = answer and answer.running and ('Running %s… :PainleveCancel stops it'):format(answer.running)
  vim.wo[window][0].winbar = stale .. (running or view.format == 'text' and KEYS or 'q close')
end

--- Fetch the report again, if the window shows a block of this buffer.
---@param source integer
function M.refresh(source)
  local window = is_open() and view.source == source and vim.fn.bufwinid(view.buffer) or -1
  if window == -1 then
    return
  end
  local asked, is_panel = view, view.format == 'text'
  local width = math.max(vim.api.nvim_win_get_width(window) - 1, NARROWEST)
  local params = { format = view.format, width = is_panel and width or nil }
  server.ask(source, view.line, is_panel and 'panel' or 'report', params, function(answer)
    if view ~= asked or not is_open() or not vim.api.nvim_win_is_valid(window) then
      return
    end
    show_state(window, answer)
    if answer and is_panel then
      page.show(view.buffer, source, answer)
      if view.topic then
        page.reveal(view.topic)
        view.topic = nil
      end
    else
      page.forget()
      page.write(view.buffer, 0, -1, answer and vim.trim(answer.content) or 'Put the cursor in an equation.')
      vim.api.nvim_win_call(window, function()
        vim.cmd('silent! normal! zE')
      end)
    end
  end)
end

--- Turn an open window to another block.
---@param source integer
---@param line integer
function M.follow(source, line)
  if is_open() then
    view = vim.tbl_extend('force', view, { source = source, line = line })
    M.refresh(source)
  end
end

---@return integer
local function create_buffer()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'painleve://report')
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modifiable = false
  page.map_keys(buffer)
  return buffer
end

---@param buffer integer
local function split(buffer)
  local side = vim.api.nvim_win_get_width(0) >= 140 and 'right' or 'below'
  local window = vim.api.nvim_open_win(buffer, false, { split = side, win = 0 })
  for name, value in pairs({
    number = false,
    relativenumber = false,
    signcolumn = 'no',
    linebreak = true,
    breakindent = true,
    foldenable = true,
    foldmethod = 'manual',
    foldtext = '',
    fillchars = 'fold: ',
  }) do
    vim.wo[window][0][name] = value
  end
end

--- Show the report of a block beside the current window, which keeps the cursor.
---@param source integer
---@param line integer from 0
---@param format string a key of FILETYPES
---@param topic? string
function M.open(source, line, format, topic)
  local buffer = is_open() and view.buffer or create_buffer()
  if vim.fn.bufwinid(buffer) == -1 then
    split(buffer)
    page.forget()
  end
  vim.bo[buffer].filetype = M.FILETYPES[format]
  view = { buffer = buffer, source = source, line = line, format = format, topic = topic }
  M.refresh(source)
end

--- The block that the window shows, if the cursor is in it.
---@return integer?, integer?
function M.current()
  if is_open() and view.buffer == vim.api.nvim_get_current_buf() then
    return view.source, view.line
  end
end

return M
