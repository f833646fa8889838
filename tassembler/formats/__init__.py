"""The assembler's output: our own `.tbc` (`tbc.py`) and the S machine's (`svm.py`)."""
