vim.filetype.add({ extension = { deq = 'painleve' } })
