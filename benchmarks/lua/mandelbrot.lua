local total = 0
for y = 0, 599 do
  for x = 0, 599 do
    local cr, ci, zr, zi, k = x / 200 - 2, y / 300 - 1, 0.0, 0.0, 0
    while k < 200 and zr * zr + zi * zi <= 4 do
      zr, zi = zr * zr - zi * zi + cr, 2 * zr * zi + ci
      k = k + 1
    end
    total = total + k
  end
end
print(total)
