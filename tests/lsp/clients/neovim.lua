local function await(count)
  local is_there = function() return #vim.diagnostic.get(0) == count end
  assert(vim.wait(120000, is_there, 20), 'expected ' .. count .. ' findings: ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function run()
  await(1)
  local finding = vim.diagnostic.get(0)[1]
  local line = vim.api.nvim_buf_get_lines(0, finding.lnum, finding.lnum + 1, true)[1]
  assert(finding.code == 'grade-mismatch' and line:sub(finding.col + 1, finding.end_col) == 'pin', vim.inspect(finding))

  vim.api.nvim_win_set_cursor(0, { finding.lnum + 1, finding.col })
  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await(0)

  vim.cmd('undo')
  await(1)
  vim.cmd('redo')
  await(0)
  vim.cmd('write')
end

local passed, cause = pcall(run)
if not passed then io.stderr:write(cause .. '\n') end
vim.cmd(passed and 'quitall' or 'cquit')
