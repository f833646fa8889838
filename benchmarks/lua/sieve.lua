local n, a, count = 2000000, {}, 0
for _ = 1, 4 do
  for i = 0, n - 1 do a[i] = 1 end
  count = 0
  for i = 2, n - 1 do
    if a[i] == 1 then
      count = count + 1
      for j = i + i, n - 1, i do a[j] = 0 end
    end
  end
end
print(count)
