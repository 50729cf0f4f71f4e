// Asking for an API key.

import { changeKey } from "../actions/navigation.js";
import { currentKey } from "../service/key.js";
import { state } from "../store.js";
import { action, field } from "./controls.js";
import { fieldsOf, modal } from "./dialog.js";
import { tags } from "./html.js";

const { button, div, form, h1, input, p } = tags;

const keyField = () => [
  field(
    "Key",
    input({ name: "key", type: "password", autocomplete: "off", pattern: "\\s*[!-~]+\\s*", required: true }),
  ),
  p({ class: "muted" }, "It is kept until you close this tab."),
];

const forget = () => currentKey() && action("Forget the key", () => changeKey(null));

/** @param {HTMLFormElement | null} element */
const focusField = (element) => element?.querySelector("input")?.focus();

export const KeyPage = () =>
  form(
    {
      class: "card lone",
      ref: focusField,
      onSubmit(event) {
        event.preventDefault();
        changeKey(fieldsOf(event.currentTarget)("key"));
      },
    },
    h1(state.lock),
    keyField(),
    div({ class: "buttons" }, button({ class: "primary" }, "Use this key"), forget()),
  );

export const keyDialog = () =>
  modal(
    { title: "API key", verb: "Use this key", onSend: (fields) => changeKey(fields("key")), others: forget() },
    keyField(),
  );
