def main() -> None:
    total = 0
    for y in range(600):
        for x in range(600):
            cr, ci, zr, zi, k = x / 200 - 2, y / 300 - 1, 0.0, 0.0, 0
            while k < 200 and zr * zr + zi * zi <= 4:
                zr, zi = zr * zr - zi * zi + cr, 2 * zr * zi + ci
                k += 1
            total += k
    print(total)


main()
