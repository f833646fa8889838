"""programs/report.tasm, as one would write it in Python."""

import sys


def main() -> None:
    write = sys.stdout.write
    for row in range(400_000):
        write(
            "row "
            + str(row)
            + ": "
            + str(row / 8.0)
            + " "
            + ("false" if row % 3 else "true")
            + "\n"
        )


if __name__ == "__main__":
    main()
