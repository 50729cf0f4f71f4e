// Lists of what the service has to say.

/** @import { Message } from "../types.js" */
/** @import { Child } from "./html.js" */
import { counted } from "../model/words.js";
import { tags } from "./html.js";

const { details, li, summary, ul } = tags;

/** @type {(messages: Message[], show?: (message: Message) => Child) => Child} */
export const messageList = (messages, show = ({ message }) => message) =>
  ul(
    { class: "messages" },
    messages.map((message) => li(show(message))),
  );

/** @type {(warnings: Message[], open?: boolean) => Child} */
export const notes = (warnings, open) =>
  warnings.length > 0 &&
  details({ class: "notes", open }, summary(counted(warnings.length, "note")), messageList(warnings));
