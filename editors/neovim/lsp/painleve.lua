---@type vim.lsp.Config
return {
  cmd = { require('painleve.server').locate(), 'serve' },
  filetypes = { 'painleve' },
  root_markers = { '.git' },
  flags = { debounce_text_changes = 30 },
  init_options = { commands = { 'painleve.showReport' }, didAnalyse = true },
  settings = { painleve = vim.empty_dict() },
  -- Neovim 0.11 neither declares nor handles the refresh of lenses.
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  handlers = {
    ['workspace/codeLens/refresh'] = function(_, _, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        vim.lsp.codelens.refresh({ bufnr = buffer })
      end
      return vim.NIL
    end,
    ['painleve/didAnalyse'] = function(_, params)
      require('painleve.report').refresh(vim.uri_to_bufnr(params.uri))
    end,
  },
  commands = {
    ['painleve.showReport'] = function(command)
      local uri, line = unpack(command.arguments)
      require('painleve.report').open(vim.uri_to_bufnr(uri), line, 'text')
    end,
  },
}
