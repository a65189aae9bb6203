-- Uses the shop as a person would, with TypeScript's server beside Heddle's, and prints what it saw as JSON.
local seen = {}

local function wait(what, test)
  local result
  assert(vim.wait(120000, function() result = test() return result and true or false end, 20), "never " .. what)
  return result
end

local function go_to(text)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search("\\V" .. text) > 0, text)
end

local function open(file)
  vim.cmd.edit(file)
  wait("attached", function() return #vim.lsp.get_clients({ bufnr = 0 }) == 2 end)
  vim.lsp.get_clients({ name = "heddle" })[1]:request_sync("heddle/settled", nil, 120000)
end

--- Each server's answer at the cursor, by its name.
local function ask(method)
  local answers = {}
  for id, answer in pairs(vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), 120000)) do
    answers[vim.lsp.get_client_by_id(id).name] = answer.result
  end
  return answers
end

local function use()
  vim.lsp.config("typescript", {
    cmd = { vim.env.TSC, "--lsp", "--stdio" },
    filetypes = { "typescript" },
    root_markers = { "tsconfig.json" },
  })
  vim.lsp.enable("typescript")

  open("src/service/users.ts")
  go_to("find(id")
  seen.hovers = vim.tbl_map(function(hover) return hover.contents.value end, ask("textDocument/hover"))
  seen.lenses = wait("lenses", function()
    local titles = {}
    for _, each in ipairs(vim.lsp.codelens.get({ bufnr = 0 })) do
      if each.lens.range.start.line == 6 and each.lens.command then table.insert(titles, each.lens.command.title) end
    end
    return #titles > 0 and titles
  end)
  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.codelens.run()
  wait("jumped", function() return vim.fn.expand("%:t") == "aspects.ts" end)
  seen.jumpedTo = vim.fn.expand("<cword>")

  open("src/aspects.ts")
  go_to("UserService.find")
  local line, column = unpack(vim.api.nvim_win_get_cursor(0))
  seen.colour = wait("colours", function() return (vim.lsp.semantic_tokens.get_at_pos(0, line - 1, column) or {})[1] end).type
  seen.definition = vim.fs.basename(ask("textDocument/definition").heddle[1].uri)
  go_to("find(")
  seen.completions = vim.tbl_map(function(item) return item.label end, ask("textDocument/completion").heddle.items)

  vim.api.nvim_buf_set_lines(0, line - 1, line, true, { '  /* 🧵 */ @Around("execution(* UserServce.find(..))")' })
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "export const count: number = '1';" })
  local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
  wait("errors", function() return #errors() == 2 end)
  seen.errors = vim.tbl_map(function(each)
    return each.code .. " " .. vim.api.nvim_buf_get_text(0, each.lnum, each.col, each.end_lnum, each.end_col, {})[1]
  end, errors())
  go_to("UserServce")
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find("to 'UserService'") end })
  wait("mended", function() return #errors() == 1 end)
  seen.mended = vim.api.nvim_get_current_line()
  seen.renamers = vim.tbl_map(function(client) return client.name end, vim.lsp.get_clients({ method = "textDocument/rename" }))
end

vim.schedule(function()
  local ok, failure = pcall(use)
  io.stdout:write(vim.json.encode(ok and seen or { failure = failure, errors = vim.diagnostic.get(0) }))
  vim.cmd("qall!")
end)
