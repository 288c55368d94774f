/** @import { Frame, Shape } from "./types.js" */

const UNLIT = 34;
// This curve is flatter than a screen's, since an LED at its lowest duty is still plain to see.
const LEVEL_CURVE = 1 / 3.2;
export const UNLIT_COLOUR = `rgb(${UNLIT} ${UNLIT} ${UNLIT})`;

/**
 * Return the CSS colour that an LED looks like, on its part's primaries. It shows the nearest sample.
 *
 * @type {(led: number, frame: Frame, shape: Shape) => string}
 */
export function appearance(led, { step, duties }, { look, bits }) {
  const at = Math.min(3 * Math.round(led / step), duties.length - 3);
  const light = [0, 1, 2].map((out) =>
    Math.max(0, look.reduce((sum, channel, i) => sum + duties[at + i] * channel[out], 0) / (2 ** bits - 1)),
  );
  const peak = Math.max(...light);
  if (!peak) return UNLIT_COLOUR;
  const level = Math.min(1, peak) ** LEVEL_CURVE;
  const floor = UNLIT * (1 - level);
  return `rgb(${light.map((value) => Math.round(floor + 255 * level * (value / peak) ** (1 / 2.2))).join(" ")})`;
}

const ZONE_COLOURS = ["#4fc3f7", "#ffb74d", "#81c784", "#f48fb1", "#b39ddb", "#fff176", "#4db6ac", "#ff8a65"];
const SIGNAL_COLOURS = ["#ffffff", ...[...ZONE_COLOURS].reverse()];

/** @param {number} index among the chain's zones */
export const zoneColour = (index) => ZONE_COLOURS[index % ZONE_COLOURS.length];

/** @param {number} index among the chain's signals */
export const signalColour = (index) => SIGNAL_COLOURS[index % SIGNAL_COLOURS.length];
