local papers = require('painleve.papers')

---@type vim.lsp.Config
local config = {
  cmd = { require('painleve.server').locate(), 'serve' },
  filetypes = { 'painleve', 'tex', 'plaintex', 'markdown' },
  root_markers = { '.git' },
  root_dir = function(buffer, start)
    papers.when_wanted(buffer, function()
      start(vim.fs.root(buffer, vim.lsp.config.painleve.root_markers))
    end)
  end,
  flags = { debounce_text_changes = 30 },
  init_options = { commands = { 'painleve.showReport', 'painleve.pick' }, didAnalyse = true },
  settings = { painleve = { detail = 'summary' } },
  on_init = papers.share,
  handlers = {
    ['painleve/didAnalyse'] = function(_, params)
      require('painleve.report').refresh(vim.uri_to_bufnr(params.uri))
    end,
  },
  commands = {
    ['painleve.showReport'] = function(command)
      local uri, line = unpack(command.arguments)
      require('painleve.report').open(vim.uri_to_bufnr(uri), line, 'text')
    end,
    ['painleve.pick'] = function(command)
      local uri, line, choice = unpack(command.arguments)
      require('painleve.picker').open(vim.uri_to_bufnr(uri), line, choice)
    end,
    ['painleve.solve'] = require('painleve').run,
    ['painleve.truncate'] = require('painleve').run,
  },
}

-- Neovim 0.11 neither declares nor handles the refresh of lenses.
if not vim.lsp.codelens.enable then
  config.capabilities = { workspace = { codeLens = { refreshSupport = true } } }
  config.handlers['workspace/codeLens/refresh'] = function(_, _, context)
    local client = vim.lsp.get_client_by_id(context.client_id)
    for buffer in pairs(client and client.attached_buffers or {}) do
      require('painleve.display').lenses(buffer)
    end
    return vim.NIL
  end
end

return config
