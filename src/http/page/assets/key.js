// The API key: asked for when the service wants one, and kept for this tab only.

import { find, part } from "./dom.js";

const STORED = "takt-key";
const dialog = find("key-dialog", HTMLDialogElement);
const input = find("key", HTMLInputElement);
const button = part("key-open");

/** @type {Promise<boolean> | null} */
let asking = null;

export const currentKey = () => sessionStorage.getItem(STORED);

/** @param {string} key */
export const keepKey = (key) => sessionStorage.setItem(STORED, key);

/**
 * Requests that are refused together share one question. Resolves to whether a key was entered.
 * @param {string} note
 */
export function askForKey(note) {
  button.hidden = false;
  asking ??= new Promise((resolve) => {
    part("key-note").textContent = note;
    dialog.returnValue = "";
    dialog.onclose = () => {
      if (dialog.returnValue === "use") keepKey(input.value.trim());
      if (dialog.returnValue === "forget") sessionStorage.removeItem(STORED);
      input.value = "";
      asking = null;
      resolve(dialog.returnValue === "use");
    };
    dialog.showModal();
  });
  return asking;
}

button.hidden = currentKey() === null;
button.onclick = async () => {
  const before = currentKey();
  await askForKey("The key is kept until you close this tab.");
  // Nothing of one tenant may stay on the screen for the next.
  if (currentKey() !== before) location.replace(location.pathname);
};
