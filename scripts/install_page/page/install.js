// Points ESP Web Tools at the chosen board's manifest.

const installer = /** @type {HTMLElement & { manifest?: string }} */ (
  document.querySelector("esp-web-install-button")
);
const button = /** @type {HTMLButtonElement} */ (installer.querySelector("button"));
const reminder = /** @type {HTMLElement} */ (document.querySelector("#unchosen"));

function followChoice() {
  /** @type {HTMLInputElement | null} */
  const chosen = document.querySelector("input[name=board]:checked");
  installer.manifest = chosen?.value;
  button.disabled = !chosen;
  reminder.hidden = Boolean(chosen);
}

document.addEventListener("change", followChoice);
// A browser may bring the choice back after a reload, without a change event.
window.addEventListener("pageshow", followChoice);
