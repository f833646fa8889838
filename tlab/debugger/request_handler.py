"""Takes a request from the page as JSON, does its action, and returns the reply as JSON.

    request:  {"action": "step", "count": 1}
    reply:    {"status": "paused", "steps": 1, "address": 1, ...}

It knows nothing of HTTP. So both the server (`server.py`) and the static site's worker
(`web/worker.js`) can use it.
"""

import json

from tlab.debugger.actions import ACTIONS
from tlab.debugger.catalogue import catalogue
from tlab.debugger.presenter import Presenter
from tlab.debugger.workspace import Workspace
from tvm.base.errors import CommandError

_SLICES_BEFORE_REPLY = 4  # most movements end within these. The rest go on between requests
_ANSWERED_AT_ONCE = ("look", "mouse", "check", "condition")  # these give the movement no time


class RequestHandler:
    """Answers the page's requests about one workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._presenter = Presenter(workspace)

    def answer(self, request: str | bytes | None) -> tuple[bool, str]:
        """Handle a request. Return whether it was good, and the reply.

        None stands for a request that was too large to read.
        """
        try:
            if request is None:
                raise CommandError("the file is too large")
            return True, json.dumps(self._handle(request))
        except CommandError as error:
            message = " - ".join(part for part in (error.message, error.help) if part)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            # A field is missing, or has the wrong type or value.
            message = "the request is not one that the page makes"
        return False, json.dumps({"error": message})

    def picture(self) -> bytes:
        """The program's drawing as a PNG file, or no bytes if there is none."""
        timeline = self.workspace.timeline
        return timeline.view.png() if timeline else b""

    def _handle(self, request: str | bytes) -> object:
        fields = json.loads(request)
        action = fields["action"]
        if action == "catalogue":
            return catalogue()
        ACTIONS[action](self.workspace, fields)
        if action not in _ANSWERED_AT_ONCE:
            for _ in range(_SLICES_BEFORE_REPLY):
                if not self.workspace.advance():
                    break
        return self._presenter.present(fields)
