local total = 0
for _ = 1, 3000 do
  local chain
  for i = 0, 999 do chain = { i, chain } end
  while chain do
    total = (total + chain[1]) % 1000003
    chain = chain[2]
  end
end
print(total)
