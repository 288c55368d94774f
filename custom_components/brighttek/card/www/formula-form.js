import { element, setText } from "./dom.js";

/** @import { Effect, Mistake, Start } from "./formula-session.js" */

export const FORM_STYLES = `
  label { display: grid; gap: 4px; min-width: 0; }
  .pair { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 8px; }
  .code { position: relative; }
  .code > * {
    margin: 0;
    padding: 8px 12px;
    border: 1px solid transparent;
    font: 13px/1.5 var(--ha-font-family-code, ui-monospace, monospace);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .code pre { min-height: 116px; color: transparent; }
  .code textarea {
    position: absolute;
    inset: 0;
    height: 100%;
    border-color: var(--divider-color);
    background: none;
    overflow: hidden;
    resize: none;
  }
  .line { display: block; margin: 0 -12px; padding: 0 12px; min-height: 1.5em; }
  .line:has(mark) { background: color-mix(in srgb, var(--error-color, #db4437) 12%, transparent); }
  mark {
    color: transparent;
    background: color-mix(in srgb, var(--error-color, #db4437) 40%, transparent);
    box-shadow: 0 2px var(--error-color, #db4437);
  }
  :is(input, select, .code textarea)[aria-invalid="true"] { border-color: var(--error-color, #db4437); }
`;

/**
 * @param {string} text
 * @param {HTMLElement} control
 */
const labelled = (text, control) => element("label", {}, element("span", { className: "hint" }, text), control);

/** An effect's fields. A copy of the formula lies behind it, which gives it its height and marks a mistake. */
export class Form {
  #fields = {
    name: element("input", { type: "text", maxLength: 40, autocomplete: "off" }),
    formula: element("textarea", { ariaLabel: "Formula", spellcheck: false, autocapitalize: "off" }),
    palette: element("select"),
    a: element("input", { type: "text", placeholder: "None", spellcheck: false, autocapitalize: "off" }),
    b: element("input", { type: "text", placeholder: "None", spellcheck: false, autocapitalize: "off" }),
  };
  #copy = element("pre", { ariaHidden: "true" });
  #entities = element("datalist", { id: "entities" });
  #message = element("p", { id: "mistake", className: "note error", role: "alert", hidden: true });

  /**
   * @param {(field: string) => void} onInput
   * @param {() => string[]} entities gives those to suggest
   */
  constructor(onInput, entities) {
    const { name, formula, palette, a, b } = this.#fields;
    for (const [field, control] of Object.entries(this.#fields)) {
      control.setAttribute("aria-describedby", "mistake");
      control.oninput = () => {
        if (control === formula) this.#drawCopy();
        onInput(field);
      };
    }
    for (const input of [a, b]) {
      input.setAttribute("list", "entities");
      input.onfocus = () => this.#entities.replaceChildren(...entities().map((value) => element("option", { value })));
    }
    this.root = element(
      "div",
      { className: "stack" },
      element("div", { className: "code" }, this.#copy, formula),
      this.#message,
      element(
        "div",
        { className: "pair" },
        labelled("Name", name),
        labelled("Automatic palette", palette),
        labelled("Entity for a", a),
        labelled("Entity for b", b),
        this.#entities,
      ),
    );
  }

  /** @param {Start} start */
  fill({ effect, palettes }) {
    this.#fields.palette.replaceChildren(...palettes.map((value) => element("option", { value }, value)));
    for (const [field, control] of Object.entries(this.#fields)) {
      control.value = effect[/** @type {keyof Effect} */ (field)] ?? "";
    }
    this.mark(undefined);
  }

  get name() {
    return this.#fields.name.value;
  }

  /** Return all fields but the name. */
  get version() {
    const { formula, palette, a, b } = this.#fields;
    return { formula: formula.value, palette: palette.value, a: a.value, b: b.value };
  }

  /** @param {Mistake | undefined} mistake */
  mark(mistake) {
    for (const [field, control] of Object.entries(this.#fields)) control.ariaInvalid = String(field === mistake?.field);
    setText(this.#message, mistake?.message ?? "");
    this.#message.hidden = !mistake;
    this.#drawCopy(mistake);
  }

  /** @param {Mistake} mistake */
  focus(mistake) {
    this.#fields[mistake.field].focus();
  }

  /** @param {Mistake} [mistake] */
  #drawCopy(mistake) {
    const lines = this.#fields.formula.value.split("\n").map((text, index) => {
      if (index + 1 !== mistake?.line) return [text];
      const [letters, at] = [Array.from(text), (mistake.column ?? 1) - 1];
      return [letters.slice(0, at).join(""), element("mark", {}, letters[at] ?? " "), letters.slice(at + 1).join("")];
    });
    this.#copy.replaceChildren(...lines.map((parts) => element("span", { className: "line" }, ...parts)));
  }
}
