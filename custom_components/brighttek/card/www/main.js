/** What a dashboard asks of a card. Every page loads this file, and only a card loads the rest. */

/** @import { Config, Hass } from "./types.js" */
/** @import { Panel } from "./panel.js" */

const TAG = "brighttek-card";

/** @type {(hass: Hass, entityId: string) => boolean} */
const isOurs = (hass, entityId) => entityId.startsWith("light.") && hass.entities[entityId]?.platform === "brighttek";

// Home Assistant replaces `customElements` and `HTMLElement` as it starts.
await customElements.whenDefined("home-assistant");

class Card extends HTMLElement {
  /** @type {Promise<Panel> | undefined} */
  #panel;

  static getConfigForm() {
    const filter = { integration: "brighttek", domain: "light" };
    return {
      schema: [
        { name: "entity", required: true, selector: { entity: { filter } } },
        { name: "name", selector: { text: {} } },
      ],
    };
  }

  /** @param {Hass} hass */
  static getStubConfig(hass) {
    return { entity: Object.keys(hass.states).find((entityId) => isOurs(hass, entityId)) ?? "" };
  }

  getGridOptions() {
    return { columns: 12, min_columns: 9, rows: "auto" };
  }

  getCardSize() {
    return 8;
  }

  /** @param {Config} config */
  setConfig(config) {
    this.#hand({ config });
  }

  /** @param {Hass} hass */
  set hass(hass) {
    this.#hand({ hass });
  }

  /** @param {{config?: Config, hass?: Hass}} properties */
  async #hand(properties) {
    this.style.display = "block";
    this.#panel ??= import("./panel.js").then(({ Panel }) => this.appendChild(new Panel()));
    // An update of the integration moves the files.
    const panel = await this.#panel.catch(() => this.replaceChildren("The Brighttek card did not load. Reload the page."));
    if (panel) Object.assign(panel, properties);
  }
}

if (!customElements.get(TAG)) {
  customElements.define(TAG, Card);
  (window.customCards ??= []).push({
    type: TAG,
    name: "Brighttek",
    description: "A chain's pixels, live, with its colours, effects and painting.",
    preview: true,
    /** @type {(hass: Hass, entity: string) => object | null} */
    getEntitySuggestion: (hass, entity) => (isOurs(hass, entity) ? { config: { type: `custom:${TAG}`, entity } } : null),
  });
}
