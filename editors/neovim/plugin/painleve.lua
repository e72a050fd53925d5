if vim.g.loaded_painleve then
  return
end
vim.g.loaded_painleve = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The Painlevé plugin needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

local group = vim.api.nvim_create_augroup('painleve', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = 'painleve',
  desc = 'Say how to install a missing server, which Neovim only logs',
  callback = function()
    local server = require('painleve.server')
    local program = server.missing()
    if program then
      local message = ('The server `%s` was not found. %s'):format(program, server.INSTALL)
      vim.schedule_wrap(vim.notify_once)(message, vim.log.levels.WARN)
    end
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'painleve' then
      require('painleve').attach(client, event.buf)
    end
  end,
})

vim.api.nvim_create_user_command('PainleveReport', function(call)
  require('painleve').report(call.fargs[1] or 'text')
end, {
  nargs = '?',
  desc = 'Show the report of the block under the cursor',
  complete = function(typed)
    return vim.tbl_filter(function(format)
      return vim.startswith(format, typed)
    end, vim.tbl_keys(require('painleve.report').FILETYPES))
  end,
})

vim.api.nvim_create_user_command('PainleveInsert', function()
  require('painleve').pick()
end, { desc = 'Choose a result of the block under the cursor, and insert it' })

vim.api.nvim_create_user_command('PainleveInstall', function()
  require('painleve.install').run()
end, { desc = "Install the server into the plugin's folder" })

for name, description in pairs({
  Cancel = 'Stop the analysis of the block under the cursor',
  Solve = 'Look for exact solutions of the block under the cursor',
  Truncate = 'Run the singular manifold method on the block under the cursor',
  Deepen = 'Analyse the block under the cursor again, with a larger budget',
}) do
  vim.api.nvim_create_user_command('Painleve' .. name, function()
    require('painleve').execute('painleve.' .. name:lower())
  end, { desc = description })
end

vim.lsp.enable('painleve')
