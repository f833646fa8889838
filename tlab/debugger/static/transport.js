// Carries requests to the debugger's Python code, over HTTP to server.py.
//
// The static site has no server. There, web/transport.js takes the place of this file, and exports
// the same four names.

import { TAB_NAME } from "./tab.js";

// Whether this is the static site.
export const IS_HOSTED = false;

const GONE = 410; // the HTTP status by which the server says that it has dropped this tab's run
let hasWorkspace = false; // the server keeps one for each tab: see tabs.py

// Waits until the debugger can answer. The server that sent this page can already.
export async function connect() {}

// Sends a request, and returns the reply. Both are JSON text.
export async function exchange(body) {
  const address = `action?tab=${TAB_NAME}${hasWorkspace ? "&resume=1" : ""}`;
  const response = await fetch(address, { method: "POST", body });
  hasWorkspace = response.status !== GONE;
  return response.text();
}

// The address of the program's drawing. A new number makes the browser fetch it again.
export async function pictureAddress(number) {
  return `picture?tab=${TAB_NAME}&number=${number}`;
}
