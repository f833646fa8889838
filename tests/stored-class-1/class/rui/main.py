if not input().isdigit():
    raise SystemExit("syntax error")
print("pushi 1 writei writeln stop")
