import { signalColour } from "./colour.js";
import { element, setText, whenChanged } from "./dom.js";
import { Preview } from "./preview.js";

/** @import { View } from "./types.js" */

/** The preview, and under it what else is on the chain. */
export class Stage {
  preview = new Preview();
  #size = element("span", { className: "size" });
  #signals = element("div", { className: "caption", role: "status" });
  #limit = element("span", { className: "badge limit" }, "Dimmed by the current limit");
  #stream = element("span", { className: "badge stream" }, "Showing a stream");
  // The caption is always there, so that the limit does not move a slider that is held.
  #caption = element("div", { className: "caption", role: "status" }, this.#size, this.#stream, this.#limit);
  element = element("div", { className: "stage" }, this.preview.element, this.#signals, this.#caption);

  #showSignals = whenChanged((/** @type {string[]} */ names) => {
    const keys = names.map((name, index) => {
      const key = element("span", { className: "signal" }, element("span", { className: "unseen" }, "Signal: "), name);
      key.style.setProperty("--key", signalColour(index));
      return key;
    });
    this.#signals.replaceChildren(...keys);
  });

  /** @param {View} view */
  show(view) {
    const { preview } = this;
    const { bridge, lights, signals, limiting, live } = view.status;
    if (view.status !== preview.view?.status || view.light !== preview.view.light) preview.redraw();
    preview.view = view;
    preview.element.hidden = bridge === "older_firmware" && !preview.strokes;
    this.element.hidden = preview.element.hidden && !(limiting || live);
    const count = lights.length ? lights[0].last + 1 : 0;
    const columns = preview.shape?.columns;
    setText(this.#size, count ? (columns ? `${columns} × ${count / columns}` : `${count} pixel${count > 1 ? "s" : ""}`) : "");
    this.#showSignals(signals.map(({ name }) => name));
    this.#limit.hidden = !limiting;
    this.#stream.hidden = !live;
  }
}
