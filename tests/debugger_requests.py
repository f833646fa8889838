"""Sends the debugger the requests that its page would, without a server or a browser."""

import json

from tassembler.settings import Settings
from tlab.debugger.request_handler import RequestHandler
from tlab.debugger.workspace import Workspace
from tvm.runtime.options import Options


def started(path, machine=None, **options):
    """Open a file. Return a function that does an action to its end, and returns the reply."""
    handler = RequestHandler(Workspace(str(path), Settings(machine=machine), Options(**options)))

    def ask(action, **fields):
        is_good, reply = handler.answer(json.dumps({"action": action, **fields}))
        assert is_good, reply
        if handler.workspace.movement and action != "look":
            while handler.workspace.advance():
                pass
            return ask("look")
        return json.loads(reply)

    ask.handler = handler
    return ask
