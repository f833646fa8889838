// Newton's method. The ints here become doubles, as --show tree makes plain.
double root(int n) {
    double guess = n;
    for (int round = 0; round < 20; round++)
        guess = (guess + n / guess) / 2;
    return guess;
}

root(2);
(int) root(1000);
