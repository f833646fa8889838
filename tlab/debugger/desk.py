"""Answers the page's requests. The server and the site's worker each bring them here."""

import json

from tlab.debugger.actions import ACTIONS
from tlab.debugger.presenter import Presenter, catalogue
from tlab.debugger.workspace import Workspace
from tvm.base.errors import CommandError

_SLICES_BEFORE_REPLY = 4  # most movements end within these. The rest go on between requests


class Desk:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._presenter = Presenter(workspace)

    def answer(self, request: str | bytes | None) -> tuple[bool, str]:
        """Whether the request was good, and the reply. None stands for one too large to read."""
        try:
            if request is None:
                raise CommandError("the file is too large")
            return True, json.dumps(self._act(request))
        except CommandError as error:
            trouble = " - ".join(filter(None, (error.message, error.help)))
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            trouble = "the request is not one that the page makes"
        return False, json.dumps({"error": trouble})

    def _act(self, request: str | bytes) -> object:
        fields = json.loads(request)
        if fields["action"] == "catalogue":
            return catalogue()
        ACTIONS[fields["action"]](self.workspace, fields)
        if fields["action"] not in ("look", "mouse", "check"):
            all(self.workspace.advance() for _ in range(_SLICES_BEFORE_REPLY))
        return self._presenter.present(fields)

    def picture(self) -> bytes:
        timeline = self.workspace.timeline
        return timeline.view.png() if timeline else b""
