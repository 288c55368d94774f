// Points ESP Web Tools at the chosen board's manifest.

const installer = document.querySelector("esp-web-install-button");

function followChoice() {
  const chosen = document.querySelector("input[name=board]:checked");
  installer.manifest = chosen?.value;
  installer.querySelector("button").disabled = !chosen;
  document.querySelector("#unchosen").hidden = Boolean(chosen);
}

document.addEventListener("change", followChoice);
// A browser may bring the choice back after a reload, without a change event.
window.addEventListener("pageshow", followChoice);
