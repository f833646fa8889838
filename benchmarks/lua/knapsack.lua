local best = {}
for room = 0, 5000 do best[room] = 0 end
for item = 0, 9999 do
  local weight, worth = item * 37 % 101 + 1, item * 91 % 257
  for room = 5000, weight, -1 do
    if best[room - weight] + worth > best[room] then best[room] = best[room - weight] + worth end
  end
end
print(best[5000])
