def main() -> None:
    n = 2000000
    a = [0] * n
    for _ in range(4):
        for i in range(n):
            a[i] = 1
        count = 0
        for i in range(2, n):
            if a[i] == 1:
                count += 1
                for j in range(i + i, n, i):
                    a[j] = 0
    print(count)


main()
