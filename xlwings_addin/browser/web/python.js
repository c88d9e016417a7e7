// Python runs in a worker, so the page answers while it computes.

const pageIsRead = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));

class Python {
  #worker;
  #isStopped = false;
  #waiting = []; // the worker answers in the order asked

  constructor(onProgress) {
    this.onProgress = onProgress;
    this.started = this.#reply();
    pageIsRead.then(() => this.#start()).catch((error) => this.stop({ broken: String(error) }));
  }

  #start() {
    if (this.#isStopped) return;
    const source = JSON.parse(byId("worker").textContent);
    this.#worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
    this.#worker.onerror = (event) => this.stop({ broken: event.message ?? "worker" });
    this.#worker.onmessage = ({ data }) => {
      if (data.progress) this.onProgress(data.progress, data.share);
      else if (data.broken) this.stop(data);
      else this.#waiting.shift()?.(data);
    };
    this.#worker.postMessage({ runtime: byId("runtime").textContent, site: byId("site").textContent });
  }

  #reply() {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  get isStopped() {
    return this.#isStopped;
  }

  async ask(request) {
    await this.started;
    if (this.#isStopped) return this.lastWord;
    this.#worker.postMessage(request);
    return this.#reply();
  }

  // Nothing short of ending the worker interrupts a computation.
  stop(reply = { stopped: true }) {
    this.#isStopped = true;
    this.lastWord = reply;
    this.#worker?.terminate();
    for (const resolve of this.#waiting.splice(0)) resolve(reply);
  }
}
