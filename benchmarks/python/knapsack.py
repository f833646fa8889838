best = [0] * 5001
for item in range(10_000):
    weight, worth = item * 37 % 101 + 1, item * 91 % 257
    for room in range(5000, weight - 1, -1):
        if best[room - weight] + worth > best[room]:
            best[room] = best[room - weight] + worth
print(best[5000])
