local count = 0
for n = 2, 599999 do
  local d, prime = 2, 1
  while d * d <= n and prime == 1 do
    if n % d == 0 then prime = 0 end
    d = d + 1
  end
  count = count + prime
end
print(count)
