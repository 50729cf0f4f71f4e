// Choosing files without dropping them.

/** @import { Child } from "../html.js" */
import { bring } from "../../actions/draft.js";
import { tags } from "../html.js";

const { input, label } = tags;

/** @type {(look: string, ...children: Child[]) => Child} */
export const filePicker = (look, ...children) =>
  label(
    { class: look },
    input({
      class: "unseen",
      type: "file",
      multiple: true,
      onChange({ currentTarget }) {
        const files = [...(currentTarget.files ?? [])];
        // So that choosing the same file again, after mending it, is a change.
        currentTarget.value = "";
        bring(async () => files);
      },
    }),
    ...children,
  );
