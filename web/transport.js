// How requests reach the debugger's Python on the site: it runs in a worker, under Pyodide.

export const IS_HOSTED = true;

const waiting = []; // the worker answers in order
let worker = null;
let started = null;
let hasDied = false; // and the page has not yet been told

const post = (message) =>
  new Promise((resolve, reject) => {
    waiting.push({ resolve, reject, isRequest: message.kind === "answer" });
    worker.postMessage(message);
  });

async function ask(message) {
  if (hasDied) {
    hasDied = false;
    throw Object.assign(new Error("the worker died"), { isRestarting: true });
  }
  await started;
  return post(message);
}

export function connect(onProgress) {
  const mine = (worker = new Worker("worker.js", { type: "module" }));
  let isUp = false;
  function die(reason) {
    if (worker !== mine) return;
    mine.terminate();
    hasDied = isUp && !waiting.some(({ isRequest }) => isRequest);
    for (const { reject } of waiting.splice(0)) reject(Object.assign(new Error(reason), { isRestarting: isUp }));
    if (isUp) connect(() => {}).catch(() => {});
  }
  onProgress("Loading Python…", 0);
  mine.onerror = () => die("its files did not load");
  mine.onmessage = ({ data: { progress, error, reply } }) => {
    if (progress !== undefined) onProgress(progress < 1 ? "Loading Python…" : "Starting Python…", progress);
    else if (error) die(error);
    else waiting.shift()?.resolve(reply);
  };
  // A worker can end without a word, but its lock is then set free.
  const lock = `worker ${Math.random()}`;
  started = post({ kind: "start", body: lock }).then(() => {
    isUp = true;
    navigator.locks?.request(lock, () => die("it ended"));
  });
  return started;
}

export const exchange = (body) => ask({ kind: "answer", body });

export async function pictureAddress() {
  return `data:image/png;base64,${await started.then(() => post({ kind: "picture" })).catch(() => "")}`;
}
