-- Starts `stal lsp` for .stal files. Put this in your init.lua.
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.stal",
  callback = function(event)
    vim.bo[event.buf].filetype = "stal"
    vim.bo[event.buf].commentstring = "% %s"
    local settings = { name = "stal", cmd = { "stal", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(settings, { bufnr = event.buf })
    else -- before Neovim 0.8
      client = client or vim.lsp.start_client(settings)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
