"""Worker processes, which do several jobs at once. They know nothing of what the jobs are.

`pool.py` runs in the main process, and `worker.py` in each worker. `capacity.py` says how many
workers there should be.
"""
