import { appearance, UNLIT_COLOUR } from "./colour.js";
import { element } from "./dom.js";
import { Grid } from "./grid.js";
import { drawCursor, drawMarks } from "./marks.js";

/** @import { Frame, Shape, View } from "./types.js" */

const LED_SHARE = 0.72; // An LED fills this share of its cell.
const GLOW_DENSITY = 0.25;

/**
 * Size a canvas, and return its cleared context in CSS pixels.
 *
 * @type {(canvas: HTMLCanvasElement, grid: Grid, density: number) => CanvasRenderingContext2D}
 */
function prepare(canvas, grid, density) {
  const [width, height] = [Math.ceil(grid.width * density), Math.ceil(grid.height * density)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(width / grid.width, 0, 0, height / grid.height, 0, 0);
  context.clearRect(0, 0, grid.width, grid.height);
  return context;
}

/** A chain's LEDs. Whoever changes a field calls `redraw`. */
export class Preview {
  #glow = element("canvas", { className: "glow" });
  #leds = element("canvas", { className: "leds" });
  #marks = element("canvas");
  #isDue = false;
  element = element("div", { className: "preview" }, this.#glow, this.#leds, this.#marks);
  /** @type {Shape | undefined} */
  shape;
  /** @type {Frame | undefined} */
  frame;
  /** @type {View | undefined} */
  view;
  /** @type {Grid | undefined} */
  grid;
  /** @type {number | undefined} the cell that the keyboard is on */
  cursor;
  /** @type {Map<number, string> | undefined} while painting: pixels' colours, for LEDs that frames leave out */
  strokes;

  constructor() {
    new ResizeObserver(() => this.redraw()).observe(this.element);
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      const width = this.element.clientWidth;
      if (this.shape && this.view && width) this.#draw(this.shape, this.view, width);
    });
  }

  /** @type {(shape: Shape, view: View, width: number) => void} */
  #draw(shape, { status, light }, width) {
    const grid = (this.grid = new Grid(shape, width, !!this.strokes));
    this.element.style.height = `${grid.height}px`;
    this.#glow.style.filter = `blur(${grid.pitch * 0.55}px)`;
    this.#drawLeds(grid, shape, status.bridge === "online" ? this.frame : undefined);
    prepare(this.#glow, grid, GLOW_DENSITY).drawImage(this.#leds, 0, 0, grid.width, grid.height);
    const marks = prepare(this.#marks, grid, devicePixelRatio);
    drawMarks(marks, grid, status, light);
    if (this.cursor !== undefined) drawCursor(marks, grid, this.cursor);
  }

  /** @type {(grid: Grid, shape: Shape, frame: Frame | undefined) => void} */
  #drawLeds(grid, shape, frame) {
    const context = prepare(this.#leds, grid, devicePixelRatio);
    const size = grid.pitch * LED_SHARE;
    shape.cells.forEach((cell, index) => {
      if (!cell) return;
      const [led, pixel] = cell;
      const { x, y } = grid.centre(index);
      const stroke = frame && led % frame.step === 0 ? undefined : this.strokes?.get(pixel);
      context.fillStyle = stroke ?? (frame ? appearance(led, frame, shape) : UNLIT_COLOUR);
      context.beginPath();
      context.roundRect(x - size / 2, y - size / 2, size, size, size / 4);
      context.fill();
    });
  }
}
