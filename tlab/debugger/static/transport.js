// How requests reach the debugger's Python: here, over HTTP. The site has web/transport.js instead.

export const IS_HOSTED = false;

export async function connect() {}

export async function exchange(body) {
  return (await fetch("action", { method: "POST", body })).text();
}

export async function pictureAddress(number) {
  return `picture?number=${number}`;
}
