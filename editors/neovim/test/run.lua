-- The plugin in real Neovim, on the real server:  nvim --clean --headless -n -l run.lua SCRATCH_FOLDER [PATTERN]
local Editor = dofile(vim.fs.dirname(arg[0]) .. '/editor.lua')

local passed, failed = 0, 0

local function test(name, init, body)
  if not name:find(arg[2] or '') then
    return
  end
  local nvim = Editor.start(('%s/%d'):format(arg[1], passed + failed), init)
  local ok, problem = pcall(function()
    body(nvim)
    nvim:expect(nvim.messages, {}, { 'Error', 'E%d+:', 'deprecated', 'Painlevé: ' })
  end)
  nvim:stop()
  if ok then
    passed = passed + 1
    io.write('ok      ', name, '\n')
  else
    failed = failed + 1
    io.write('FAILED  ', name, '\n', tostring(problem), '\n', nvim:log(), '\n')
  end
  io.flush()
end

-- u'' = 6u² + g(x) has the indices -1 and 6, and the condition at 6 is g'' = 0
-- (Conte, The Painlevé approach to nonlinear ordinary differential equations).
local FAILING, PASSING = "u'' = 6u^2 + x^2", "u'' = 6u^2 + x"

test('typing an equation shows its test, and mending it shows a pass', {}, function(nvim)
  nvim:open('first.deq', {})
  nvim:type('i' .. FAILING)
  nvim:expect(nvim.diagnostics, {
    'verdict=fail WARN',
    'family HINT [^\n]*%-1, 6',
    'no%-log WARN [^\n]*6',
  })
  nvim:expect(nvim.unseen_messages, { '^$' })

  nvim:type('<BS><BS>')
  nvim:expect(nvim.diagnostics, { 'verdict=pass HINT', 'family HINT [^\n]*%-1, 6' }, { 'INFO', 'WARN', 'ERROR' })
  nvim:expect(nvim.screen, { vim.pesc(PASSING) .. '[^\n]*pass' }, { 'fail' })
  assert(nvim:lua('return vim.fn.mode()') == 'i')
end)

test('an incomplete line keeps its place, its lens and its results', {}, function(nvim)
  nvim:open('calm.deq', { 'equation almost', '  ' .. FAILING })
  nvim:type('GA')
  nvim:expect(nvim.screen, { 'fail · indices', 'Report' })
  local row = nvim:lua('return vim.fn.winline()')
  nvim:type(' + ')
  nvim:expect(nvim.screen, { 'stale: fail', 'Report %(stale%)' })
  assert(nvim:lua('return vim.fn.winline()') == row)
  nvim:type('<Esc>')
  nvim:expect(nvim.diagnostics, { 'syntax ERROR' })
end)

test('a long message is wrapped to the window', {}, function(nvim)
  nvim:open('narrow.deq', { FAILING })
  nvim:expect(nvim.diagnostics, { 'verdict=fail WARN ' .. ('[^\n]'):rep(40) })
  nvim:type(':set columns=44<CR>')
  nvim:expect(nvim.unseen_messages, { '^$' })
end)

test('a hover shows the verdict and the indices', {}, function(nvim)
  nvim:open('hover.deq', { '# α, 𝑢', 'equation p1', '  ' .. PASSING })
  nvim:expect(nvim.diagnostics, { 'verdict=pass' })
  nvim:type('2GK')
  nvim:expect(nvim.other_windows, { 'pass', '%-1%W+6' })
end)

test('an inserted solution is checked as the equation changes', {}, function(nvim)
  nvim:open('insert.deq', { 'equation elliptic', "  u'' = 6u^2 - 2" })
  nvim:expect(nvim.diagnostics, { 'verdict=pass', 'solution HINT [^\n]*more' })
  nvim:expect(nvim.screen, { '%d solutions' })
  nvim:will_choose('one of %d+ solutions', 'u = ')
  nvim:type('gra')
  nvim:expect(nvim.text, { "^equation elliptic\n  u'' = 6u%^2 %- 2\n.*solution u = " })

  nvim:type(':2s/6u/5u/<CR>')
  nvim:expect(nvim.diagnostics, { 'claim ERROR' })
  nvim:type('u')
  nvim:expect(nvim.diagnostics, { 'verdict=pass' }, { 'ERROR' })
end)

