/**
 * Make an element. Strings among the children become text, never markup.
 *
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties] such as `className`, `ariaLabel` or `onclick`
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Change a text only if it differs, so that a screen reader does not repeat it.
 *
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Have the card show a failure.
 *
 * @param {EventTarget} source
 * @param {unknown} error what Home Assistant rejected a call with, or a message
 */
export function report(source, error) {
  source.dispatchEvent(new CustomEvent("brighttek-error", { bubbles: true, composed: true, detail: messageOf(error) }));
}

/** @param {unknown} error */
export function messageOf(error) {
  if (typeof error === "string") return error;
  const failure = /** @type {{message?: string, error?: {message?: string}} | undefined} */ (error);
  const message = failure?.message ?? failure?.error?.message ?? "Home Assistant did not answer.";
  return message.replace(/^Validation error: /, "");
}

/**
 * Return a function that passes a value on, unless it equals the last.
 *
 * @template Value
 * @param {(value: Value) => void} show
 * @returns {(value: Value) => void}
 */
export function whenChanged(show) {
  let last = "";
  return (value) => {
    const next = JSON.stringify(value);
    if (next !== last) show(value);
    last = next;
  };
}
