/** `<brighttek-formula>`: an administrator types a formula, and sees it on the light. */

import { element, report, setText } from "./dom.js";
import { Form, FORM_STYLES } from "./formula-form.js";
import { Session } from "./formula-session.js";
import { addStyles } from "./styles.js";

/** @import { Mistake, News } from "./formula-session.js" */
/** @import { Bridge, Hass, Light } from "./types.js" */

const PAUSE_MS = 250;
const IDLE = "What you type shows on the light. Leaving discards it.";
const SHOWING = "The light shows your last working version. Leaving discards it.";
const ENDED = "The light no longer shows this draft. Type, or choose Try, to show it again.";
const UNUSABLE = {
  online: "",
  away: "Formulas can be tried and saved once the bridge is back.",
  older_firmware: "Formulas need the bridge's firmware update.",
};

export class Formula extends HTMLElement {
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Light | undefined} */
  #light;
  /** @type {Bridge} */
  #bridge = "online";
  /** @type {Session | undefined} */
  #session;
  /** @type {{entityId?: string, effect?: string | null}} */
  #subject = {};
  #isEdited = false;
  #isDue = false;
  #timer = 0;
  #news = IDLE;
  #form = new Form(
    (field) => this.#onInput(field),
    () => this.#numbers(),
  );
  #status = element("p", { className: "hint", role: "status" });
  #save = element("button", { className: "primary", onclick: () => void this.#store(false) }, "Save");
  #replace = element("button", { hidden: true, onclick: () => void this.#store(true) }, "Replace it");
  #try = element("button", { onclick: () => this.#onInput("formula") }, "Try");
  #discard = element("button", { onclick: () => this.#restart() }, "Discard");
  #body = element("div", { className: "stack", hidden: true });

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    addStyles(root, FORM_STYLES);
    const buttons = element("div", { className: "row wrap" }, this.#save, this.#replace, this.#try, this.#discard);
    this.#body.append(this.#form.root, buttons, this.#status);
    root.append(this.#body);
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

  /** @param {Bridge} bridge */
  set bridge(bridge) {
    this.#bridge = bridge;
    this.#draw();
  }

  connectedCallback() {
    this.#update();
  }

  disconnectedCallback() {
    this.#update();
  }

  /** Until something is typed, it follows the light's effect. */
  #update() {
    const entityId = this.isConnected && this.#hass?.user?.is_admin ? this.#light?.entity_id : undefined;
    const effect = this.#hass?.states[entityId ?? ""]?.attributes.effect;
    const last = this.#subject;
    this.#subject = { entityId, effect };
    if (entityId !== last.entityId || (effect !== last.effect && !this.#isEdited)) {
      this.#restart(entityId === last.entityId ? this.#news : IDLE);
    }
  }

  #restart(news = IDLE) {
    const { entityId } = this.#subject;
    clearTimeout(this.#timer);
    this.#session?.close();
    this.#session = undefined;
    this.#isEdited = this.#isDue = false;
    this.#news = news;
    if (this.#hass && entityId) {
      const fail = (/** @type {unknown} */ error) => report(this, error);
      this.#session = new Session(this.#hass, entityId, (each) => this.#onNews(each), fail);
    } else this.#body.hidden = true;
    this.#mark(undefined);
  }

  /** @param {News} news */
  #onNews({ start }) {
    if (this.#isEdited) this.#news = ENDED;
    else if (start) this.#form.fill(start);
    this.#body.hidden = false;
    this.#draw();
  }

  #draw() {
    this.#save.disabled = this.#replace.disabled = this.#try.disabled = this.#bridge !== "online";
    setText(this.#status, UNUSABLE[this.#bridge] || this.#news);
  }

  /** @param {Mistake | undefined} mistake */
  #mark(mistake) {
    this.#form.mark(mistake);
    this.#replace.hidden = mistake?.reason !== "effect_exists";
    this.#draw();
  }

  #numbers() {
    const states = Object.values(this.#hass?.states ?? {});
    return states.flatMap((each) => (each && /^(on|off|-?[\d.]+)$/.test(each.state) ? each.entity_id : [])).sort();
  }

  /** @param {string} field */
  #onInput(field) {
    this.#isEdited = true;
    this.#replace.hidden = true;
    if (field === "name") return;
    this.#isDue = true;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#show(), PAUSE_MS);
  }

  async #show() {
    if (this.#bridge !== "online") return;
    try {
      const answer = await this.#session?.ask("show", () => {
        const wasDue = this.#isDue;
        this.#isDue = false;
        return wasDue ? this.#form.version : undefined;
      });
      if (!answer) return;
      if (!answer.mistake) this.#news = SHOWING;
      // If another request is due, this answer is about an older text.
      if (!this.#isDue) this.#mark(answer.mistake);
    } catch (error) {
      report(this, error);
    }
  }

  /** @param {boolean} replace */
  async #store(replace) {
    const fields = { ...this.#form.version, name: this.#form.name, replace };
    this.#isEdited = true;
    this.#isDue = false;
    try {
      const answer = await this.#session?.ask("save", () => fields);
      if (!answer) return;
      if (answer.mistake) {
        this.#mark(answer.mistake);
        this.#form.focus(answer.mistake);
      } else if (fields.formula === this.#form.version.formula) this.#restart(`Saved as “${answer.name}”.`);
    } catch (error) {
      report(this, error);
    }
  }
}

if (!customElements.get("brighttek-formula")) customElements.define("brighttek-formula", Formula);
