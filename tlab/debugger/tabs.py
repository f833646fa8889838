"""Gives each tab of the browser a workspace of its own, so that no tab disturbs another.

The page makes up a name for its tab, and sends it with every request. A new tab starts on the
file from the command line, as it was last read. Only `server.py` needs this, because on the static
site each tab has its own Python.
"""

from time import monotonic

from tlab.debugger.request_handler import RequestHandler
from tlab.debugger.workspace import Workspace

MAX_TABS = 8  # a run may hold hundreds of megabytes, and a closed tab does not say goodbye
# An open tab asks for the state about every second. After this long a silence it has probably been
# closed, so its program gets no more time until it asks again.
_SILENT_SECONDS = 10


class Tabs:
    """The request handler of each tab."""

    def __init__(self, workspace: Workspace) -> None:
        self._as_started = workspace
        self._handlers: dict[str, RequestHandler] = {}
        self._last_heard: dict[str, float] = {}

    def __contains__(self, tab: str) -> bool:
        return tab in self._handlers

    def handler_of(self, tab: str) -> RequestHandler:
        """A tab's handler. A new tab gets one, if need be in place of the tab silent longest."""
        if tab not in self._handlers:
            if len(self._handlers) == MAX_TABS:
                silent_longest = next(iter(self._last_heard))
                del self._handlers[silent_longest], self._last_heard[silent_longest]
            self._handlers[tab] = RequestHandler(self._as_started.copy())
        self._last_heard.pop(tab, None)  # this keeps them in the order in which they were heard
        self._last_heard[tab] = monotonic()
        return self._handlers[tab]

    def advance(self) -> bool:
        """Give each open tab's movement a slice of time. Tell whether any could use another."""
        now = monotonic()
        wants_more = False
        for tab, handler in self._handlers.items():
            if now - self._last_heard[tab] < _SILENT_SECONDS and handler.workspace.advance():
                wants_more = True
        return wants_more

    @property
    def last_run(self) -> Workspace:
        """The workspace whose program ran last. --count, --dump and --canvas describe it."""
        workspaces = [handler.workspace for handler in self._handlers.values()]
        return max(workspaces, key=lambda each: each.last_moved, default=self._as_started)
