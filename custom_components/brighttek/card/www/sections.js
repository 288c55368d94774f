import { element, report } from "./dom.js";

/** @import { Painting } from "./painting.js" */
/** @import { Sliders } from "./sliders.js" */
/** @import { View } from "./types.js" */

/** @type {Record<string, {tag: string, load: () => Promise<unknown>} | undefined>} */
const LOADED_LATER = {
  Effects: { tag: "brighttek-pickers", load: () => import("./pickers.js") },
  Formula: { tag: "brighttek-formula", load: () => import("./formula.js") },
};

/** The lower part of the card. At most one section is open, and only that one is attached. */
export class Sections {
  /** @type {string | undefined} */
  open;
  /** @type {Record<string, HTMLElement[]>} */
  #contents;
  #buttons;
  #onChange;
  #body = element("section", { className: "stack" });
  /** @type {HTMLElement | undefined} */
  #loaded;

  /**
   * @param {Sliders} sliders
   * @param {Painting} painting
   * @param {() => void} onChange must call `show`
   */
  constructor({ hue, saturation, white, speed, intensity }, painting, onChange) {
    this.#onChange = onChange;
    this.#contents = {
      Colour: [hue.element, saturation.element, white.element],
      Effects: [speed.element, intensity.element],
      Paint: [painting.element],
      Formula: [],
    };
    this.#buttons = Object.keys(this.#contents).map((value) => {
      const onclick = () => {
        this.#reveal(this.open === value ? undefined : value);
        onChange();
      };
      return element("button", { value, onclick }, value);
    });
    this.element = element("div", { className: "stack" }, element("div", { className: "tabs" }, ...this.#buttons), this.#body);
    this.#reveal("Colour");
  }

  /**
   * Hide the sections that the user or the board cannot have, and close one if it is open.
   * @param {View} view
   */
  offer({ hass, status: { unlisted = [] } }) {
    /** @type {Record<string, boolean | undefined>} */
    const isHidden = { Paint: unlisted.includes("painting"), Formula: unlisted.includes("formulas") || !hass.user?.is_admin };
    for (const button of this.#buttons) button.hidden = !!isHidden[button.value];
    if (isHidden[this.open ?? ""]) this.#reveal("Colour");
  }

  /** @param {View} view */
  show({ hass, light, status }) {
    if (!this.#loaded) return;
    Object.assign(this.#loaded, { hass, light, bridge: status.bridge });
    if (!this.#loaded.parentNode) this.#body.append(this.#loaded);
  }

  /** @param {string | undefined} name */
  async #reveal(name) {
    this.open = name;
    this.#loaded = undefined;
    for (const button of this.#buttons) button.ariaExpanded = `${button.value === name}`;
    Object.assign(this.#body, { hidden: !name, ariaLabel: name }).replaceChildren(...(name ? this.#contents[name] : []));
    const later = LOADED_LATER[name ?? ""];
    if (!later) return;
    try {
      await later.load();
    } catch {
      return report(this.element, "This part of the card did not load. Reload the page.");
    }
    if (this.open !== name) return;
    this.#loaded ??= document.createElement(later.tag);
    this.#onChange();
  }
}
