"""--results: keeps what was run, so that nothing is run twice.

For each student and case, the file holds the `Attempt` and its `Evidence`, each under a key. A key
is a hash of everything that the record depends on (`keys.py`). A record is used again only if its
key is the same, because a stale result would be a wrong mark. `store.py` has the file itself.

The attempt does not depend on how outputs are compared. So after a change to those options, or to
the reports, the evidence is gathered again from the kept attempt, and no command starts.
"""
