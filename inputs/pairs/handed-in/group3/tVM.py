"""Prints its errors among its results, and ends with status 0 all the same."""

import sys

with open(sys.argv[1]) as file:
    code = [(name, int(value)) for name, value in map(str.split, file)]
cells, counter = [], 0
while counter < len(code):
    name, value = code[counter]
    counter = {"jump": value, "halt": len(code)}.get(name, counter + 1)
    match name:
        case "iconst":
            cells.append(value)
        case "isub":
            cells[-2:] = [cells[-2] - cells[-1]]
        case "iprint":
            print(cells.pop() if cells else "Empty")
