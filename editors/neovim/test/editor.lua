-- A second, headless Neovim with the plugin installed as a user would, driven by keys and read by its screen.
local Editor = {}
Editor.__index = Editor

local TIMEOUT_MS = 120000
local PLUGIN = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))

Editor.CLONE = vim.fs.dirname(vim.fs.dirname(PLUGIN))

--- Start in an empty folder, with these lines of init.lua.
function Editor.start(folder, init)
  local packages = folder .. '/data/nvim/site/pack/painleve/start'
  for _, path in ipairs({ packages, folder .. '/config/nvim', folder .. '/my equations' }) do
    vim.fn.mkdir(path, 'p')
  end
  assert(vim.uv.fs_symlink(PLUGIN, packages .. '/painleve'))
  local lines = {
    'vim.o.columns, vim.o.lines, vim.o.cmdheight, vim.o.more = 200, 80, 10, false',
    -- A slow machine must not reach the budget.
    "vim.lsp.config('painleve', { settings = { painleve = { budget = 300 } } })",
  }
  vim.fn.writefile(vim.list_extend(lines, init or {}), folder .. '/config/nvim/init.lua')

  local self = setmetatable({ folder = folder }, Editor)
  self.channel = vim.fn.jobstart({ vim.v.progpath, '--embed', '--headless', '-n', '-i', 'NONE' }, {
    rpc = true,
    cwd = folder .. '/my equations',
    env = {
      XDG_CONFIG_HOME = folder .. '/config',
      XDG_DATA_HOME = folder .. '/data',
      XDG_STATE_HOME = folder .. '/state',
    },
  })
  return self
end

function Editor:stop()
  pcall(vim.rpcnotify, self.channel, 'nvim_input', '<C-\\><C-n>:qall!<CR>')
  if vim.fn.jobwait({ self.channel }, 10000)[1] == -1 then
    vim.fn.jobstop(self.channel)
  end
end

function Editor:type(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

--- Evaluate Lua in the editor. A prompt would block the call for ever, so it is dismissed first.
function Editor:lua(code, ...)
  local mode = vim.rpcrequest(self.channel, 'nvim_get_mode')
  if mode.blocking and mode.mode == 'r' then
    self:type('<CR>')
  end
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

--- Wait until `read()` gives a text with all of `wanted` (Lua patterns) and none of `unwanted`.
function Editor:expect(read, wanted, unwanted)
  local deadline = vim.uv.hrtime() + TIMEOUT_MS * 1e6
  while true do
    local text = read(self):gsub('−', '-')
    local function found(pattern)
      return text:find(pattern) ~= nil
    end
    if vim.iter(wanted):all(found) and not vim.iter(unwanted or {}):any(found) then
      return
    elseif vim.uv.hrtime() > deadline then
      error(('wanted %s, without %s, in:\n%s'):format(vim.inspect(wanted), vim.inspect(unwanted or {}), text), 2)
    end
    vim.wait(50)
  end
end

function Editor:open(name, lines)
  vim.fn.writefile(lines, self.folder .. '/my equations/' .. name)
  self:lua('vim.cmd.edit(...)', name)
end

function Editor:log()
  local path = self.folder .. '/state/nvim/lsp.log'
  return vim.uv.fs_stat(path) and table.concat(vim.fn.readfile(path), '\n') or ''
end

-- Readers, for `expect`.

function Editor:screen()
  return self:lua([[
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub('%s+$', '')
    end
    return table.concat(rows, '\n')
  ]])
end

function Editor:text()
  return self:lua([[return table.concat(vim.fn.getline(1, '$'), '\n')]])
end

--- A line for each diagnostic: its code (`verdict=pass` for a verdict), severity and message.
function Editor:diagnostics()
  return self:lua([[
    return vim.iter(vim.diagnostic.get(0)):map(function(d)
      local code = d.code == 'verdict' and 'verdict=' .. d.user_data.lsp.data.verdict or d.code
      return ('%s %s %s'):format(code, vim.diagnostic.severity[d.severity], d.message)
    end):join('\n')
  ]])
end

--- The diagnostics' messages that cannot be read in full on the screen.
function Editor:unseen_messages()
  local screen = self:screen()
  local messages = self:lua('return vim.tbl_map(function(d) return d.message end, vim.diagnostic.get(0))')
  local function unseen(message)
    return not screen:find((vim.pesc(message):gsub(' ', '%%W+')))
  end
  return table.concat(vim.tbl_filter(unseen, messages), '\n')
end

--- The text of all windows but the current one: a hover, or the report.
function Editor:other_windows()
  return self:lua([[
    return vim.iter(vim.api.nvim_list_wins()):map(function(window)
      if window ~= vim.api.nvim_get_current_win() then
        return table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'), '\n')
      end
    end):join('\n')
  ]])
end

--- What the report's window shows: no folded text, and nothing above or below its view.
function Editor:report()
  local left = self:lua([[return vim.fn.win_screenpos(vim.fn.bufwinid('painleve://report'))[2] ]])
  local rows = vim.tbl_map(function(row)
    return vim.fn.strcharpart(row, left - 1)
  end, vim.split(self:screen(), '\n'))
  return left > 1 and table.concat(rows, '\n') or ''
end

--- Have `vim.ui.select` take the first item whose text matches one of these patterns.
function Editor:will_choose(...)
  self:lua(
    [[
      local patterns = { ... }
      vim.ui.select = function(items, options, choose)
        choose(vim.iter(items):find(function(item)
          local text = (options.format_item or tostring)(item)
          return vim.iter(patterns):any(function(pattern) return text:find(pattern) end)
        end))
      end
    ]],
    ...
  )
end

function Editor:messages()
  return self:lua([[return vim.fn.execute('messages')]])
end

return Editor
