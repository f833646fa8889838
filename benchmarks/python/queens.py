SIZE = 12
columns, rising, falling = [0] * SIZE, [0] * 2 * SIZE, [0] * 2 * SIZE


def place(row):
    if row == SIZE:
        return 1
    found = 0
    for column in range(SIZE):
        if columns[column] + rising[row + column] + falling[row - column + SIZE] == 0:
            columns[column] = rising[row + column] = falling[row - column + SIZE] = 1
            found = found + place(row + 1)
            columns[column] = rising[row + column] = falling[row - column + SIZE] = 0
    return found


print(place(0))
