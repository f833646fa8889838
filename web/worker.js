// Runs the debugger's Python. A program runs in slices, so that requests such as Pause get in
// between them; interrupting it instead would need shared memory, and so special HTTP headers.

import { loadPyodide } from "./pyodide/pyodide.mjs";
import { DOWNLOAD_BYTES } from "./size.js";

const BURST_MS = 25; // a timer takes 4 ms at least, so each runs several slices
let python = null;
let timer = 0;

const START = `
from base64 import b64encode
from tassembler.settings import Settings
from tlab.debugger.desk import Desk
from tlab.debugger.workspace import Workspace
from tvm.runtime.options import Options

desk = Desk(Workspace(None, Settings(), Options()))
[lambda body: desk.answer(body)[1], lambda: b64encode(desk.picture()).decode(), desk.workspace.advance]
`;

// Pyodide fetches its own files, so their bytes are counted here on their way to it.
function countDownloads() {
  const plainFetch = fetch;
  let received = 0;
  self.fetch = async (...request) => {
    const response = await plainFetch(...request);
    if (!response.ok) throw new Error(`${response.url} is missing`);
    const write = (chunk) => postMessage({ progress: (received += chunk.length) / DOWNLOAD_BYTES });
    response.clone().body.pipeTo(new WritableStream({ write })).catch(() => {});
    return response;
  };
}

async function start(lock) {
  navigator.locks?.request(lock, () => new Promise(() => {}));
  countDownloads();
  const packages = fetch("packages.zip").then((response) => response.arrayBuffer());
  const [pyodide, archive] = await Promise.all([loadPyodide(), packages]);
  pyodide.unpackArchive(archive, "zip");
  const [answer, picture, advance] = pyodide.runPython(START);
  python = { answer, picture, advance };
}

function keepMoving() {
  const until = performance.now() + BURST_MS;
  timer = 0;
  while (python.advance()) {
    if (performance.now() > until) return void (timer = setTimeout(keepMoving));
  }
}

// Pyodide only logs it when one of its files fails to load, and then waits for ever.
console.warn = (message) => !python && postMessage({ error: String(message) });

onmessage = async ({ data: { kind, body } }) => {
  try {
    if (kind === "start") postMessage({ reply: await start(body) });
    else postMessage({ reply: kind === "answer" ? python.answer(body) : python.picture() });
    timer ||= setTimeout(keepMoving);
  } catch (error) {
    postMessage({ error: error.message || String(error) });
  }
};
