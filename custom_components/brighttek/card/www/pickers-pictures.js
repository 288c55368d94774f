/** @import { Picture } from "./pickers-grid.js" */
/** @import { Hass } from "./types.js" */

const SPRITE = new URL("pictures/effects.webp", import.meta.url);
// Only this share of a picture's height is shown, since its neighbours bleed into the edges.
const SHOWN = 0.92;
const PAINTED = "linear-gradient(90deg, #f43 20%, #fb2 0 40%, #3c6 0 60%, #29f 0 80%, #a5f 0)";
const BORROWED = "repeating-linear-gradient(135deg, #8892a6 0 6px, #4a5366 0 12px)";

/** What effects and palettes look like. Ours are in the sprite, and Home Assistant draws users' own. */
export class Pictures {
  /** @type {string[]} */
  #sprite = [];
  /** @type {Map<string, string>} */
  #effects = new Map();
  /** @type {Map<string, string[]>} */
  #palettes = new Map();
  #loads = 0;

  /**
   * @param {Hass} hass
   * @param {string} entityId
   */
  async load(hass, entityId) {
    const load = ++this.#loads;
    if (!this.#sprite.length) {
      const answer = await fetch(new URL("effects.json", SPRITE));
      this.#sprite = /** @type {string[]} */ (await answer.json());
    }
    /** @type {{effects: Record<string, string>, palettes: Record<string, string[]>}} */
    const drawn = await hass.callWS({ type: "brighttek/pictures", entity_id: entityId });
    if (load !== this.#loads) return;
    this.#effects = new Map(Object.entries(drawn.effects));
    this.#palettes = new Map(Object.entries(drawn.palettes));
  }

  /**
   * @param {string} name
   * @param {string} colour the light's own, as an image
   * @returns {Picture}
   */
  ofEffect(name, colour) {
    const own = this.#effects.get(name);
    if (own) return { image: `url("${own}")`, sharp: true };
    const [place, count] = [this.#sprite.indexOf(name), this.#sprite.length];
    if (place < 0) return { image: name === "off" ? colour : name === "Pixels" ? PAINTED : BORROWED };
    return {
      image: `url("${SPRITE.href}")`,
      size: `100% ${(100 * count) / SHOWN}%`,
      position: `0 ${(100 * (place + (1 - SHOWN) / 2)) / (count - SHOWN)}%`,
    };
  }

  /**
   * @param {string} name
   * @param {string} colour the light's own, as an image
   * @returns {Picture}
   */
  ofPalette(name, colour) {
    const stops = this.#palettes.get(name);
    if (stops) return { image: `linear-gradient(90deg, #${stops.join(", #")})` };
    return { image: name === "Light's colour" ? colour : BORROWED };
  }
}
