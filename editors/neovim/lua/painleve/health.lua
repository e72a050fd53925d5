-- :checkhealth painleve
local M = {}

local TIMEOUT_MS = 60000

--- Have the program analyse an equation, which shows that its algebra loads and its workers start.
---@param program string
local function check_program(program)
  local call = { program, 'check', '--json', '--no-cache', '-e', "u'' = 6 u^2 + x" }
  local run = vim.system(call, { text = true }):wait(TIMEOUT_MS)
  local readable, report = pcall(vim.json.decode, run.stdout or '')
  if readable and vim.tbl_get(report, 'files', 1, 'blocks', 1, 'verdict') == 'pass' then
    vim.health.ok(vim.fn.exepath(program) .. ' analyses the first Painlevé equation')
  else
    vim.health.error(program .. ' could not analyse the first Painlevé equation', vim.trim(run.stderr or ''))
  end
end

function M.check()
  vim.health.start('painleve')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end

  if vim.filetype.match({ filename = 'example.deq' }) == 'painleve' then
    vim.health.ok('.deq files have the file type painleve')
  else
    vim.health.error('.deq files do not have the file type painleve', 'Run `:filetype on`.')
  end

  local server = require('painleve.server')
  local cmd = vim.lsp.config.painleve.cmd
  if server.missing() then
    vim.health.error('The server `' .. cmd[1] .. '` was not found', server.INSTALL)
  elseif type(cmd) == 'table' and cmd[2] == 'serve' then
    check_program(cmd[1])
  else
    vim.health.info('The server has a command of your own, which was not tried')
  end

  for _, client in ipairs(vim.lsp.get_clients({ name = 'painleve' })) do
    local version = vim.tbl_get(client, 'server_info', 'version') or 'of unknown version'
    vim.health.ok(('Server %s is running on %d buffer(s)'):format(version, vim.tbl_count(client.attached_buffers)))
  end
  vim.health.info('Log: ' .. vim.lsp.log.get_filename())
end

return M
