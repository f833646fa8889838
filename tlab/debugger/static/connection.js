// Sends the page's requests to the debugger, one at a time and in order.
//
// The debugger never speaks first. So after each reply, a timer sends a "look" request, which only
// asks for the state. It does so often while a program runs, and seldom otherwise.

import { exchange } from "./transport.js";

const POLL_MS_WHILE_RUNNING = 40;
const POLL_MS_WHILE_IDLE = 700;
const RESTARTED =
  "Python stopped unexpectedly, and has been started again. Your text is still here, but the run is lost.";
const LOST = "The debugger has stopped. Your text is still here, and Download still works.";

// The queue of requests.
export class Connection {
  #queue = Promise.resolve(); // settles when the last request has been answered
  #latestFields = new Map(); // of each action that `sendLatest` has queued
  #pollTimer = 0;

  // `commonFields()` gives the fields that every request carries. `onState(reply, request)` gets
  // each good reply, and `onFailure(reply)` each one with an `error`.
  constructor({ commonFields, onState, onFailure }) {
    this.commonFields = commonFields;
    this.onState = onState;
    this.onFailure = onFailure;
  }

  // Queues a request, and returns a promise of its reply.
  send(action, fields = {}) {
    this.#queue = this.#queue.then(() => this.#exchange(action, fields));
    return this.#queue;
  }

  // Queues a request, or replaces the same action if that is still in the queue.
  // This is for scrolling and the mouse, where only the latest matters.
  sendLatest(action, fields = {}) {
    const isQueued = this.#latestFields.has(action);
    this.#latestFields.set(action, fields);
    if (isQueued) return;
    this.#queue = this.#queue.then(() => {
      const latest = this.#latestFields.get(action);
      this.#latestFields.delete(action);
      return this.#exchange(action, latest);
    });
  }

  async #exchange(action, fields) {
    clearTimeout(this.#pollTimer);
    let reply = null;
    try {
      const body = JSON.stringify({ action, ...this.commonFields(), ...fields });
      reply = JSON.parse(await exchange(body));
    } catch ({ isRestarting }) {
      // Only the static site can start its Python again. See web/transport.js.
      reply = { error: isRestarting ? RESTARTED : LOST, isLost: !isRestarting, isRestarting };
    }
    const delay = reply.status === "running" ? POLL_MS_WHILE_RUNNING : POLL_MS_WHILE_IDLE;
    this.#pollTimer = setTimeout(() => this.sendLatest("look"), delay);
    if (reply.error) this.onFailure(reply);
    else this.onState(reply, { action, ...fields });
    return reply;
  }
}
