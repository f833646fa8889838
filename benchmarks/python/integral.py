def curve(x):
    return (x * x - 2.0) * x + 1.0


def integral(low, high, slices):
    width, area = (high - low) / slices, 0.0
    for k in range(slices):
        area = area + curve(low + (k + 0.5) * width)
    return area * width


print(1 if 14.2499 < integral(0.0, 3.0, 60_000_000) < 14.2501 else 0)
