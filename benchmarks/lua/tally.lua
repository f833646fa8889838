local even, large = 0, 0
for _ = 1, 1000000 do
  local n = tonumber(io.read())
  if n % 2 == 0 then even = even + 1 end
  if n > 999990 then large = large + n end
end
print(even)
print(large)
