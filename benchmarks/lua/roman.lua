local function digit(d, one, five, ten)
  if d == 9 then return one .. ten end
  if d == 4 then return one .. five end
  local text = d >= 5 and five or ""
  for _ = 1, d % 5 do text = text .. one end
  return text
end
for i = 0, 299999 do
  local n = i % 999 + 1
  io.write(n .. ": " .. digit(math.floor(n / 100), "C", "D", "M")
    .. digit(math.floor(n / 10) % 10, "X", "L", "C") .. digit(n % 10, "I", "V", "X") .. "\n")
end
