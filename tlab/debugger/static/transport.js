// Carries requests to the debugger's Python code, over HTTP to server.py.
//
// The static site has no server. There, web/transport.js takes the place of this file, and exports
// the same four names.

// Whether this is the static site.
export const IS_HOSTED = false;

// Waits until the debugger can answer. The server that sent this page can already.
export async function connect() {}

// Sends a request, and returns the reply. Both are JSON text.
export async function exchange(body) {
  const response = await fetch("action", { method: "POST", body });
  return response.text();
}

// The address of the program's drawing. A new number makes the browser fetch it again.
export async function pictureAddress(number) {
  return `picture?number=${number}`;
}
