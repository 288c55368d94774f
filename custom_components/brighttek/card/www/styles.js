/**
 * Add style sheets to a shadow root. They are elements, as older Safari cannot adopt any.
 *
 * @param {ShadowRoot} root
 * @param {string} own the rules that follow the shared ones
 */
export function addStyles(root, own) {
  root.append(Object.assign(document.createElement("style"), { textContent: SHARED + own }));
}

const SHARED = `
  :host {
    --accent: var(--primary-color, #009ac7);
    --faint: color-mix(in srgb, var(--primary-text-color) 7%, transparent);
    --tint: color-mix(in srgb, var(--accent) 18%, transparent);
    display: block;
    color: var(--primary-text-color);
  }
  * { box-sizing: border-box; }
  [hidden] { display: none !important; }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
  :disabled { opacity: 0.45; cursor: default; }
  p { margin: 0; }

  button {
    min-height: 36px;
    padding: 0 14px;
    border: 0;
    border-radius: 10px;
    background: var(--faint);
    color: inherit;
    font: inherit;
    font-weight: 500;
    cursor: pointer;
  }
  button:enabled:hover { box-shadow: inset 0 0 0 100px var(--faint); }
  button.primary { background: var(--accent); color: var(--text-primary-color, #fff); }
  button.chip { max-width: 100%; border-radius: 18px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  button[aria-pressed="true"], button[aria-expanded="true"] { background: var(--tint); border: 1px solid var(--accent); }
  button[aria-pressed="false"], button[aria-expanded="false"] { border: 1px solid transparent; }

  input[type="text"], input[type="search"], select, textarea {
    width: 100%;
    min-width: 0;
    min-height: 36px;
    padding: 6px 12px;
    border: 1px solid var(--divider-color);
    border-radius: 10px;
    background: var(--card-background-color);
    color: inherit;
    font: inherit;
  }
  ::placeholder { color: var(--secondary-text-color); }

  .stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; }
  .row { display: flex; align-items: center; gap: 8px; }
  .row > button { flex: none; }
  .wrap { flex-wrap: wrap; }
  .hint { color: var(--secondary-text-color); font-size: 0.9em; }
  .note {
    --tone: var(--info-color, #039be5);
    padding: 8px 12px;
    border-left: 3px solid var(--tone);
    border-radius: 8px;
    background: color-mix(in srgb, var(--tone) 12%, transparent);
    overflow-wrap: anywhere;
  }
  .note.warning { --tone: var(--warning-color, #ffa600); }
  .note.error { --tone: var(--error-color, #db4437); }
  .unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
`;
