-- The sandbox for a suite's scripts. `host` is the only way to call Java, and offers only operations on config values
-- and logging.
local host, seed, MOST_STEPS, MOST_BYTES = ...
local STEPS_PER_CHECK = 4
local format, rep, gsub, pack = string.format, string.rep, string.gsub, string.pack

math.randomseed(seed)

-- Limits. The hook runs only between instructions, so functions that could exhaust memory in one call check first.

local steps = 0

local function require_room(bytes)
  if bytes > MOST_BYTES then
    error(format("it needs more than %d MB of memory", MOST_BYTES >> 20), 0)
  end
end

local function check_limits()
  steps = steps + STEPS_PER_CHECK
  if steps > MOST_STEPS then
    error(format("it did not end within %d instructions", MOST_STEPS), 0)
  end
  if collectgarbage("count") * 1024 > MOST_BYTES then
    collectgarbage()
    require_room(collectgarbage("count") * 1024)
  end
end

function string.rep(text, times, separator)
  local length = #tostring(text) + #tostring(separator or "")
  require_room((tonumber(times) or 0) * 1.0 * length)
  return length == 0 and "" or rep(text, times, separator)
end

function string.gsub(text, pattern, replacement, most)
  if type(replacement) ~= "function" and type(replacement) ~= "table" then
    require_room((#tostring(text) + 1) * #tostring(replacement))
    return gsub(text, pattern, replacement, most)
  end
  local made = 0
  return gsub(text, pattern, function(...)
    local piece
    if type(replacement) == "table" then piece = replacement[(...)] else piece = replacement(...) end
    made = made + (type(piece) == "string" and #piece or 0)
    require_room(made)
    return piece
  end, most)
end

function string.pack(layout, ...)
  local bytes = 0
  for width in layout:gmatch("%d+") do bytes = bytes + tonumber(width) end
  require_room(bytes)
  return pack(layout, ...)
end

-- Lists and mappings. Each is an empty proxy table, which `handles` maps to the real container in Java.

local handles = setmetatable({}, {__mode = "k"})

local function answer(succeeded, ...)
  if not succeeded then error((...), 0) end
  return ...
end

local function ask(...)
  return answer(host(...))
end

local function refuse(what, instead)
  return function() error(what .. " does not work on a list or mapping of the config: use " .. instead, 0) end
end

local function kind(index)
  return {
    __index = index,
    __newindex = function(self, key, value) ask("set", self, key, value) end,
    __tostring = function(self) return ask("str", self) end,
    __len = refuse("#", "py_len"),
    __pairs = refuse("pairs", "py_iterex"),
  }
end

local function method(self, name)
  return function(...) return ask("call", self, name, ...) end
end

local Entries = kind(function(self, key) return ask("get", self, key) end)
local Methods = kind(method)
local Probing = kind(function(self, key) return method(self, "get")(key) end)

local function view(as)
  return function(container)
    local seen = setmetatable({}, as)
    handles[seen] = handles[container] or error(tostring(container) .. " is not a list or mapping of the config", 0)
    return seen
  end
end

local function iterate(container, numbered)
  local items, position = ask("iterable", container), -1
  return function()
    position = position + 1
    if position >= ask("len", items) then return nil end
    if numbered then return position, ask("unpack", items, position) end
    return ask("unpack", items, position)
  end
end

local function operation(name)
  return function(...) return ask(name, ...) end
end

local function logger(level)
  return function(_, text, ...)
    local formatted, line = pcall(format, gsub(tostring(text), "%%r", "%%s"), ...)
    ask("log", level, formatted and line or tostring(text))
  end
end

-- Running a script.

local ACCEPTED, REJECTED = {}, {}

local fixed = {
  assert = assert, error = error, ipairs = ipairs, pairs = pairs, tonumber = tonumber, tostring = tostring,
  math = math, string = string,
  next = function(container, key)
    if handles[container] then refuse("next", "py_iterex")() end
    return next(container, key)
  end,
  accept = function() error(ACCEPTED) end,
  reject = function() error(REJECTED) end,
  log = {debug = logger("debug"), info = logger("info"), warning = logger("warning"), error = logger("error")},
  deep_merge = operation("merge"), yaml_load = operation("load"),
  py_list = operation("list"), py_dict = operation("dict"), py_tuple = operation("tuple"), py_len = operation("len"),
  py_attrgetter = view(Methods), py_itemgetter = view(Entries),
  py_iterex = function(container) return iterate(container, false) end,
  py_enumerate = function(container) return iterate(container, true) end,
}

local used_globals = false

local Globals = {
  __index = function(globals, name)
    used_globals = true
    local value = fixed[name] or ask("global", name)
    if name == "base_config" then value = view(Probing)(value) end
    rawset(globals, name, value)
    return value
  end,
}

-- Adds the script's line number to an error raised in this file. It must run before the stack unwinds.
local function located(problem)
  if problem == ACCEPTED or problem == REJECTED then return problem end
  local text = gsub(tostring(problem), "^sandbox:%d+: ", "")
  for level = 2, 20 do
    local frame = debug.getinfo(level, "Sl")
    if frame and frame.source == "=script" and not text:find("^script:%d+:") then
      return format("script:%d: %s", frame.currentline, text)
    end
  end
  return text
end

-- Returns whether the script accepts the job, and whether it used any global that it had not set itself.
local function run(chunk)
  used_globals = false
  debug.setupvalue(chunk, 1, setmetatable({}, Globals))
  steps = 0
  debug.sethook(check_limits, "", STEPS_PER_CHECK)
  local returned, result = xpcall(chunk, function(problem)
    debug.sethook()
    return located(problem)
  end)
  debug.sethook()
  if returned then return result and result ~= 0 and result ~= "" or false, used_globals end
  if result == ACCEPTED or result == REJECTED then return result == ACCEPTED, used_globals end
  error(result, 0)
end

local function compile(text)
  -- Running off the end accepts, while a bare `return` rejects.
  local chunk, problem = load("do " .. text .. "\nend return true", "=script", "t")
  return chunk or error(problem, 0)
end

return compile, run, string.find, handles, Entries
