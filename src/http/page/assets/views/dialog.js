// A modal form. Its fields keep their own text, and are read when it is sent.

/** @import { ComponentChildren } from "../vendor/preact.js" */
/** @import { Child } from "./html.js" */
import { state, update } from "../store.js";
import { useLayoutEffect, useRef, useState } from "../vendor/hooks.js";
import { h } from "../vendor/preact.js";
import { action } from "./controls.js";
import { tags } from "./html.js";
import { messageList } from "./messages.js";

const { button, dialog, div, form, h2, p } = tags;

/** @typedef {(name: string) => string} Fields Gives a field's text, trimmed. */

/**
 * @typedef {object} Props
 * @property {string} title
 * @property {string} verb
 * @property {(fields: Fields) => unknown} onSend Where it returns text, that is shown as the reason for not closing.
 * @property {Child} [others] More buttons.
 * @property {ComponentChildren} [children]
 */

export const closeDialog = () => update({ dialog: null, failure: null });

/** @type {(props: Props, ...children: Child[]) => Child} */
export const modal = (props, ...children) => h(Modal, props, ...children);

/** @type {(form: HTMLFormElement) => Fields} */
export function fieldsOf(form) {
  const data = new FormData(form);
  return (name) => String(data.get(name) ?? "").trim();
}

/** @param {Props} props */
function Modal({ title, verb, onSend, others, children }) {
  const element = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const [objection, setObjection] = useState("");
  useLayoutEffect(() => {
    const opened = element.current;
    opened?.showModal();
    // Closing gives the focus back.
    return () => opened?.close();
  }, []);

  return dialog(
    { ref: element, "aria-labelledby": "dialog-title", onCancel: closeDialog },
    form(
      {
        onSubmit(event) {
          event.preventDefault();
          const answer = onSend(fieldsOf(event.currentTarget));
          setObjection(typeof answer === "string" ? answer : "");
        },
      },
      h2({ id: "dialog-title" }, title),
      /** @type {Child} */ (children),
      objection && p({ class: "bad", role: "alert" }, objection),
      state.failure && div({ class: "bad", role: "alert" }, state.failure.title, messageList(state.failure.messages)),
      div({ class: "buttons" }, button({ class: "primary" }, verb), others, action("Close", closeDialog)),
    ),
  );
}
