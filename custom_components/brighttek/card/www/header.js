import { zoneColour } from "./colour.js";
import { element, setText, whenChanged } from "./dom.js";

/** @import { Act, Light, State, View } from "./types.js" */

/** @param {State | undefined} state */
function summary(state) {
  if (state?.state !== "on") return state?.state === "off" ? "Off" : "Unavailable";
  const { effect } = state.attributes;
  return effect && effect !== "off" ? `On · ${effect}` : "On";
}

/** The chosen light's name and switch, and the buttons that choose it. */
export class Header {
  #name = element("h2");
  #summary = element("p", { className: "hint" });
  #power = element("button", { className: "power", role: "switch", ariaLabel: "Power" });
  #choose;
  element = element("header", { className: "row" }, element("div", { className: "grow" }, this.#name, this.#summary), this.#power);
  zones = element("div", { className: "row wrap", role: "group", ariaLabel: "What to control" });

  #showZones = whenChanged((/** @type {Light[]} */ lights) => {
    const chips = lights.map(({ entity_id: value, zone }, index) => {
      const chip = element("button", { className: "chip", value, onclick: () => this.#choose(value) }, zone ?? "Whole chain");
      chip.classList.toggle("zone", zone !== null);
      if (zone !== null) chip.style.setProperty("--key", zoneColour(index - 1));
      return chip;
    });
    this.zones.replaceChildren(...chips);
    this.zones.hidden = lights.length < 2;
  });

  /**
   * @param {Act} act
   * @param {(entityId: string) => void} choose
   */
  constructor(act, choose) {
    const power = this.#power;
    this.#choose = choose;
    power.onclick = () => act(power.ariaChecked === "true" ? "light.turn_off" : "light.turn_on", power.value);
  }

  /** @type {(view: View, name: string | undefined) => void} */
  show({ light, state, status, usable }, name) {
    setText(this.#name, `${name || (state?.attributes.friendly_name ?? light.entity_id)}`);
    setText(this.#summary, summary(state) + (status.lights.length && !light.can_control ? " · View only" : ""));
    Object.assign(this.#power, { value: light.entity_id, ariaChecked: `${state?.state === "on"}`, disabled: !usable });
    this.#showZones(status.lights);
    for (const chip of this.zones.querySelectorAll("button")) chip.ariaPressed = `${chip.value === light.entity_id}`;
  }
}
