import { Brush } from "./brush.js";
import { UNLIT_COLOUR } from "./colour.js";
import { element, setText } from "./dom.js";

/** @import { Preview } from "./preview.js" */
/** @import { Act, Light, View } from "./types.js" */

const BLACK = "#000000";
const PAINTS = { Red: "#ff0000", Orange: "#ff8000", Yellow: "#ffe000", Green: "#00ff00", Cyan: "#00ffff", Blue: "#0000ff", Pink: "#ff00a0", White: "#ffffff" };
const BATCH_MS = 60;

/** The section for painting the chosen light, and saving the picture. */
export class Painting {
  #preview;
  #act;
  #brush;
  #colour = PAINTS.Red;
  /** @type {Light | undefined} */
  #light;
  /** @type {{entityId: string, pixels: Record<number, string>} | undefined} not sent yet */
  #batch;
  /** @type {Promise<unknown>} */
  #calls = Promise.resolve();
  #eraser = element("button", { value: BLACK }, "Eraser");
  #swatches = Object.entries(PAINTS).map(([name, value]) => {
    const swatch = element("button", { className: "swatch", ariaLabel: name, title: name, value });
    swatch.style.background = value;
    return swatch;
  });
  #other = element("input", { type: "color", value: "#8000ff", ariaLabel: "Another colour", title: "Another colour" });
  #name = element("input", { type: "text", placeholder: "Picture's name", ariaLabel: "Picture's name", required: true });
  #saved = element("p", { className: "hint", role: "status" });

  /**
   * @param {Preview} preview
   * @param {Act} act
   */
  constructor(preview, act) {
    this.#preview = preview;
    this.#act = act;
    this.#brush = new Brush(preview, (pixel) => this.#paint(pixel));
    for (const tool of [...this.#swatches, this.#eraser]) tool.onclick = () => this.#choose(tool);
    this.#other.onclick = this.#other.oninput = () => this.#choose(this.#other);
    this.#choose(this.#swatches[0]);
    const clear = element("button", { onclick: () => this.#clear() }, "Clear");
    const save = element("button", { className: "primary" }, "Save picture");
    this.element = element(
      "fieldset",
      { className: "stack" },
      element("div", { className: "paints" }, ...this.#swatches, this.#other),
      element("div", { className: "row" }, element("p", { className: "hint grow" }, "Draw on the pixels above."), this.#eraser, clear),
      element("form", { className: "row", onsubmit: (event) => this.#save(event) }, this.#name, save),
      this.#saved,
      this.#brush.position,
    );
  }

  /** @type {(view: View, isOpen: boolean) => void} */
  show({ light, usable }, isOpen) {
    this.#light = isOpen && usable ? light : undefined;
    this.element.disabled = !usable;
    this.#brush.aim(this.#light);
    if (isOpen === !!this.#preview.strokes) return;
    this.#preview.strokes = isOpen ? new Map() : undefined;
    this.#preview.redraw();
    setText(this.#saved, "");
  }

  /** @param {HTMLButtonElement | HTMLInputElement} chosen */
  #choose(chosen) {
    this.#colour = chosen.value;
    for (const tool of [...this.#swatches, this.#eraser]) tool.ariaPressed = `${tool === chosen}`;
    this.#other.classList.toggle("chosen", chosen === this.#other);
  }

  /** @param {number} pixel of the chain */
  #paint(pixel) {
    if (!this.#light) return;
    const { entity_id: entityId, first } = this.#light;
    if (this.#batch?.entityId !== entityId) {
      const batch = (this.#batch = { entityId, pixels: {} });
      this.#calls = this.#calls.then(async () => {
        await new Promise((resume) => setTimeout(resume, BATCH_MS));
        if (this.#batch === batch) this.#batch = undefined;
        await this.#act("brighttek.set_pixels", entityId, { pixels: batch.pixels });
      });
    }
    this.#batch.pixels[pixel - first] = this.#colour;
    this.#preview.strokes?.set(pixel, this.#colour === BLACK ? UNLIT_COLOUR : this.#colour);
    this.#preview.redraw();
    setText(this.#saved, "");
  }

  /**
   * Perform an action once the strokes before it have arrived.
   *
   * @type {(action: string, data: object) => Promise<boolean>}
   */
  #afterStrokes(action, data) {
    const entityId = this.#light?.entity_id ?? "";
    this.#batch = undefined;
    setText(this.#saved, "");
    const done = this.#calls.then(() => this.#act(action, entityId, data));
    this.#calls = done;
    return done;
  }

  #clear() {
    const { strokes } = this.#preview;
    const { first = 0, last = 0 } = this.#light ?? {};
    for (let pixel = first; pixel <= last; pixel++) strokes?.set(pixel, UNLIT_COLOUR);
    this.#preview.redraw();
    this.#afterStrokes("brighttek.set_pixels", { pixels: { 0: BLACK }, clear: true });
  }

  /** @param {Event} event */
  async #save(event) {
    event.preventDefault();
    const name = this.#name.value;
    if (await this.#afterStrokes("brighttek.save_picture", { name })) setText(this.#saved, `“${name}” is now among this light's effects.`);
  }
}
