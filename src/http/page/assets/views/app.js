// The frame around the three pages: the list of plans, a file being read, and a plan.

import { bring } from "../actions/draft.js";
import { planName } from "../model/status.js";
import { currentKey } from "../service/key.js";
import { currentShown, state, subscribe, update } from "../store.js";
import { useEffect, useLayoutEffect, useState } from "../vendor/hooks.js";
import { h } from "../vendor/preact.js";
import { action } from "./controls.js";
import { FilePage } from "./file/page.js";
import { HomePage } from "./home.js";
import { tags } from "./html.js";
import { KeyPage, keyDialog } from "./key.js";
import { messageList } from "./messages.js";
import { PlanPage } from "./plan/page.js";

const { a, div, header, img, main, nav, p, strong } = tags;

export function App() {
  const [, redraw] = useState(state);
  useLayoutEffect(() => {
    redraw(state);
    return subscribe(() => redraw(state));
  }, []);
  useEffect(takeDroppedFiles, []);
  const job = currentShown()?.job;
  const title = job ? `${planName(job)} · takt` : "takt";
  useLayoutEffect(() => void (document.title = title), [title]);

  const { route, lock, isOffline, failure, dialog, draft } = state;
  const page = lock ? KeyPage : route.page === "plan" ? PlanPage : route.page === "file" && draft ? FilePage : HomePage;
  return [
    header(
      { class: "masthead" },
      a({ class: "brand", href: "#" }, img({ src: "assets/icon.svg", alt: "", width: 22, height: 22 }), "takt"),
      nav(
        { "aria-label": "Service" },
        a({ href: "#", "aria-current": page === HomePage && "page" }, "Plans"),
        draft && a({ href: "#new", "aria-current": page === FilePage && "page" }, "Last file"),
        a({ href: "docs", class: "apart" }, "API"),
        currentKey() && action("API key", () => update({ dialog: "key" })),
      ),
    ),
    main(
      isOffline &&
        p({ class: "banner", role: "alert" }, "The service does not answer. What you see may be old. Trying again…"),
      failure &&
        !dialog &&
        div(
          { class: "banner failure", role: "alert" },
          div(strong(failure.title), messageList(failure.messages)),
          action("Dismiss", () => update({ failure: null })),
        ),
      h(page, { key: route.id }),
      dialog === "key" && keyDialog(),
      p({ class: "unseen", role: "status" }, state.announcement),
    ),
  ];
}

function takeDroppedFiles() {
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    document.body.classList.remove("dragging");
    if (files.length === 0) return;
    event.preventDefault();
    bring(async () => files);
  };
}
