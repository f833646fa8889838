// How requests reach the debugger's Python on the site: it runs in a worker, under Pyodide.

export const IS_HOSTED = true;

const worker = new Worker("worker.js", { type: "module" });
const waiting = []; // the worker answers in order

const ask = (message) =>
  new Promise((resolve, reject) => {
    waiting.push({ resolve, reject });
    worker.postMessage(message);
  });

export function connect(onProgress) {
  onProgress("Loading Python…", 0);
  worker.onerror = () => waiting.shift()?.reject(new Error("its files did not load"));
  worker.onmessage = ({ data: { progress, error, reply } }) => {
    if (progress !== undefined) onProgress(progress < 1 ? "Loading Python…" : "Starting Python…", progress);
    else if (error) waiting.shift().reject(new Error(error));
    else waiting.shift().resolve(reply);
  };
  return ask({ kind: "start" });
}

export const exchange = (body) => ask({ kind: "answer", body });

export async function pictureAddress() {
  return `data:image/png;base64,${await ask({ kind: "picture" })}`;
}
