-- Starts Gradus for Java and .gfj buffers, beside any other language server. For Neovim 0.7 and later.
local servers = {}

-- The outermost build holds all the modules, so it wins over a nearer one.
local function root_of(file)
  local root, folder = nil, vim.fn.fnamemodify(file, ':p:h')
  local start = folder
  repeat
    for _, name in ipairs({ 'gradus.toml', 'pom.xml', 'settings.gradle', 'settings.gradle.kts', 'build.gradle', 'build.gradle.kts' }) do
      if vim.fn.filereadable(folder .. '/' .. name) == 1 then root = folder end
    end
    local child = folder
    folder = vim.fn.fnamemodify(folder, ':h')
  until folder == child or vim.fn.isdirectory(child .. '/.git') == 1
  return root or start
end

vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile' }, {
  pattern = { '*.java', '*.gfj', '*.stub' },
  callback = function(event)
    local config = { name = 'gradus', cmd = { 'gradus', 'lsp' }, root_dir = root_of(event.file) }
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf })
    else
      servers[config.root_dir] = servers[config.root_dir] or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, servers[config.root_dir])
    end
  end,
})
