// Recursion: the ways to choose k things out of n.
int choose(int n, int k) {
    if (k == 0 || k == n)
        return 1;
    return choose(n - 1, k - 1) + choose(n - 1, k);
}

choose(5, 2);
choose(10, 5);
