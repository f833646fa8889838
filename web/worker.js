// The web worker that runs the debugger's Python code on the static site, under Pyodide.
// It does there what server.py does for `tlab debug`. transport.js is the page's side.
//
//   from the page                     to the page
//   { kind: "start", body: lock }     { progress } many times, and then { reply }
//   { kind: "answer", body: json }    { reply: json }
//   { kind: "picture" }               { reply: a PNG file in base 64 }
//
// If anything goes wrong, it sends { error }, and the page ends this worker.
//
// A program runs in slices, so that requests such as Pause get in between them. Interrupting it
// instead would need shared memory, and so special HTTP headers.

import { loadPyodide } from "./pyodide/pyodide.mjs";
import { DOWNLOAD_BYTES } from "./size.js";

const BURST_MS = 25; // a timer takes 4 ms at least, so each runs several slices
let python = null; // the three functions below, once Python has started
let timer = 0;

// The value of this code's last line is what `runPython` returns.
const START = `
from base64 import b64encode
from tassembler.settings import Settings
from tlab.debugger.request_handler import RequestHandler
from tlab.debugger.workspace import Workspace
from tvm.runtime.options import Options

handler = RequestHandler(Workspace(None, Settings(), Options()))

def answer(request):
    _is_good, reply = handler.answer(request)
    return reply

def picture():
    return b64encode(handler.picture()).decode()

[answer, picture, handler.workspace.advance]
`;

// Reports how much has been downloaded. Pyodide fetches its own files, so `fetch` is replaced by a
// function that counts their bytes on their way to it.
function countDownloads() {
  const plainFetch = fetch;
  let received = 0;
  function count(chunk) {
    received += chunk.length;
    postMessage({ progress: received / DOWNLOAD_BYTES });
  }
  self.fetch = async (...request) => {
    const response = await plainFetch(...request);
    if (!response.ok) throw new Error(`${response.url} is missing`);
    response.clone().body.pipeTo(new WritableStream({ write: count })).catch(() => {});
    return response;
  };
}

async function start(lock) {
  // The promise never settles, so the lock is held until this worker ends. See transport.js.
  navigator.locks?.request(lock, () => new Promise(() => {}));
  countDownloads();
  const packages = fetch("packages.zip").then((response) => response.arrayBuffer());
  const [pyodide, archive] = await Promise.all([loadPyodide(), packages]);
  pyodide.unpackArchive(archive, "zip");
  const [answer, picture, advance] = pyodide.runPython(START);
  python = { answer, picture, advance };
}

// Runs the program for a short while. If it has more to do, it goes on after any waiting messages.
function continueMovement() {
  const until = performance.now() + BURST_MS;
  timer = 0;
  while (python.advance()) {
    if (performance.now() > until) {
      timer = setTimeout(continueMovement);
      return;
    }
  }
}

// When one of its files fails to load, Pyodide only logs a warning, and then waits for ever.
console.warn = (message) => {
  if (!python) postMessage({ error: String(message) });
};

onmessage = async ({ data: { kind, body } }) => {
  try {
    let reply;
    if (kind === "start") await start(body);
    else if (kind === "answer") reply = python.answer(body);
    else reply = python.picture();
    postMessage({ reply });
    if (!timer) timer = setTimeout(continueMovement);
  } catch (error) {
    postMessage({ error: error.message || String(error) });
  }
};
