local function after(light, tick)
  if light == "red" then return "green" end
  if light == "green" then return tick % 3 == 0 and "amber" or light end
  return "red"
end
local now, stops = "red", 0
for i = 0, 3999999 do
  now = after(now, i)
  if now == "red" then stops = stops + 1 end
end
print(stops)
