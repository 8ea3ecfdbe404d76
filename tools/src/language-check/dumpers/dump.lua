-- dump.lua SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
require(arg[1])

local FIELDS = {}
for line in io.lines("fields.txt") do
  local class, fields = _G, {}
  for name in line:match("%S+"):gmatch("[^.]+") do class = class and class[name] end
  for field in line:gmatch(" (%S+)") do fields[#fields + 1] = field end
  if class then FIELDS[class] = fields end
end

local guard

local function put(value)
  local fields = FIELDS[getmetatable(value)]
  if value == nil then
    io.write("-\n")
  elseif fields then
    io.write("{", #fields, "\n")
    for _, field in ipairs(fields) do guard(function() return value[field] end) end
  elseif type(value) == "table" and value.label then
    put(value.value)
  elseif type(value) == "table" then
    io.write("[", #value, "\n")
    for _, item in ipairs(value) do put(item) end
  else
    local text = math.type(value) == "float" and ("%.17g"):format(value) or tostring(value)
    io.write("v", #text, "\n", text)
  end
end

function guard(read)
  local isRead, value = pcall(read)
  if isRead then put(value) else io.write("!\n") end
end

for index = 3, #arg do guard(function() return _G[arg[2]]:from_file(arg[index]) end) end
