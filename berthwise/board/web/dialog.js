// The one dialog, and forms in it. A form that is refused stays open with what was typed.

import { button, byId, html } from "./dom.js";

const dialog = byId("dialog");

export const closeDialog = () => dialog.close();

// Resolves to whether it was confirmed. `submit` is given the form, and throws to keep it open.
export function openDialog(title, body, { confirm, cancel = confirm ? "Cancel" : "Close", submit, cautious = false } = {}) {
  const opener = document.activeElement;
  const error = html("p", { class: "warn", role: "alert" });
  const dismiss = button(cancel, closeDialog);
  const form = html("form", {}, html("h2", { id: "dialog-title" }, title), body, error,
    html("div", { class: "group buttons" }, confirm && html("button", { class: "primary" }, confirm), dismiss));
  let [confirmed, sending] = [false, false];
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (sending) return;
    sending = dismiss.disabled = true;
    error.textContent = "";
    try {
      await submit?.(form);
      confirmed = true;
      if (form.isConnected) dialog.close();
    } catch (refusal) {
      error.textContent = refusal.message;
      if (!dialog.open) dialog.showModal();
    }
    sending = dismiss.disabled = false;
  });
  dialog.replaceChildren(form);
  dialog.showModal();
  if (cautious) dismiss.focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", function closed() {
      if (dialog.open && form.isConnected) return; // the event comes late, and is that of the dialog before
      dialog.removeEventListener("close", closed);
      const twin = [...document.querySelectorAll("aside [data-key]")].find((own) => own.dataset.key === opener.dataset.key);
      if (!opener.isConnected && !dialog.open) (twin ?? byId("chart")).focus();
      resolve(confirmed);
    });
  });
}

// A field is {name, label, type, value, options, wide} and any attributes of its input. An option is [value, text].
function input({ label, value, options, wide, type = "text", ...attributes }) {
  const shown = type === "datetime-local" ? value?.slice(0, 16) : value;
  const control = options
    ? html("select", attributes, options.map(([own, text]) => html("option", { value: own, selected: own === value }, text)))
    : html("input", { type, value: shown, step: type === "number" && "any", autocomplete: "off", ...attributes });
  return html("label", { class: wide && "wide" }, label, control);
}

function valueOf(control) {
  if (control.type === "file") return control.files[0];
  if (control.value.trim() === "") return null;
  return control.type === "number" ? Number(control.value) : control.value.trim();
}

// `submit` is given all values, and those that were changed. An empty field is null.
export function openForm(title, fields, confirm, submit, note) {
  const shown = fields.filter(Boolean);
  const body = [html("div", { class: "fields" }, shown.map(input)), note && html("p", { class: "note" }, note)];
  return openDialog(title, body, {
    confirm,
    submit(form) {
      const controls = shown.map(({ name }) => form.elements[name]);
      const values = (own) => Object.fromEntries(own.map((control) => [control.name, valueOf(control)]));
      return submit(values(controls), values(controls.filter((control) => control.value !== control.defaultValue)));
    },
  });
}
