/** @import { Connection, Update } from "./types.js" */

const RETRY_MS = 2000;
const LASTING = ["not_found", "invalid_format", "unauthorized"];

/** The subscription to a chain. It is held only while an element is in the viewport of a visible tab. */
export class Watch {
  #onUpdate;
  #onRefusal;
  #inViewport = false;
  /** @type {{connection: Connection, entityId: string} | undefined} */
  #target;
  /** @type {{end?: () => void} | undefined} */
  #attempt;
  #observer = new IntersectionObserver((entries) => {
    this.#inViewport = entries[entries.length - 1].isIntersecting;
    this.#sync();
  });

  /**
   * @param {(update: Update) => void} onUpdate
   * @param {(code: string) => void} onRefusal called if asking again would not help
   */
  constructor(onUpdate, onRefusal) {
    this.#onUpdate = onUpdate;
    this.#onRefusal = onRefusal;
  }

  /** @type {(shown: Element, connection: Connection, entityId: string) => void} */
  start(shown, connection, entityId) {
    if (this.#target?.connection === connection && this.#target.entityId === entityId) return;
    this.stop();
    this.#target = { connection, entityId };
    connection.addEventListener("ready", this.#sync);
    connection.addEventListener("disconnected", this.#forget);
    document.addEventListener("visibilitychange", this.#sync);
    this.#observer.observe(shown);
  }

  stop() {
    this.#target?.connection.removeEventListener("ready", this.#sync);
    this.#target?.connection.removeEventListener("disconnected", this.#forget);
    document.removeEventListener("visibilitychange", this.#sync);
    this.#observer.disconnect();
    this.#target = undefined;
    this.#inViewport = false;
    this.#sync();
  }

  // The next connection reuses the ids, so ending a lost subscription would end somebody else's.
  #forget = () => {
    this.#attempt = undefined;
  };

  #sync = () => {
    if (this.#target?.connection.connected && this.#inViewport && !document.hidden) {
      if (!this.#attempt) this.#subscribe(this.#target.connection, this.#target.entityId);
    } else {
      this.#attempt?.end?.();
      this.#forget();
    }
  };

  /** @type {(connection: Connection, entityId: string) => Promise<void>} */
  async #subscribe(connection, entityId) {
    /** @type {{end?: () => void}} */
    const attempt = {};
    const isCurrent = () => this.#attempt === attempt;
    this.#attempt = attempt;
    try {
      const unsubscribe = await connection.subscribeMessage(
        (/** @type {Update} */ update) => isCurrent() && this.#onUpdate(update),
        { type: "brighttek/watch", entity_id: entityId },
        { resubscribe: false },
      );
      attempt.end = () => unsubscribe().catch(() => {});
      if (!isCurrent()) attempt.end();
    } catch (error) {
      if (!isCurrent()) return;
      const code = /** @type {{code?: string}} */ (error).code ?? "";
      if (LASTING.includes(code)) return this.#onRefusal(code);
      // The command is unknown while Home Assistant starts.
      this.#forget();
      setTimeout(this.#sync, RETRY_MS);
    }
  }
}
