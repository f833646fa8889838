local function curve(x) return (x * x - 2.0) * x + 1.0 end
local function integral(low, high, slices)
  local width, area = (high - low) / slices, 0.0
  for k = 0, slices - 1 do area = area + curve(low + (k + 0.5) * width) end
  return area * width
end
local area = integral(0.0, 3.0, 60000000)
print(14.2499 < area and area < 14.2501 and 1 or 0)
