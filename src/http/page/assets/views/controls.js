// Buttons and fields that the views share.

/** @import { JSX } from "../vendor/preact.js" */
/** @import { Child } from "./html.js" */
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { tags } from "./html.js";

const { button, div, input, label, option, select, span } = tags;

/** @type {(text: Child, onClick: () => unknown, more?: JSX.IntrinsicElements["button"]) => Child} */
export const action = (text, onClick, more) => button({ type: "button", onClick: () => onClick(), ...more }, text);

/** @type {(name: string, control: Child) => Child} */
export const field = (name, control) => label({ class: "field" }, span(name), control);

/**
 * @param {(readonly [string, string])[]} choices Each value with its name.
 * @param {string} value
 * @param {(value: string) => unknown} onChoose
 * @param {JSX.IntrinsicElements["select"]} [more]
 */
export const dropDown = (choices, value, onChoose, more) =>
  select(
    { value, onChange: (event) => onChoose(event.currentTarget.value), ...more },
    choices.map(([value, name]) => option({ value }, name)),
  );

/** @type {(name: string, checked: boolean, onToggle: (checked: boolean) => unknown) => Child} */
export const checkbox = (name, checked, onToggle) =>
  label(
    { class: "check" },
    input({ type: "checkbox", checked, onChange: (event) => onToggle(event.currentTarget.checked) }),
    name,
  );

/** @type {(name: string, ...buttons: Child[]) => Child} */
export const joined = (name, ...buttons) => div({ class: "joined", role: "group", "aria-label": name }, ...buttons);

/**
 * An input that reports once its text is complete. While it is typed in, the store's value does not overwrite it.
 * @param {{ value: string, onCommit: (value: string) => unknown, more?: object }} props
 */
export function Committed({ value, onCommit, more }) {
  const element = useRef(/** @type {HTMLInputElement | null} */ (null));
  useLayoutEffect(() => {
    if (element.current && element.current !== document.activeElement) element.current.value = value;
  });
  return input({ ...more, ref: element, onChange: (event) => onCommit(event.currentTarget.value.trim()) });
}
