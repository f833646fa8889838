local function series(n)
  local total, sign = 0.0, 1.0
  for k = 1, n - 1 do
    total = total + sign * k / (k * k + 0.5)
    sign = 0.0 - sign
  end
  return total
end
local result = series(40000000)
print(result > 0.4028 and result < 0.403 and 1 or 0)
