import { Slider } from "./slider.js";

/** @import { Act, View } from "./types.js" */

/** The sliders of the chosen light. */
export class Sliders {
  #act;
  /** @type {View | undefined} */
  #view;
  brightness = new Slider("Brightness", {}, (percent) => this.#turnOn({ brightness_pct: percent }));
  hue = new Slider("Colour", { max: 359, unit: "°" }, (hue) => this.#turnOn({ hs_color: [hue, this.#colour()?.[1] || 100] }));
  /** @type {Slider} */
  saturation = new Slider("Saturation", {}, (percent) => this.#turnOn({ hs_color: [this.hue.value, percent] }));
  white = new Slider("White", { min: 1900, max: 6500, step: 50, unit: " K" }, (kelvin) => this.#turnOn({ color_temp_kelvin: kelvin }));
  speed = new Slider("Speed", {}, (value) => this.#prepare("number.set_value", "speed", { value }));
  intensity = new Slider("Intensity", {}, (value) => this.#prepare("number.set_value", "intensity", { value }));

  /** @param {Act} act */
  constructor(act) {
    this.#act = act;
  }

  /** @param {View} view */
  show(view) {
    const { hass, light, state, usable } = view;
    if (light.entity_id !== this.#view?.light.entity_id) Object.values(this).forEach((slider) => slider.release());
    this.#view = view;
    const { brightness, color_mode, color_temp_kelvin } = state?.attributes ?? {};
    const [hue, saturation] = this.#colour() ?? [];
    this.brightness.show(brightness ? Math.max(1, Math.round(brightness / 2.55)) : 0, usable);
    this.hue.show(saturation ? hue : undefined, usable);
    this.saturation.show(saturation, usable);
    this.saturation.element.style.setProperty("--hue", `${this.hue.value}`);
    this.white.show((color_mode === "color_temp" && color_temp_kelvin) || undefined, usable);
    for (const kind of /** @type {const} */ (["speed", "intensity"])) {
      const value = Number(hass.states[light[kind] ?? ""]?.state);
      this[kind].show(Number.isNaN(value) ? undefined : value, usable && !Number.isNaN(value));
    }
  }

  /** @returns {[hue: number, saturation: number] | undefined} */
  #colour() {
    const { color_mode, hs_color } = this.#view?.state?.attributes ?? {};
    return (color_mode === "rgb" && hs_color) || undefined;
  }

  /** @param {object} data */
  #turnOn(data) {
    return this.#prepare("light.turn_on", "entity_id", data);
  }

  /** @type {(action: string, kind: "entity_id" | "speed" | "intensity", data: object) => () => Promise<boolean>} */
  #prepare(action, kind, data) {
    const entityId = this.#view?.light[kind] ?? "";
    return () => this.#act(action, entityId, data);
  }
}
