-- The report as text with folds, results and plots, and the keys that act on them.
local picker = require('painleve.picker')
local server = require('painleve.server')

local M = {}

local NOTATIONS = { 'deq', 'latex', 'mathematica', 'maple', 'sympy' }
local SLIDER_STEPS = 20

---@class painleve.Page
---@field buffer integer the scratch buffer that shows it
---@field source integer the buffer with the equations
---@field line integer the block's first line, from 0
---@field block string the same for all pages of one block
---@field content string
---@field regions table[] as in `painleve/panel`
---@field folds table<string, boolean> those that were opened or closed by a key or a command

---@type painleve.Page?
local page

---@param buffer integer
---@param first integer from 0
---@param last integer not included
---@param text string
function M.write(buffer, first, last, text)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, first, last, false, vim.split(text, '\n'))
  vim.bo[buffer].modifiable = false
end

local function is_open(fold)
  local chosen = page.folds[fold.fold]
  return chosen == true or chosen == nil and fold.open
end

--- Run `action` in the page's window, if it has one.
local function in_window(action)
  local window = vim.fn.bufwinid(page.buffer)
  if window ~= -1 then
    vim.api.nvim_win_call(window, action)
  end
end

--- Inner folds are listed first, and a new fold is closed.
local function make_folds()
  vim.cmd('silent! normal! zE')
  for _, region in ipairs(page.regions) do
    if region.kind == 'fold' then
      vim.cmd.fold({ range = { region.line + 1, region.endLine + 1 } })
      if is_open(region) then
        vim.cmd.foldopen({ range = { region.line + 1 } })
      end
    end
  end
end

--- Take note of the folds that Neovim's own keys have changed. One inside a closed fold cannot be seen.
local function read_folds()
  for _, region in ipairs(page.regions) do
    local closed = vim.fn.foldclosed(region.line + 1)
    if region.kind == 'fold' and (closed == -1 or closed == region.line + 1) and (closed == -1) ~= is_open(region) then
      page.folds[region.fold] = closed == -1
    end
  end
end

function M.forget()
  page = nil
end

---@param buffer integer
---@param source integer
---@param answer table that of `painleve/panel`
function M.show(buffer, source, answer)
  local block = ('%d %d %s'):format(buffer, source, answer.name or answer.line)
  local old = page and page.block == block and page
  if old and old.content == answer.content then
    -- Only the keys of the insertions may have changed. The plots keep their sliders.
    for position, region in ipairs(answer.regions) do
      old.regions[position] = region.kind == 'plot' and old.regions[position] or region
    end
    old.line = answer.line
    return
  elseif old then
    in_window(read_folds)
  end
  page = vim.tbl_extend('force', answer, { buffer = buffer, source = source, block = block })
  page.folds = old and old.folds or {}
  local place = { topline = 1, lnum = 1 }
  in_window(function()
    place = old and vim.fn.winsaveview() or place
  end)
  M.write(buffer, 0, -1, answer.content)
  in_window(function()
    make_folds()
    vim.fn.winrestview(place)
  end)
end

--- Unfold a topic, and scroll to its first Lax pair or solution.
---@param topic string
function M.reveal(topic)
  local fold = page and vim.iter(page.regions):rfind(function(region)
    return region.topic == topic
  end)
  if not fold then
    return
  end
  local result = vim.iter(page.regions):find(function(region)
    local inside = fold.line <= region.line and region.line <= fold.endLine
    return inside and (region.result == 'lax' or region.result == 'solution')
  end)
  in_window(function()
    vim.fn.cursor((result or fold).line + 1, 1)
    vim.cmd('normal! zvzt')
  end)
end

--- The innermost region of a kind at the cursor, unless it is folded away.
local function region_at(kind)
  local line = vim.fn.line('.') - 1
  return page and vim.fn.foldclosed('.') == -1 and vim.iter(page.regions):find(function(region)
    return region.kind == kind and region.line <= line and line <= region.endLine
  end)
end

local function insert()
  local result = region_at('result')
  if result and result.insert then
    picker.insert(page.source, page.line, result.insert)
  else
    vim.notify('There is nothing to insert here, or the block has it already.')
  end
end

local function copy()
  local result, register = region_at('result'), vim.v.register
  if not (result and result.excerpt) then
    return vim.notify('There is no formula here.')
  end
  local source, line = page.source, page.line
  vim.ui.select(NOTATIONS, { prompt = 'Copy as' }, function(notation)
    if notation then
      server.ask(source, line, 'excerpt', vim.tbl_extend('error', result.excerpt, { notation = notation }), function(text)
        if text then
          vim.fn.setreg(register, text)
        end
      end)
    end
  end)
end

--- The last lines of a plot are its sliders. On any other line of it, the first one moves.
---@param direction integer
local function slide(direction)
  local plot, shown = region_at('plot'), page
  if not (plot and plot.sliders[1]) then
    return
  end
  local slider = plot.sliders[math.max(vim.fn.line('.') - 1 - plot.endLine + #plot.sliders, 1)]
  slider.value = slider.value + direction * vim.v.count1 * (slider.high - slider.low) / SLIDER_STEPS
  local values = {}
  for _, each in ipairs(plot.sliders) do
    values[each.name] = tonumber(('%.10f'):format(each.value))
  end
  server.ask(page.source, page.line, 'plot', { format = 'text', plot = plot.plot, values = values }, function(text)
    if text and page == shown and vim.api.nvim_buf_is_loaded(page.buffer) then
      in_window(function()
        local place = vim.fn.winsaveview()
        read_folds()
        M.write(page.buffer, plot.line, plot.endLine + 1, text)
        make_folds()
        vim.fn.winrestview(place)
      end)
    end
  end)
end

---@param buffer integer
function M.map_keys(buffer)
  for key, action in pairs({
    ['<CR>'] = { '<Cmd>silent! normal! za<CR>', 'Open or close the fold' },
    i = { insert, 'Insert this result' },
    c = { copy, 'Copy this result in some notation' },
    ['>'] = { function() slide(1) end, 'Raise a constant of this plot' },
    ['<lt>'] = { function() slide(-1) end, 'Lower a constant of this plot' },
    q = { '<Cmd>close<CR>', 'Close the report' },
  }) do
    vim.keymap.set('n', key, action[1], { buffer = buffer, nowait = true, desc = action[2] })
  end
end

return M
