-- Neovim's plugin managers install whole repositories. The plugin itself is in editors/neovim.
local clone = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local plugin = clone .. '/editors/neovim'

vim.opt.runtimepath:append(plugin)
dofile(plugin .. '/ftdetect/painleve.lua')
dofile(plugin .. '/plugin/painleve.lua')