test('the report follows edits and the cursor', {}, function(nvim)
  nvim:open('report.deq', { 'equation almost', '  ' .. FAILING, 'equation kdv', '  u_t + 6 u u_x + u_xxx = 0' })
  nvim:expect(nvim.diagnostics, { 'verdict=fail', 'verdict=pass' })
  nvim:type(':PainleveReport<CR>')
  nvim:expect(nvim.other_windows, { 'almost', 'fail:', '%-1, 6' }, { 'kdv' })
  nvim:type('2G$xx')
  nvim:expect(nvim.other_windows, { 'almost', 'pass:' }, { 'fail:' })
  nvim:type('G')
  nvim:expect(nvim.other_windows, { 'kdv', '%-1, 4, 6' }, { 'almost' })
  nvim:type(':PainleveReport latex<CR>')
  nvim:expect(nvim.other_windows, { 'kdv', '\\chi' })
end)

test('the report unfolds, plots a solution, copies it and inserts it', {}, function(nvim)
  nvim:open('panel.deq', { 'equation kdv', '  u_t + 6 u u_x + u_xxx = 0' })
  nvim:expect(nvim.diagnostics, { 'verdict=pass' })
  nvim:type(':PainleveReport<CR>')
  nvim:expect(nvim.other_windows, { '◆' })
  nvim:expect(nvim.report, { 'pass:', '●─.*●', '▸ Exact solutions', 'i insert' }, { '◆', 'Running' })
  nvim:type('<C-w>w/◆<CR>zv')
  local function slider()
    return nvim:lua([[return vim.fn.foldclosed('.') == -1 and vim.fn.getline('.') or '']])
  end
  nvim:expect(slider, { ' ' .. ('─'):rep(10) .. '◆' })
  nvim:type('2>')
  nvim:expect(slider, { ' ' .. ('─'):rep(12) .. '◆' })

  nvim:will_choose('mathematica')
  nvim:type('c')
  nvim:expect(function() return nvim:lua('return vim.fn.getreg()') end, { '^u%[[xt], [xt]%] == ' })
  nvim:type('i')
  nvim:expect(nvim.other_windows, { 'solution u = ' })

  nvim:type('gg:PainleveTruncate<CR>')
  nvim:expect(nvim.report, { 'Lax pair', 'ψ' }, { 'pass:' })
end)

test('lenses appear unasked, and one opens the report', {}, function(nvim)
  nvim:open('lens.deq', {})
  nvim:type('iequation p1<CR>' .. PASSING .. '<Esc>gg')
  nvim:expect(nvim.screen, { 'Report' })
  nvim:will_choose('Report')
  nvim:lua('vim.lsp.codelens.run()')
  nvim:expect(nvim.other_windows, { 'p1', '%-1, 6' })
end)

local NOTHING_UNASKED = "vim.lsp.config('painleve', { settings = { painleve = { stages = { solve = false } } } })"

test('settings reach the server, and :PainleveSolve asks for a stage', { NOTHING_UNASKED }, function(nvim)
  nvim:open('solve.deq', { "u'' = 6u^2 - 2" })
  -- The server offers a lens for each stage that does not run unasked.
  nvim:expect(nvim.screen, { 'Report[^\n]*Solve' })
  nvim:type(':PainleveSolve<CR>')
  nvim:expect(nvim.diagnostics, { 'solution HINT' })
  nvim:expect(nvim.report, { 'u = ' })
end)

local FULL = "vim.lsp.config('painleve', { settings = { painleve = { detail = 'full' } } })"

test('in full detail each result has its diagnostic', { FULL }, function(nvim)
  nvim:open('full.deq', { "u'' = 6u^2 - 2" })
  nvim:expect(nvim.diagnostics, { 'verdict=pass INFO', 'solution INFO.*solution INFO' })
  nvim:expect(nvim.screen, { '%d exact results' }, { 'sech' })
end)

-- As lazy.nvim does: no packages, and the top of the repository on the runtime path.
local MANAGED = { 'vim.o.packpath = vim.env.VIMRUNTIME', ('vim.opt.rtp:prepend(%q)'):format(Editor.CLONE) }

test('a plugin manager can load the whole repository', MANAGED, function(nvim)
  nvim:open('managed.deq', { PASSING })
  nvim:expect(nvim.diagnostics, { 'verdict=pass' })
  assert(not nvim:lua('return vim.o.runtimepath'):find('site/pack'))
  nvim:type(':help :PainleveInstall<CR>')
  nvim:expect(nvim.text, { '%*:PainleveInstall%*' })
end)

-- A stand-in for texlab, which answers hovers, and claims definitions and renaming.
local TEX_SERVER = [[
  vim.lsp.config('tex', { filetypes = { 'tex' }, cmd = function(client)
    local answers = {
      initialize = { capabilities = { hoverProvider = true, renameProvider = true, definitionProvider = true } },
      ['textDocument/hover'] = { contents = 'from the TeX server' },
    }
    return {
      request = function(method, _, answer) vim.schedule(function() answer(nil, answers[method]) end) return true, 1 end,
      notify = function(method) return method ~= 'exit' or client.on_exit(0, 0) or true end,
      is_closing = function() return false end,
      terminate = function() end,
    }
  end })
  vim.lsp.enable('tex')
]]

