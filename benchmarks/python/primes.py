def main() -> None:
    count = 0
    for n in range(2, 600000):
        d, prime = 2, 1
        while d * d <= n and prime == 1:
            if n % d == 0:
                prime = 0
            d += 1
        count += prime
    print(count)


main()
