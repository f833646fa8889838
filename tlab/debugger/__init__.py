"""The debugger behind `tlab debug` and `gvm`: a web page that shows a machine as it runs.

The page (`static/`, which starts at `main.js`) sends a request such as `{"action": "step"}`. The
Python code does the action, and replies with the state that the page must show. Start with
`request_handler.py` to follow a request, or with `history.py` to see how a run goes backwards.

Answering the page:

    server.py           the HTTP server. The static site uses `web/worker.js` in its place
    tabs.py             gives each tab of the browser its own workspace
    request_handler.py  takes one request as JSON, and returns the reply as JSON
    actions.py          a function for each thing that the page can ask for
    presenter.py        describes the present state for the page
    menu_advice.py      rewords advice about --machine and --profile for the page's menus
    catalogue.py        describes what never changes: machines, instructions and examples

The program that is being debugged:

    workspace.py        holds the text, the program made from it, and the present run
    given_file.py       reads the file on the command line and its case, for all the tabs
    listings.py         says which line of a text each instruction is on
    expectation.py      finds where the output first differs from the expected text

Running it, forwards and backwards:

    timeline.py         the user's commands: step, step over, continue, step back and so on
    breakpoints.py      decides whether the run is at a breakpoint, and counts hits
    conditions.py       reads and tests the condition of a breakpoint
    origins.py          finds the instruction that made the value in a cell
    history.py          reaches any earlier step, by replaying from a snapshot
    snapshots.py        copies the machine's state, and chooses which copies to keep
    recorded_io.py      records input and the mouse, so that a replay gets the same values
    trap_runner.py      runs compiled code at full speed, up to a breakpoint
"""
