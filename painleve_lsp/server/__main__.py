from painleve_lsp.server import serve

serve()
