-- Uses each feature of the server, and writes what it saw to seen.json. Lines count from 1, and columns from 0.
local seen = {}

local function diagnostics(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end), "no diagnostics")
  return vim.tbl_map(function(it) return ("%d:%d %s %s"):format(it.lnum + 1, it.col, it.code, it.message) end, vim.diagnostic.get(0))
end

local function ask(method, line, column)
  local parameters = {
    textDocument = vim.lsp.util.make_text_document_params(),
    position = line and { line = line - 1, character = column },
    context = method == "references" and { includeDeclaration = true } or nil,
    options = { tabSize = 4, insertSpaces = true },
  }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 60000))
  return answer.result
end

local function places(method, line, column)
  return vim.tbl_map(function(it)
    return ("%s:%d:%d"):format(it.uri:match("[^/]*$"), it.range.start.line + 1, it.range.start.character)
  end, ask(method, line, column))
end

local function completions(typed)
  vim.api.nvim_buf_set_lines(0, 5, 5, true, { typed })
  local items = ask("completion", 6, #typed)
  vim.api.nvim_buf_set_lines(0, 5, 6, true, {})
  return vim.tbl_map(function(it) return it.label .. (it.detail and " " .. it.detail or "") end, items)
end

vim.cmd("edit lib.stal")
vim.cmd("edit main.stal")
seen.at_first = diagnostics(1)
seen.hover_instruction = ask("hover", 9, 9).contents.value
seen.hover_type = ask("hover", 4, 37).contents.value
seen.definitions = {
  places("definition", 6, 37), places("definition", 6, 31), places("definition", 4, 47),
  places("definition", 4, 37), places("definition", 8, 9),
}
seen.references = { places("references", 4, 11), places("references", 8, 9) }
seen.symbols = vim.tbl_map(function(symbol)
  return table.concat(vim.list_extend({ symbol.name }, vim.tbl_map(function(it) return it.name end, symbol.children)), " ")
end, ask("documentSymbol"))
seen.mnemonics, seen.operands = completions("    sa"), completions("    mov r3, ")
seen.types, seen.cases = completions("    malloc r3["), completions("    mov r3, shape.")
seen.after_a_digit, seen.operands_after_a_label = completions("    mov f0, 1."), completions("    l: mov r3, ")
vim.api.nvim_buf_set_lines(0, 5, 5, true, { "    add r1,", "    frob" })
seen.hover_in_a_broken_block = ask("hover", 8, 5).contents.value
seen.definition_in_a_broken_block = places("definition", 8, 31)
vim.api.nvim_buf_set_lines(0, 5, 7, true, {})
vim.cmd("%s/aera/helper/")
seen.after_typing = diagnostics(0)
vim.lsp.util.apply_text_edits(ask("formatting"), vim.api.nvim_get_current_buf(), "utf-16")
seen.formatted = vim.api.nvim_buf_get_lines(0, 9, -1, true)

vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("qall!")
