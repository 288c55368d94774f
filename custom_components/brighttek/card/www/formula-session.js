/** @import { Hass } from "./types.js" */

/**
 * @typedef {{name: string, formula: string, palette: string, a: string | null, b: string | null}} Effect
 * @typedef {{field: keyof Effect, reason: string, message: string, line?: number, column?: number}} Mistake
 * @typedef {{name?: string | null, mistake?: Mistake}} Answer
 * @typedef {{subscription: number, effect: Effect, palettes: string[]}} Start
 * @typedef {{start?: Start, ended?: true}} News
 */

/** An editor's subscription. Home Assistant discards the draft when it ends, in whatever way. */
export class Session {
  #hass;
  #subscription = 0;
  #isClosed = false;
  /** @type {Promise<unknown>} */
  #queue;
  #opened;

  /**
   * @param {Hass} hass
   * @param {string} entityId
   * @param {(news: News) => void} tell gets `start` again after a lost connection
   * @param {(error: unknown) => void} fail
   */
  constructor(hass, entityId, tell, fail) {
    this.#hass = hass;
    const onNews = (/** @type {News} */ news) => {
      this.#subscription = news.start?.subscription ?? this.#subscription;
      if (!this.#isClosed) tell(news);
    };
    this.#opened = hass.connection.subscribeMessage(onNews, { type: "brighttek/draft", entity_id: entityId });
    this.#queue = this.#opened.catch(fail);
  }

  /**
   * Ask once all earlier questions are answered.
   *
   * @param {"show" | "save"} command
   * @param {() => object | undefined} fields gives nothing if the question has become moot
   * @returns {Promise<Answer | undefined>} nothing if it was moot, or the session has closed
   */
  ask(command, fields) {
    const asked = this.#queue.then(async () => {
      const more = this.#isClosed ? undefined : fields();
      if (!more) return undefined;
      const message = { type: `brighttek/draft/${command}`, subscription: this.#subscription, ...more };
      try {
        /** @type {Answer} */
        const answer = await this.#hass.callWS(message);
        return this.#isClosed ? undefined : answer;
      } catch (error) {
        if (this.#isClosed) return undefined;
        throw error;
      }
    });
    this.#queue = asked.catch(() => undefined);
    return asked;
  }

  close() {
    this.#isClosed = true;
    // It fails only if the connection is lost, which has ended the subscription.
    this.#opened.then((unsubscribe) => unsubscribe()).catch(() => undefined);
  }
}
