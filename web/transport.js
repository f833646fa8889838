// Carries the page's requests to the debugger's Python code, on the static site.
//
// There is no server there. The Python code runs in a web worker (worker.js), and requests are
// messages to it. build.py puts this file in the place of tlab/debugger/static/transport.js, which
// exports the same four names.
//
// If the worker dies, another is started. One request then fails with an error whose `isRestarting`
// is true, which tells the page that the run is lost.

// Whether this is the static site.
export const IS_HOSTED = true;

const unanswered = []; // the messages that wait for a reply. The worker answers in order
let worker = null;
let started = null; // a promise that settles when the worker's Python is ready
let hasUnreportedDeath = false; // a worker has died, and the page has not yet been told

function workerError(reason, isRestarting) {
  return Object.assign(new Error(reason), { isRestarting });
}

// Sends a message to the worker, and returns a promise of its reply.
function post(message) {
  return new Promise((resolve, reject) => {
    unanswered.push({ resolve, reject, isRequest: message.kind === "answer" });
    worker.postMessage(message);
  });
}

// Starts a worker, and returns a promise that settles when it can answer.
// Meanwhile it calls `onProgress(text, fraction)`.
export function connect(onProgress) {
  const thisWorker = new Worker("worker.js", { type: "module" });
  worker = thisWorker;
  let isReady = false;

  function onDeath(reason) {
    if (worker !== thisWorker) return; // it has been replaced already
    thisWorker.terminate();
    // The page hears of it from a request that fails: one that waits now, or else the next one.
    hasUnreportedDeath = isReady && !unanswered.some(({ isRequest }) => isRequest);
    for (const { reject } of unanswered.splice(0)) reject(workerError(reason, isReady));
    // A worker that could not even start is not tried again.
    if (isReady) connect(() => {}).catch(() => {});
  }

  onProgress("Loading Python…", 0);
  thisWorker.onerror = () => onDeath("its files did not load");
  thisWorker.onmessage = ({ data: { progress, error, reply } }) => {
    if (progress !== undefined) {
      onProgress(progress < 1 ? "Loading Python…" : "Starting Python…", progress);
    } else if (error) {
      onDeath(error);
    } else {
      unanswered.shift()?.resolve(reply);
    }
  };
  // A worker can end without any event. So it holds a lock for as long as it lives, and the page
  // asks for the same lock. If the page ever gets it, the worker has ended.
  const lock = `worker ${Math.random()}`;
  started = post({ kind: "start", body: lock }).then(() => {
    isReady = true;
    navigator.locks?.request(lock, () => onDeath("it ended"));
  });
  return started;
}

// Sends a request, and returns the reply. Both are JSON text.
export async function exchange(body) {
  if (hasUnreportedDeath) {
    hasUnreportedDeath = false;
    throw workerError("the worker died", true);
  }
  await started;
  return post({ kind: "answer", body });
}

// An address that holds the program's drawing itself. The picture is empty if the worker has died.
export async function pictureAddress() {
  const base64 = await started.then(() => post({ kind: "picture" })).catch(() => "");
  return `data:image/png;base64,${base64}`;
}
