local function mirrored(text)
  local low, high = 1, #text
  while low < high do
    if text:byte(low) ~= text:byte(high) then return 0 end
    low, high = low + 1, high - 1
  end
  return 1
end
local found = 0
for i = 0, 1499999 do found = found + mirrored(tostring(i)) end
print(found)
