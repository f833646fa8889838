for row = 0, 399999 do
  local eighths = tostring(row / 8) .. (row % 8 == 0 and ".0" or "")
  io.write("row " .. row .. ": " .. eighths .. " " .. tostring(row % 3 == 0) .. "\n")
end
