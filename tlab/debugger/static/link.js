// Talks to the debugger, a request at a time and in order. It asks often only while a program runs.

import { exchange } from "./transport.js";

const RUNNING_MS = 40;
const IDLE_MS = 700;
const RESTARTED = "Python stopped unexpectedly, and has been started again. Your text is still here, but the run is lost.";

export class Link {
  #queue = Promise.resolve();
  #waiting = new Map();
  #timer = 0;

  constructor({ inSight, onState, onTrouble }) {
    Object.assign(this, { inSight, onState, onTrouble });
  }

  send(action, fields = {}) {
    this.#queue = this.#queue.then(() => this.#exchange(action, fields));
    return this.#queue;
  }

  // For scrolling and the mouse, where only the latest matters.
  sendLatest(action, fields = {}) {
    const isQueued = this.#waiting.has(action);
    this.#waiting.set(action, fields);
    if (isQueued) return;
    this.#queue = this.#queue.then(() => {
      const latest = this.#waiting.get(action);
      this.#waiting.delete(action);
      return this.#exchange(action, latest);
    });
  }

  async #exchange(action, fields) {
    clearTimeout(this.#timer);
    let reply = null;
    try {
      const body = JSON.stringify({ action, ...this.inSight(), ...fields });
      reply = JSON.parse(await exchange(body));
    } catch ({ isRestarting }) {
      const error = isRestarting ? RESTARTED : "The debugger has stopped. Your text is still here, and Download still works.";
      reply = { error, isLost: !isRestarting, isRestarting };
    }
    this.#timer = setTimeout(() => this.sendLatest("look"), reply.status === "running" ? RUNNING_MS : IDLE_MS);
    if (reply.error) this.onTrouble(reply);
    else this.onState(reply, action);
    return reply;
  }
}
