"""Source text, and telling the user what is wrong with it. Nothing here knows any one language.

text.py         the file and its lines
literals.py     the values of numbers and strings
diagnostics.py  errors and warnings
damage.py       files that are not plain source text at all
spelling.py     finds the word that was probably meant
"""
