/** @import { Frame } from "./types.js" */

const NEW_SHARE = 0.15;
const STILL_MS = 600;

/**
 * Return a function that passes frames on with their dithering averaged, as the eye does.
 * Frames come only while they differ, so after a pause the last one is passed on as it is.
 *
 * @param {(frame: Frame | undefined) => void} show
 * @returns {(frame: Frame | undefined) => void}
 */
export function steadied(show) {
  /** @type {number[]} */
  let means = [];
  let timer = 0;
  /** @param {Frame | undefined} frame */
  const showExactly = (frame) => {
    means = frame?.duties ?? [];
    show(frame);
  };
  return (frame) => {
    clearTimeout(timer);
    if (frame?.duties.length !== means.length) return showExactly(frame);
    means = frame.duties.map((duty, i) => (Math.abs(duty - means[i]) <= 1 ? means[i] + NEW_SHARE * (duty - means[i]) : duty));
    show({ ...frame, duties: means });
    timer = setTimeout(() => showExactly(frame), STILL_MS);
  };
}