local function sample(name)
  return vim.fn.readfile(Editor.CLONE .. '/samples/' .. name)
end

local function servers(method)
  return function(nvim)
    return nvim:lua(
      [[return vim.iter(vim.lsp.get_clients({ bufnr = 0, method = ... })):map(function(c) return c.name end):join(' ')]],
      method
    )
  end
end

test('a paper gets verdicts, hovers, a report and LaTeX, beside its own server', vim.split(TEX_SERVER, '\n'), function(nvim)
  nvim:open('paper.tex', sample('paper.tex'))
  nvim:expect(nvim.diagnostics, { 'verdict=pass.*verdict=pass.*verdict=fail.*verdict=conditional' }, { 'ERROR' })
  nvim:expect(nvim.screen, { 'pass · indices %-1, 4, 6' })
  nvim:expect(servers('textDocument/hover'), { 'tex', 'painleve' })
  nvim:expect(servers('textDocument/rename'), { '^tex$' })
  nvim:expect(servers('textDocument/definition'), { '^tex$' })
  assert(not nvim:lua('return vim.bo.omnifunc'):find('lsp'))

  nvim:type('/6u<CR>K')
  nvim:expect(nvim.other_windows, { 'from the TeX server', 'pass', '%-1, 4, 6' })
  nvim:type('l:PainleveReport<CR>')
  nvim:expect(nvim.report, { 'pass:', 'Exact solutions  %(' })
  nvim:will_choose('solution.*u = ')
  nvim:type(':PainleveInsert<CR>')
  nvim:expect(nvim.text, { '\\end{equation}.*u = .*has the solitary wave' }, { 'solution u' })

  nvim:type(':%s/ + zw/ + z^2w/<CR>')
  nvim:expect(nvim.diagnostics, { 'verdict=pass.*verdict=fail.*verdict=fail' })
end)

local NO_LATEX = "vim.lsp.config('painleve', { settings = { painleve = { languages = { latex = false } } } })"

test('Markdown is attached once it has mathematics, and a language can be turned off', { NO_LATEX }, function(nvim)
  nvim:open('paper.tex', sample('paper.tex'))
  nvim:open('plain.md', { '# Notes', '' })
  nvim:open('notes.md', sample('notes.md'))
  nvim:expect(nvim.diagnostics, { 'verdict=pass.*verdict=fail.*verdict=pass' }, { 'ERROR' })
  assert(nvim:lua('return vim.tbl_count(vim.lsp.get_clients()[1].attached_buffers)') == 1)
  nvim:type(':buffer plain.md<CR>Go$$ ' .. PASSING .. ' $$<Esc>')
  nvim:expect(nvim.diagnostics, { '^verdict=pass' }, { 'fail' })
end)

test('the health check passes, and there is a help page', {}, function(nvim)
  nvim:type(':checkhealth painleve<CR>')
  nvim:expect(nvim.text, { 'OK [^\n]*analyses' }, { 'ERROR', 'WARNING' })
  nvim:type(':help :PainleveReport<CR>')
  nvim:expect(nvim.text, { '%*:PainleveReport%*' })
end)

local NO_SERVER = "vim.lsp.config('painleve', { cmd = { 'no-such-painleve', 'serve' } })"

test('without a server there is syntax, and advice on installing one', { NO_SERVER }, function(nvim)
  nvim:open('syntax.deq', { 'equation kdv # note', '  solution u_xx = g2*tanh(3 I) + u_t2 where α2' })
  nvim:expect(nvim.messages, { 'no%-such%-painleve.*pipx install' })
  for word, group in pairs({
    equation = 'Header',
    kdv = 'Title',
    note = 'Comment',
    solution = 'Claim',
    where = 'Claim',
    _xx = 'Derivative',
    _t2 = 'Name',
    ['2*'] = 'Name',
    tanh = 'Function',
    ['3'] = 'Number',
    I = 'Constant',
    ['α'] = 'Name',
  }) do
    local found = nvim:lua(
      [[
        local at = vim.fn.searchpos('\\V\\C' .. ..., 'cnw')
        return vim.fn.synIDattr(vim.fn.synID(at[1], at[2], 1), 'name')
      ]],
      word
    )
    assert(found == 'painleve' .. group, ('%s is %s, not %s'):format(word, found, group))
  end
  nvim:type(':checkhealth painleve<CR>')
  nvim:expect(nvim.text, { 'ERROR [^\n]*not found', 'pipx install' })
end)

io.write(('neovim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and 0 or 1)
