program swapped;
var a: integer;
begin a := 731;
  writeln(a - 5)
end.
