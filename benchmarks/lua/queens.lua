local size, columns, rising, falling = 12, {}, {}, {}
for i = 0, 2 * size do columns[i], rising[i], falling[i] = 0, 0, 0 end
local function place(row)
  if row == size then return 1 end
  local found = 0
  for column = 0, size - 1 do
    if columns[column] + rising[row + column] + falling[row - column + size] == 0 then
      columns[column], rising[row + column], falling[row - column + size] = 1, 1, 1
      found = found + place(row + 1)
      columns[column], rising[row + column], falling[row - column + size] = 0, 0, 0
    end
  end
  return found
end
print(place(0))
