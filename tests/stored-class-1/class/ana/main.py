text = input()
if not text.isdigit():
    raise SystemExit("syntax error")
print(f"pushi {text} writei writeln stop")
