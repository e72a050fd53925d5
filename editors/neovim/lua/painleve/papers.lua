-- LaTeX and Markdown, which belong to other servers. This one only adds to them.
local M = {}

local LANGUAGES = { tex = 'latex', plaintex = 'latex', markdown = 'markdown' }
local DISPLAY = vim.regex([[\v\$\$|\\\[|\\begin\{|^[ \t>]*(```|\~\~\~)\s*(math|deq|painleve)]])
local OWN_FILES_ONLY = {
  'codeLens',
  'completion',
  'definition',
  'documentHighlight',
  'documentSymbol',
  'foldingRange',
  'prepareRename',
  'references',
  'rename',
  'semanticTokens',
}

---@param buffer integer
function M.is_paper(buffer)
  return LANGUAGES[vim.bo[buffer].filetype] ~= nil
end

---@param buffer integer
local function has_display(buffer)
  return vim.iter(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)):any(function(line)
    return DISPLAY:match_str(line) ~= nil
  end)
end

--- Call `start` if the buffer needs the server. A README without mathematics does not, until it has some.
---@param buffer integer
---@param start fun()
function M.when_wanted(buffer, start)
  local language = LANGUAGES[vim.bo[buffer].filetype]
  if language and vim.tbl_get(vim.lsp.config.painleve, 'settings', 'painleve', 'languages', language) == false then
    return
  elseif language ~= 'markdown' or has_display(buffer) then
    return start()
  end
  vim.api.nvim_create_autocmd({ 'InsertLeave', 'BufWritePost' }, {
    group = vim.api.nvim_create_augroup('painleve.markdown.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      if has_display(buffer) then
        start()
        return true
      end
    end,
  })
end

--- In a paper, have the client decline what Neovim would else ask of it in place of another, or as well.
---@param client vim.lsp.Client
function M.share(client)
  local supports = client.supports_method
  function client.supports_method(self, method, buffer)
    local feature = type(self) == 'table' and method:match('^textDocument/(%a+)')
    local number = type(buffer) == 'number' and buffer or 0
    if feature and vim.list_contains(OWN_FILES_ONLY, feature) and vim.api.nvim_buf_is_valid(number) then
      return not M.is_paper(number) and supports(self, method, buffer)
    end
    return supports(self, method, buffer)
  end
end

return M
