import { element, setText } from "./dom.js";

/** @import { Preview } from "./preview.js" */
/** @import { Light } from "./types.js" */

/** @type {Record<string, [right: number, down: number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Turns a finger, a mouse or keys on the preview into pixels of the chosen light. */
export class Brush {
  #preview;
  #touch;
  /** @type {Light | undefined} */
  #light;
  /** @type {Map<number, {x: number, y: number}>} where each pointer that is down was last */
  #pointers = new Map();
  position = element("span", { className: "unseen", role: "status" });

  /**
   * @param {Preview} preview
   * @param {(pixel: number) => void} touch called with a pixel of the chain
   */
  constructor(preview, touch) {
    this.#preview = preview;
    this.#touch = touch;
    const surface = preview.element;
    surface.onpointerdown = (event) => {
      if (!this.#light || event.button) return;
      surface.setPointerCapture(event.pointerId);
      this.#moveCursor(undefined);
      this.#drag(event);
    };
    surface.onpointermove = (event) => this.#pointers.has(event.pointerId) && this.#drag(event);
    surface.onlostpointercapture = (event) => this.#pointers.delete(event.pointerId);
    surface.onkeydown = (event) => this.#press(event);
    surface.onfocus = () => surface.matches(":focus-visible") && this.#moveCursor(this.#firstCell());
    surface.onblur = () => this.#moveCursor(undefined);
  }

  /** @param {Light | undefined} light the one to paint, if any */
  aim(light) {
    const surface = this.#preview.element;
    this.#light = light;
    surface.classList.toggle("painting", !!light);
    surface.role = light ? "application" : "img";
    surface.ariaLabel = light ? "Pixels to paint. Arrow keys move, and space paints." : "The chain's pixels, live";
    if (light) surface.tabIndex = 0;
    else surface.removeAttribute("tabindex");
  }

  /** @param {number | undefined} index of a cell */
  #pixel(index) {
    const { grid } = this.#preview;
    return this.#light && grid?.isWithin(index, this.#light) ? grid.cells[index ?? -1]?.[1] : undefined;
  }

  #firstCell() {
    return [...(this.#preview.grid?.cells.keys() ?? [])].find((index) => this.#pixel(index) !== undefined);
  }

  /** @param {number | undefined} index of a cell */
  #paint(index) {
    const pixel = this.#pixel(index);
    if (pixel !== undefined) this.#touch(pixel);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const { grid, element: surface } = this.#preview;
    if (!grid) return;
    const box = surface.getBoundingClientRect();
    const to = { x: event.clientX - box.left, y: event.clientY - box.top };
    const from = this.#pointers.get(event.pointerId);
    const { x, y } = from ?? to;
    this.#pointers.set(event.pointerId, to);
    // A quick stroke passes many cells between two events.
    const steps = Math.ceil((2 * Math.hypot(to.x - x, to.y - y)) / grid.pitch) || 1;
    let last = from && grid.at(x, y);
    for (let step = 1; step <= steps; step++) {
      const index = grid.at(x + ((to.x - x) * step) / steps, y + ((to.y - y) * step) / steps);
      if (index !== last) this.#paint(index);
      last = index;
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { grid, cursor = this.#firstCell() } = this.#preview;
    const arrow = ARROWS[event.key];
    if (!grid || cursor === undefined || event.altKey || !(arrow || event.key === " " || event.key === "Enter")) return;
    event.preventDefault();
    if (!arrow) this.#paint(cursor);
    const [right, down] = arrow ?? [0, 0];
    const next = cursor + right + down * grid.columns;
    this.#moveCursor(next in grid.cells ? next : cursor);
  }

  /** @param {number | undefined} index of a cell */
  #moveCursor(index) {
    const pixel = this.#pixel(index);
    const place = pixel === undefined ? "No pixel of this light" : `Pixel ${pixel - (this.#light?.first ?? 0)}`;
    setText(this.position, index === undefined ? "" : place);
    this.#preview.cursor = index;
    this.#preview.redraw();
  }
}
