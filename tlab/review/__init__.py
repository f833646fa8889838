"""`tlab review`: asks the teacher about whatever the grader is not sure of.

review.py     grades, asks one question, writes the answer, and starts again. Read it first
questions.py  finds what to ask, and joins cases that have like evidence into one question
showing.py    puts a question into words
answers.py    understands an answer, and writes it to the class's file
"""
