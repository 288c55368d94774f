/** `<brighttek-pickers>`: a light's effects and palettes, chosen from pictures. */

import { element, report, setText } from "./dom.js";
import { Grid } from "./pickers-grid.js";
import { Pictures } from "./pickers-pictures.js";
import { addStyles } from "./styles.js";

/** @import { Hass, Light, State } from "./types.js" */

const STYLES = `
  .grid {
    position: relative;
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(88px, 1fr));
    grid-auto-rows: max-content;
    gap: 6px;
    max-height: 300px;
    margin: -4px;
    padding: 4px;
    overflow-y: auto;
    scrollbar-width: thin;
  }
  button.tile { display: flex; flex-direction: column; min-width: 0; padding: 3px; font-weight: 400; }
  button.tile[aria-pressed="true"] { box-shadow: 0 0 0 1px var(--accent); font-weight: 600; }
  .picture { width: 100%; aspect-ratio: 2; border-radius: 7px; background-color: #151a25; }
  .palettes .picture { aspect-ratio: 4; }
  .name { width: 100%; padding: 3px 0 1px; font-size: 0.86em; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  p:empty { display: none; }
`;

export class Pickers extends HTMLElement {
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Light | undefined} */
  #light;
  /** @type {(State | Light | undefined)[]} */
  #drawnFrom = [];
  #loadedFor = "";
  #pictures = new Pictures();
  #effects = new Grid("Effects", (effect) => this.#call("light", "turn_on", this.#light?.entity_id, { effect }));
  #palettes = new Grid("Palettes", (option) => this.#call("select", "select_option", this.#light?.palette, { option }));
  #open = this.#effects;
  #effectsTab = element("button", { className: "chip", onclick: () => this.#switchTo(this.#effects) }, "Effects");
  #palettesTab = element("button", { className: "chip", onclick: () => this.#switchTo(this.#palettes) }, "Palettes");
  #search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search", oninput: () => this.#draw() });
  #nothing = element("p", { className: "hint", role: "status" });

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    addStyles(root, STYLES);
    this.#palettes.root.classList.add("palettes");
    const top = element("div", { className: "row" }, this.#effectsTab, this.#palettesTab, this.#search);
    root.append(element("div", { className: "stack" }, top, this.#effects.root, this.#palettes.root, this.#nothing));
  }

  /** @param {Hass | undefined} hass */
  set hass(hass) {
    this.#hass = hass;
    this.#update();
  }

  /** @param {Light | undefined} light */
  set light(light) {
    this.#light = light;
    this.#update();
  }

  connectedCallback() {
    this.#loadedFor = "";
    this.#drawnFrom = [];
    this.#update();
    requestAnimationFrame(() => this.#open.reveal());
  }

  #states() {
    return [this.#light?.entity_id, this.#light?.palette].map((id) => this.#hass?.states[id ?? ""]);
  }

  #update() {
    const [hass, light] = [this.#hass, this.#light];
    if (!(this.isConnected && hass && light)) return;
    const [state, palette] = this.#states();
    if ([light, state, palette].every((each, place) => each === this.#drawnFrom[place])) return;
    this.#drawnFrom = [light, state, palette];
    this.#draw();
    // No event reports a changed formula or painting, but saving one changes the light's effect.
    const { effect, effect_list: effects } = state?.attributes ?? {};
    const subject = JSON.stringify([light.entity_id, effect, effects, palette?.attributes.options]);
    if (subject === this.#loadedFor) return;
    this.#loadedFor = subject;
    this.#pictures.load(hass, light.entity_id).then(
      () => this.#draw(),
      (/** @type {unknown} */ error) => report(this, error),
    );
  }

  #draw() {
    const [state, palette] = this.#states();
    if (!palette) this.#open = this.#effects;
    const isEffects = this.#open === this.#effects;
    const colour = `linear-gradient(rgb(${(state?.attributes.rgb_color ?? [255, 167, 87]).join(" ")}) 0 0)`;
    const search = this.#search.value;
    const disabled = !this.#light?.can_control || !state || state.state === "unavailable";
    const effect = state?.attributes.effect?.replace(/ \+ Zones$/, "").replace(/^Solid$/, "off");
    this.#effects.offer(state?.attributes.effect_list ?? [], (name) => (name === "off" ? "No effect" : name));
    this.#palettes.offer(palette?.attributes.options ?? [], String);
    const found = isEffects
      ? this.#effects.show({ current: effect, search, disabled }, (name) => this.#pictures.ofEffect(name, colour))
      : this.#palettes.show({ current: palette?.state, search, disabled }, (name) => this.#pictures.ofPalette(name, colour));
    this.#effects.root.hidden = !isEffects;
    this.#palettes.root.hidden = isEffects;
    this.#effectsTab.ariaPressed = String(isEffects);
    this.#palettesTab.ariaPressed = String(!isEffects);
    this.#palettesTab.hidden = !palette;
    setText(this.#nothing, found || !search ? "" : `No ${isEffects ? "effect" : "palette"} matches “${search}”.`);
  }

  /** @param {Grid} grid */
  #switchTo(grid) {
    this.#open = grid;
    this.#search.value = "";
    this.#draw();
    grid.reveal();
  }

  /**
   * @param {string} domain
   * @param {string} service
   * @param {string | null | undefined} entityId
   * @param {object} data
   */
  #call(domain, service, entityId, data) {
    this.#hass
      ?.callService(domain, service, data, { entity_id: entityId }, false)
      .catch((/** @type {unknown} */ error) => report(this, error));
  }
}

if (!customElements.get("brighttek-pickers")) customElements.define("brighttek-pickers", Pickers);
