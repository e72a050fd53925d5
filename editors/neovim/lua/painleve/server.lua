-- Finding the server, and talking to it.
local M = {}

M.INSTALL = 'Run `pipx install .` in a clone of painleve-lsp, or set `cmd` (:help painleve-server).'

--- The program on the PATH, else the one in the environment of the clone that this plugin lies in.
--- The folder being edited is never searched: opening someone's files must not run their programs.
---@return string
function M.locate()
  local this_file = vim.fn.resolve(debug.getinfo(1, 'S').source:sub(2))
  local clone = this_file:gsub('\\', '/'):match('^(.*)/editors/neovim/lua/painleve/server%.lua$')
  if clone and vim.fn.executable('painleve') == 0 then
    local scripts = vim.fn.has('win32') == 1 and 'Scripts' or 'bin'
    local program = vim.fs.joinpath(clone, '.venv', scripts, 'painleve')
    if vim.fn.executable(program) == 1 then
      return program
    end
  end
  return 'painleve'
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

return M
