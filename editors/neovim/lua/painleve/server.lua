-- Finding the server, and talking to it.
local M = {}

M.INSTALL = 'Run :PainleveInstall, or `pipx install .` in a clone of painleve-lsp (:help painleve-server).'

--- The clone that this plugin lies in.
---@return string?
function M.clone()
  local this_file = vim.fn.resolve(debug.getinfo(1, 'S').source:sub(2))
  return (this_file:gsub('\\', '/'):match('^(.*)/editors/neovim/lua/painleve/server%.lua$'))
end

--- Where the clone's environment would have a program.
---@param name string
function M.in_clone(name)
  return vim.fs.joinpath(M.clone(), '.venv', vim.fn.has('win32') == 1 and 'Scripts' or 'bin', name)
end

--- The program in the clone's environment, which is of the plugin's version, else the one on the PATH.
--- The folder being edited is never searched: opening someone's files must not run their programs.
---@return string
function M.locate()
  local own = M.clone() and vim.fn.exepath(M.in_clone('painleve')) or ''
  return own ~= '' and own or 'painleve'
end

--- The configured program, if it cannot be run.
---@return string?
function M.missing()
  local cmd = vim.lsp.config.painleve.cmd
  return type(cmd) == 'table' and vim.fn.executable(cmd[1]) == 0 and cmd[1] or nil
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'painleve', bufnr = buffer })[1]
end

--- The parameters that name the block at a line (from 0).
---@param buffer integer
---@param line integer
function M.at(buffer, line)
  return { textDocument = { uri = vim.uri_from_bufnr(buffer) }, position = { line = line, character = 0 } }
end

--- Neovim 0.12 reads null as vim.NIL, which is true.
local function without_nulls(value)
  if type(value) == 'table' then
    return vim.tbl_map(without_nulls, value)
  elseif value ~= vim.NIL then
    return value
  end
  return nil
end

--- Send `painleve/NAME` about a block. An error is shown, and gives no answer.
---@param buffer integer
---@param line integer
---@param name string
---@param params table
---@param hear fun(answer: any)
function M.ask(buffer, line, name, params, hear)
  local client = M.client(buffer)
  if client then
    client:request('painleve/' .. name, vim.tbl_extend('error', M.at(buffer, line), params), function(err, answer)
      if err then
        vim.notify('Painlevé: ' .. err.message, vim.log.levels.ERROR)
      else
        hear(without_nulls(answer))
      end
    end, buffer)
  end
end

--- Run one of the server's commands on a block. `ended` is called when its work has ended.
---@param buffer integer
---@param line integer
---@param command string
---@param choice? string
---@param ended? fun()
function M.execute(buffer, line, command, choice, ended)
  local client = M.client(buffer)
  local params = { command = command, arguments = { vim.uri_from_bufnr(buffer), line, choice } }
  if client then
    client:request('workspace/executeCommand', params, function(err)
      if err then
        vim.notify('Painlevé: ' .. err.message, vim.log.levels.ERROR)
      elseif ended then
        ended()
      end
    end, buffer)
  end
end

return M
