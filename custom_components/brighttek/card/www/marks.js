/** Marking zones and signals: beside a line, and around their part of a matrix. */

import { signalColour, zoneColour } from "./colour.js";

/** @import { Grid } from "./grid.js" */
/** @import { Light, Status } from "./types.js" */

const [ABOVE, BELOW, LEFT, RIGHT] = [[0, -1], [0, 1], [-1, 0], [1, 0]];

/** @type {(grid: Grid, ranges: {first: number, last: number}[], lineSide: number[]) => Path2D} */
function outline(grid, ranges, lineSide) {
  const path = new Path2D();
  const half = grid.pitch / 2;
  const reach = grid.isLine ? (half + grid.rowPitch / 2) / 2 : half - 0.75;
  const isMarked = (/** @type {number | undefined} */ index) => ranges.some((range) => grid.isWithin(index, range));
  for (const index of [...grid.cells.keys()].filter(isMarked)) {
    const { x, y } = grid.centre(index);
    for (const [right, down] of grid.isLine ? [lineSide] : [ABOVE, BELOW, LEFT, RIGHT]) {
      if (!grid.isLine && isMarked(grid.beside(index, right, down))) continue;
      path.moveTo(x + right * reach - down * half, y + down * reach - right * half);
      path.lineTo(x + right * reach + down * half, y + down * reach + right * half);
    }
  }
  return path;
}

/** @type {(context: CanvasRenderingContext2D, grid: Grid, status: Status, chosen: Light) => void} */
export function drawMarks(context, grid, { lights, signals }, chosen) {
  context.save();
  context.lineWidth = grid.isLine ? 2 : 1.5;
  lights.filter((light) => light.zone !== null).forEach((zone, index) => {
    context.globalAlpha = chosen.zone === null || zone.entity_id === chosen.entity_id ? 1 : 0.3;
    context.strokeStyle = zoneColour(index);
    context.stroke(outline(grid, [zone], BELOW));
  });
  context.globalAlpha = 1;
  context.setLineDash([grid.pitch / 4, grid.pitch / 4]);
  signals.forEach(({ runs }, index) => {
    context.strokeStyle = signalColour(index);
    context.stroke(outline(grid, runs.map(([first, count]) => ({ first, last: first + count - 1 })), ABOVE));
  });
  context.restore();
}

/** @type {(context: CanvasRenderingContext2D, grid: Grid, index: number) => void} */
export function drawCursor(context, grid, index) {
  const { x, y } = grid.centre(index);
  context.strokeStyle = "#fff";
  context.lineWidth = 2;
  context.strokeRect(x - grid.pitch / 2 + 1, y - grid.pitch / 2 + 1, grid.pitch - 2, grid.pitch - 2);
}
