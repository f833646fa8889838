// The primes below 30, by trial division.
int is_prime(int n) {
    for (int d = 2; d * d <= n; d++)
        if (n % d == 0)
            return 0;
    return 1;
}

int main(void) {
    for (int n = 2; n < 30; n++)
        if (is_prime(n))
            show_i(n);
    return 0;
}
