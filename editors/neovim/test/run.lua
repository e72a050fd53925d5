-- The plugin in real Neovim, on the real server:  nvim --clean --headless -n -l run.lua SCRATCH_FOLDER
local Editor = dofile(vim.fs.dirname(arg[0]) .. '/editor.lua')

local passed, failed = 0, 0

local function test(name, init, body)
  local nvim = Editor.start(('%s/%d'):format(arg[1], passed + failed), init)
  local ok, problem = pcall(function()
    body(nvim)
    nvim:expect(nvim.messages, {}, { 'Error', 'E%d+:' })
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
    'family INFO [^\n]*%-1, 6',
    'no%-log WARN [^\n]*6',
  })
  nvim:expect(nvim.unseen_messages, { '^$' })

  nvim:type('<BS><BS>')
  nvim:expect(nvim.diagnostics, { 'verdict=pass INFO', 'family INFO [^\n]*%-1, 6' }, { 'WARN', 'ERROR' })
  nvim:expect(nvim.screen, { vim.pesc(PASSING) .. '[^\n]*pass' }, { 'fail' })
  assert(nvim:lua('return vim.fn.mode()') == 'i')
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

--- Choose, from Neovim's menu of code actions, the first whose title has `pattern`.
local function apply_action(nvim, pattern)
  nvim:lua(
    [[
      local pattern = ...
      vim.ui.select = function(items, options, choose)
        choose(vim.iter(items):find(function(item) return options.format_item(item):find(pattern) end))
      end
    ]],
    pattern
  )
  nvim:type('gra')
end

test('an inserted solution is checked as the equation changes', {}, function(nvim)
  nvim:open('insert.deq', { 'equation elliptic', "  u'' = 6u^2 - 2" })
  nvim:expect(nvim.diagnostics, { 'verdict=pass', 'solution INFO' })
  nvim:expect(nvim.screen, { '%d exact results' }, { 'sech' })
  apply_action(nvim, '^Insert.*solution')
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

test('lenses appear unasked, and one opens the report', {}, function(nvim)
  nvim:open('lens.deq', {})
  nvim:type('iequation p1<CR>' .. PASSING .. '<Esc>gg')
  nvim:expect(nvim.screen, { 'equation p1[^\n]*[Rr]eport' })
  nvim:lua([[
    vim.ui.select = function(items, _, choose)
      choose(vim.iter(items):find(function(item) return item.lens.command.command == 'painleve.showReport' end))
    end
    vim.lsp.codelens.run()
  ]])
  nvim:expect(nvim.other_windows, { 'p1', '%-1, 6' })
end)

local NOTHING_UNASKED = "vim.lsp.config('painleve', { settings = { painleve = { stages = { solve = false } } } })"

test('settings reach the server, and :PainleveSolve asks for a stage', { NOTHING_UNASKED }, function(nvim)
  nvim:open('solve.deq', { "u'' = 6u^2 - 2" })
  -- The server offers a lens for each stage that does not run unasked.
  nvim:expect(nvim.screen, { 'pass[^\n]*Report[^\n]*[Ss]ol' })
  nvim:type(':PainleveSolve<CR>')
  nvim:expect(nvim.diagnostics, { 'solution INFO' })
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
