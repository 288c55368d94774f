import { element, setText } from "./dom.js";

const SETTLE_MS = 1500; // The state gets this long to catch up with the last call.
const BETWEEN_CALLS_MS = 100;

/** A slider that sends as it moves. It follows the state only while it is left alone. */
export class Slider {
  #input = element("input", { type: "range" });
  #reading = element("span", { className: "reading", ariaHidden: "true" });
  #unit;
  #isHeld = false;
  #isSending = false;
  #settling = 0;
  /** @type {number | undefined} */
  #reported;
  /** @type {(() => Promise<unknown>) | undefined} */
  #next;

  /**
   * @param {string} label
   * @param {{min?: number, max?: number, step?: number, unit?: string}} scale
   * @param {(value: number) => () => Promise<unknown>} prepare returns the call for a value
   */
  constructor(label, { min = 0, max = 100, step = 1, unit = "%" }, prepare) {
    const input = Object.assign(this.#input, { min, max, step, value: min, ariaLabel: label });
    this.#unit = unit;
    this.element = element("label", { className: `slider ${label.toLowerCase()}` }, element("span", {}, label), input, this.#reading);
    input.onpointerdown = () => (this.#isHeld = true);
    input.onpointerup = input.onpointercancel = input.onblur = () => {
      this.#isHeld = false;
      this.#settle();
    };
    input.oninput = () => {
      this.#describe(true);
      this.#next = prepare(this.value);
      if (!this.#isSending) this.#send();
    };
  }

  get value() {
    return this.#input.valueAsNumber;
  }

  /**
   * @param {number | undefined} value none if the light has none just now
   * @param {boolean} usable
   */
  show(value, usable) {
    this.#reported = value;
    this.#input.disabled = !usable;
    this.#follow();
  }

  /** Follow the state at once, since it is now another light's. */
  release() {
    clearTimeout(this.#settling);
    this.#settling = 0;
  }

  async #send() {
    this.#isSending = true;
    for (let call; (call = this.#next); ) {
      this.#next = undefined;
      await Promise.all([call(), new Promise((resume) => setTimeout(resume, BETWEEN_CALLS_MS))]);
    }
    this.#isSending = false;
    this.#settle();
  }

  #settle() {
    this.release();
    this.#settling = setTimeout(() => {
      this.release();
      this.#follow();
    }, SETTLE_MS);
  }

  #follow() {
    if (this.#isHeld || this.#isSending || this.#settling) return;
    if (this.#reported !== undefined) this.#input.valueAsNumber = this.#reported;
    this.#describe(this.#reported !== undefined);
  }

  /** @param {boolean} hasValue */
  #describe(hasValue) {
    const { min, max } = this.#input;
    setText(this.#reading, hasValue ? this.value + this.#unit : "–");
    this.#input.ariaValueText = hasValue ? this.value + this.#unit : "Not in use";
    this.element.classList.toggle("idle", !hasValue);
    this.element.style.setProperty("--share", `${hasValue ? (this.value - +min) / (+max - +min) : 0}`);
  }
}
