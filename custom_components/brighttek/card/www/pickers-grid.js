import { element } from "./dom.js";

/** @typedef {{image: string, size?: string, position?: string, sharp?: boolean}} Picture */

/** Return what is left of a name without its case, spacing and spelling. */
const loosely = (/** @type {string} */ name) =>
  name
    .toLowerCase()
    .replace(/[\s_-]/g, "")
    .replaceAll("colour", "color");

/** Named pictures to choose from. They are one tab stop, and the arrow keys move among them. */
export class Grid {
  /** @type {Map<string, HTMLButtonElement>} */
  #tiles = new Map();
  #choose;

  /**
   * @param {string} label
   * @param {(name: string) => void} choose
   */
  constructor(label, choose) {
    this.#choose = choose;
    this.root = element("div", { className: "grid", role: "group", ariaLabel: label, tabIndex: -1 });
    this.root.onkeydown = (event) => this.#move(event);
  }

  /**
   * @param {string[]} names
   * @param {(name: string) => string} labelOf
   */
  offer(names, labelOf) {
    if (names.join("\n") === [...this.#tiles.keys()].join("\n")) return;
    const make = (/** @type {string} */ name) =>
      element(
        "button",
        { className: "tile", title: labelOf(name), onclick: () => this.#choose(name) },
        element("span", { className: "picture" }),
        element("span", { className: "name" }, labelOf(name)),
      );
    this.#tiles = new Map(names.map((name) => [name, this.#tiles.get(name) ?? make(name)]));
    this.root.replaceChildren(...this.#tiles.values());
  }

  /**
   * @param {{current?: string, search: string, disabled: boolean}} state
   * @param {(name: string) => Picture} pictureOf
   * @returns {number} how many the search has found
   */
  show({ current, search, disabled }, pictureOf) {
    for (const [name, tile] of this.#tiles) {
      const { image, size = "100% 100%", position = "0 0", sharp } = pictureOf(name);
      Object.assign(/** @type {HTMLElement} */ (tile.firstChild).style, {
        backgroundImage: image,
        backgroundSize: size,
        backgroundPosition: position,
        imageRendering: sharp ? "pixelated" : "auto",
      });
      tile.hidden = ![name, tile.title].some((text) => loosely(text).includes(loosely(search)));
      tile.disabled = disabled;
      tile.ariaPressed = String(name === current);
    }
    const found = this.#found();
    const stop = found.find((tile) => tile.matches(":focus")) ?? this.#current() ?? found[0];
    for (const tile of found) tile.tabIndex = tile === stop ? 0 : -1;
    return found.length;
  }

  /** Scroll to the current one, without moving the page. */
  reveal() {
    const tile = this.#current();
    if (tile) this.root.scrollTop = tile.offsetTop - (this.root.clientHeight - tile.offsetHeight) / 2;
  }

  #found() {
    return [...this.#tiles.values()].filter((tile) => !tile.hidden);
  }

  #current() {
    return this.#found().find((tile) => tile.ariaPressed === "true");
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const found = this.#found();
    const from = found.findIndex((tile) => tile === event.target);
    const row = found.filter((tile) => tile.offsetTop === found[0]?.offsetTop).length;
    /** @type {Record<string, number | undefined>} */
    const places = {
      ArrowLeft: from - 1,
      ArrowRight: from + 1,
      ArrowUp: from - row,
      ArrowDown: from + row,
      Home: 0,
      End: found.length - 1,
    };
    const to = places[event.key];
    if (to === undefined || event.altKey) return;
    event.preventDefault();
    if (!found[to]) return;
    for (const tile of found) tile.tabIndex = tile === found[to] ? 0 : -1;
    found[to].focus();
  }
}
