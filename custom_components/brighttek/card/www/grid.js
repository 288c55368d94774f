/** @import { Shape } from "./types.js" */

const LARGEST_PITCH = 30;
const ROOM_FOR_MARKS = 8;

/** Where a shape's cells lie, in CSS pixels. A line wraps like text. */
export class Grid {
  /**
   * @param {Shape} shape
   * @param {number} width
   * @param {boolean} large whether the cells are for fingers
   */
  constructor(shape, width, large) {
    const count = shape.cells.length;
    const [wantedPitch, wantedHeight] = large ? [24, 420] : [13, 240];
    const fitting = Math.max(1, Math.floor(width / Math.min(wantedPitch, Math.sqrt((width * wantedHeight) / count / 2))));
    this.cells = shape.cells;
    this.isLine = !shape.columns;
    this.rows = Math.ceil(count / (shape.columns || fitting));
    this.columns = shape.columns || Math.ceil(count / this.rows);
    this.pitch = Math.min(LARGEST_PITCH, width / this.columns, this.isLine ? Infinity : Math.max(3, wantedHeight / this.rows));
    this.rowPitch = this.pitch + (this.isLine ? Math.min(ROOM_FOR_MARKS, this.pitch * 0.6) : 0);
    this.left = (width - this.columns * this.pitch) / 2;
    this.width = width;
    this.height = this.rows * this.rowPitch;
  }

  /** @param {number} index of a cell */
  centre(index) {
    return {
      x: this.left + ((index % this.columns) + 0.5) * this.pitch,
      y: (Math.floor(index / this.columns) + 0.5) * this.rowPitch,
    };
  }

  /**
   * Return the index of the cell in a column and a row, if there is one.
   *
   * @type {(column: number, row: number) => number | undefined}
   */
  #index(column, row) {
    const index = row * this.columns + column;
    return column >= 0 && column < this.columns && index in this.cells ? index : undefined;
  }

  /** @type {(x: number, y: number) => number | undefined} */
  at(x, y) {
    return this.#index(Math.floor((x - this.left) / this.pitch), Math.floor(y / this.rowPitch));
  }

  /** @type {(index: number, right: number, down: number) => number | undefined} */
  beside(index, right, down) {
    return this.#index((index % this.columns) + right, Math.floor(index / this.columns) + down);
  }

  /**
   * Return whether a cell shows one of a range of pixels.
   *
   * @type {(index: number | undefined, range: {first: number, last: number}) => boolean}
   */
  isWithin(index, { first, last }) {
    const cell = this.cells[index ?? -1];
    return !!cell && first <= cell[1] && cell[1] <= last;
  }
}
