// Reads a file that the user has picked, and saves a text as a download.
//
// The browser does both. So the debugger never has to read or write a file that the page names.

import { element } from "./dom.js";

const DOWNLOAD_START_MS = 10_000; // time for the browser to start saving, before the data is freed

// A promise of a file's bytes in base 64, so that JSON can carry bytecode as well as text.
export function asBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    // The result is "data:TYPE;base64,BYTES".
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

// Makes the browser save a text under this name.
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}
