def digit(d: int, one: str, five: str, ten: str) -> str:
    if d == 9:
        return one + ten
    if d == 4:
        return one + five
    text: str = ""
    if d >= 5:
        text = five
    for k in range(d % 5):
        text = text + one
    return text


for i in range(300000):
    n: int = i % 999 + 1
    print(
        str(n)
        + ": "
        + digit(n // 100, "C", "D", "M")
        + digit(n // 10 % 10, "X", "L", "C")
        + digit(n % 10, "I", "V", "X")
    )
