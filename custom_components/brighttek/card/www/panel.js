import { element, messageOf, setText, whenChanged } from "./dom.js";
import { Header } from "./header.js";
import { Painting } from "./painting.js";
import { PANEL_STYLES } from "./panel-styles.js";
import { Sections } from "./sections.js";
import { Sliders } from "./sliders.js";
import { Stage } from "./stage.js";
import { steadied } from "./steady.js";
import { addStyles } from "./styles.js";
import { Watch } from "./watch.js";

/** @import { Act, Config, Hass, Light, Shape, Status, Update } from "./types.js" */

const NOTES = {
  online: "",
  away: "The bridge is away. Check its power and its Wi-Fi.",
  older_firmware: "The bridge has older firmware. Update it to see its pixels here.",
};
/** @type {Status} */
const UNHEARD = { bridge: "online", lights: [], signals: [], limiting: false, live: false };
/** @type {Omit<Light, "entity_id">} */
const UNKNOWN_LIGHT = { zone: null, first: 0, last: 0, can_control: false, speed: null, intensity: null, palette: null };

/** The card's content. It hands the chosen light to each part, and performs their actions. */
export class Panel extends HTMLElement {
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Config} */
  #config = {};
  #status = UNHEARD;
  #chosen = "";
  #refusal = "";

  /** @type {Act} */
  #act = async (action, entityId, data) => {
    const [domain, service] = action.split(".");
    try {
      await this.#hass?.callService(domain, service, data, { entity_id: entityId }, false);
    } catch (error) {
      this.#showError(messageOf(error));
      return false;
    }
    this.#showError("");
    return true;
  };

  #watch = new Watch(
    (update) => this.#take(update),
    (code) => {
      this.#refusal = code;
      this.#show();
    },
  );
  #header = new Header(this.#act, (entityId) => {
    this.#chosen = entityId;
    this.#show();
  });
  #stage = new Stage();
  #sliders = new Sliders(this.#act);
  #painting = new Painting(this.#stage.preview, this.#act);
  #sections = new Sections(this.#sliders, this.#painting, () => {
    this.#showError("");
    this.#show();
  });
  #problem = element("p", { className: "note warning", role: "alert", hidden: true });
  #note = element("p", { className: "note warning", role: "status" });
  #errorText = element("span", { className: "grow", role: "alert" });
  #error = element(
    "div",
    { className: "note error row", hidden: true },
    this.#errorText,
    element("button", { onclick: () => this.#showError("") }, "Dismiss"),
  );
  #content = element(
    "div",
    { className: "stack", hidden: true },
    this.#header.element,
    this.#note,
    this.#stage.element,
    this.#header.zones,
    this.#sliders.brightness.element,
    this.#sections.element,
  );

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    addStyles(root, PANEL_STYLES);
    root.append(this.#problem, this.#content, this.#error);
    root.addEventListener("brighttek-error", (event) => this.#showError(/** @type {CustomEvent<string>} */ (event).detail));
  }

  /** @param {Config} config */
  set config(config) {
    if (config.entity !== this.#config.entity) {
      [this.#status, this.#chosen, this.#refusal] = [UNHEARD, "", ""];
      this.#takeShape(undefined);
    }
    this.#config = config;
    this.#show();
  }

  /** @param {Hass} hass */
  set hass(hass) {
    this.#hass = hass;
    this.#show();
  }

  connectedCallback() {
    this.#show();
  }

  disconnectedCallback() {
    this.#watch.stop();
  }

  #takeShape = whenChanged((/** @type {Shape | undefined} */ shape) => {
    this.#stage.preview.shape = shape;
    this.#takeFrame(undefined);
  });

  #takeFrame = steadied((frame) => {
    this.#stage.preview.frame = frame;
    this.#stage.preview.redraw();
  });

  /** @param {Update} update */
  #take({ shape, status, frame }) {
    if (frame) return this.#takeFrame(frame);
    if (shape) this.#takeShape(shape);
    if (status) {
      // The lights stay the same objects, also through a reload, so that a section need not start again.
      const isSame = !status.lights.length || JSON.stringify(status.lights) === JSON.stringify(this.#status.lights);
      this.#status = isSame ? { ...status, lights: this.#status.lights } : status;
    }
    this.#refusal = "";
    this.#show();
  }

  /** @param {string} message */
  #showError(message) {
    this.#error.hidden = !message;
    setText(this.#errorText, message);
  }

  /** @param {Hass} hass */
  #whatIsWrong(hass) {
    const { entity } = this.#config;
    if (!entity) return "Choose a Brighttek light in this card's settings.";
    if (!this.#refusal) return "";
    if (this.#refusal === "unauthorized") return `You may not see the chain of ${entity}.`;
    return `${entity} ${hass.states[entity] ? "is not a Brighttek light" : "does not exist"}. Choose another in this card's settings.`;
  }

  #show() {
    const [hass, status, { entity = "", name }] = [this.#hass, this.#status, this.#config];
    if (!hass) return;
    if (entity && this.isConnected) this.#watch.start(this, hass.connection, entity);
    else this.#watch.stop();
    const problem = this.#whatIsWrong(hass);
    setText(this.#problem, problem);
    this.#problem.hidden = !problem;
    this.#content.hidden = !!problem;
    if (problem) return;

    const find = (/** @type {string} */ id) => status.lights.find((each) => each.entity_id === id);
    const light = find(this.#chosen) ?? find(entity) ?? { ...UNKNOWN_LIGHT, entity_id: entity };
    const state = hass.states[light.entity_id];
    const view = { hass, light, state, status, usable: light.can_control && ["on", "off"].includes(state?.state ?? "") };
    const rgb = state?.attributes.rgb_color;
    this.#content.style.setProperty("--light", rgb ? `rgb(${rgb.join(" ")})` : "var(--accent)");
    setText(this.#note, NOTES[status.bridge]);
    this.#note.hidden = status.bridge === "online";
    this.#header.show(view, name);
    this.#sliders.show(view);
    this.#sections.offer(view);
    this.#painting.show(view, this.#sections.open === "Paint");
    this.#stage.show(view);
    this.#sections.show(view);
  }
}

customElements.define("brighttek-panel", Panel);
