// Sends forms, button presses and uploads to the server. See forms.py for the other side.
"use strict";

const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value);

function sendForm(form, fields) {
  const answers = Object.fromEntries([...fields].map((field) => [field.name, valueOf(field)]));
  send(form.dataset.input, { serial: form.dataset.serial, answers });
}

// Only what was touched is sent, since a slider rounds the value that it was given.
const sendTouched = (form) => sendForm(form, form.querySelectorAll("[data-touched]"));

// A held arrow key would queue a run for every notch, so the run waits for its release.
let arrowHeld = false;
let waitingForm = null;

function releaseArrow() {
  if (waitingForm) sendTouched(waitingForm);
  [arrowHeld, waitingForm] = [false, null];
}

document.addEventListener("keydown", ({ key }) => (arrowHeld = key.startsWith("Arrow")));
document.addEventListener("keyup", releaseArrow);
window.addEventListener("blur", releaseArrow);

document.addEventListener("input", ({ target }) => {
  if (target.type !== "range") return;
  const shown = Number(target.value).toLocaleString("en", { maximumSignificantDigits: 7 });
  target.parentElement.querySelector("output").textContent = shown;
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "upload") return upload(target);
  if (target.form?.dataset.sendOn !== "change") return;
  target.dataset.touched = "";
  if (arrowHeld) waitingForm = target.form;
  else sendTouched(target.form);
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  if (form.dataset.sendOn === "submit") sendForm(form, form.querySelectorAll("[name]"));
});

document.addEventListener("click", ({ target }) => {
  const action = target.closest("[data-action]")?.dataset.action;
  if (action) send(action, Date.now());
});

function upload(chooser) {
  const [file] = chooser.files;
  if (!file) return;
  const reader = new FileReader();
  reader.onload = () => {
    send("upload_content", { name: file.name, base64: reader.result.split(",")[1] ?? "" });
    chooser.value = ""; // so that the same file can be loaded again once it is mended
  };
  // One byte over the limit is enough for the server to refuse it.
  reader.readAsDataURL(file.slice(0, Number(chooser.dataset.mostBytes) + 1));
}

// The TAC box takes the cursor each year, unless the player is busy with the settings.
new MutationObserver(() => {
  const box = document.querySelector("[data-focus]");
  if (!box) return;
  delete box.dataset.focus;
  if (document.activeElement.closest("aside form")) return;
  box.focus({ preventScroll: true });
  box.select();
}).observe(document.body, { childList: true, subtree: true });
