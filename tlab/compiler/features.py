"""The things that a program may need, and that only some machines can do.

Each back end lists those that its machine lacks. The front end reports an error at each line that
needs one of them. The values are the words of that error: "the T machine has no input".
"""

REALS = "reals"
INPUT = "input"
PRINTING_ARROW = "way to print =>"  # put_i prints "=> " before its number
