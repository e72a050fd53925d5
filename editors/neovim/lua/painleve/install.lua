-- :PainleveInstall, which puts the server into the `.venv` of the clone that the plugin lies in.
local server = require('painleve.server')

local M = {}

local PYTHONS = { 'python3', 'python', 'py', 'python3.15', 'python3.14', 'python3.13', 'python3.12', 'python3.11' }

---@return string?
local function find_python()
  return vim.iter({ vim.g.python3_host_prog or 'python3', unpack(PYTHONS) }):find(function(name)
    local call = { name, '-I', '-c', 'import sys; sys.exit(sys.version_info < (3, 11))' }
    return vim.fn.executable(name) == 1 and vim.system(call):wait().code == 0
  end)
end

---@param call string[]
local function run(call)
  local ended = vim.system(call, { text = true }):wait()
  if ended.code ~= 0 then
    error(('`%s` failed:\n%s%s'):format(table.concat(call, ' '), ended.stdout, ended.stderr), 0)
  end
end

--- It waits for the end and raises its errors, as the build step of a plugin manager must.
function M.run()
  local clone = server.clone() or error('This plugin does not lie in a clone of painleve-lsp.', 0)
  if vim.fn.executable(server.in_clone('python')) == 0 then
    local python = find_python() or error('Painlevé needs Python 3.11 or later, and found none.', 0)
    run({ python, '-I', '-m', 'venv', '--clear', vim.fs.joinpath(clone, '.venv') })
  end
  run({ server.in_clone('python'), '-I', '-m', 'pip', 'install', '--quiet', '--editable', clone })
  if vim.deep_equal(vim.lsp.config.painleve.cmd, { 'painleve', 'serve' }) then
    vim.lsp.config('painleve', { cmd = { server.locate(), 'serve' } })
  end
  vim.lsp.enable('painleve')
  vim.notify('The Painlevé server is installed.')
end

return M
