def mirrored(text: str) -> int:
    low: int = 0
    high: int = len(text) - 1
    while low < high:
        if ord(text[low]) != ord(text[high]):
            return 0
        low = low + 1
        high = high - 1
    return 1


found: int = 0
for i in range(1500000):
    found += mirrored(str(i))
print(found)
