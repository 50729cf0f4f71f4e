// A plan's name, state and figures, and what can be done with it as a whole.

/** @import { Shown } from "../../store.js" */
/** @import { Job } from "../../types.js" */
/** @import { Child } from "../html.js" */
import { cancel, change, download, remove } from "../../actions/plan.js";
import { figuresOf } from "../../model/figures.js";
import { goalName } from "../../model/goals.js";
import { DEFAULT_SECONDS, hasEnded, planName, secondsSearched, standing, verdict } from "../../model/status.js";
import { serviceNow } from "../../service/call.js";
import { state, update } from "../../store.js";
import { action, checkbox, field, joined } from "../controls.js";
import { closeDialog, modal } from "../dialog.js";
import { tags } from "../html.js";

const { dd, div, dl, dt, h1, input, p, section, span } = tags;

const DOWNLOADS = { xlsx: "Excel", csv: "CSV", svg: "SVG", json: "JSON" };

/** @type {(job: Job, isCancelling?: boolean) => Child} */
export function statusChip(job, isCancelling = false) {
  const { label, tone } = isCancelling && !hasEnded(job) ? { label: "Cancelling…", tone: "busy" } : standing(job);
  return span({ class: `chip status ${tone}` }, label);
}

/** @param {Shown} shown */
export function timeLimitAndSpent({ job, request, points = [] }) {
  const limit = request?.options?.time_limit_s ?? DEFAULT_SECONDS;
  return { limit, spent: secondsSearched(job, { points, limit, now: serviceNow() }) };
}

/** @param {Shown} shown */
export function heading(shown) {
  const { job, request, plan } = shown;
  /** @type {(name: string, text: string, isTrouble?: boolean) => Child} */
  const figure = (name, text, isTrouble) => div({ key: name }, dt(name), dd({ class: isTrouble ? "bad" : "" }, text));
  return section(
    // The second click of a double one on Schedule would land on one of these buttons.
    { class: "heading", onClickCapture: (event) => event.detail > 1 && event.stopPropagation() },
    div(
      { class: "line" },
      div({ class: "line grows" }, h1(planName(job)), statusChip(job, state.isCancelling)),
      !hasEnded(job) && action("Cancel and keep the best", () => cancel(job), { disabled: state.isCancelling }),
      checkbox("Keep", Boolean(job.keep), (keep) => change(job, { keep })),
      action("Rename", () => update({ dialog: "rename" })),
      action("Delete", () => update({ dialog: "delete" })),
      plan &&
        joined(
          "Download",
          Object.entries(DOWNLOADS).map(([format, name]) =>
            action(name, () => download(job, format), { title: `Download as ${name}`, class: "download" }),
          ),
        ),
    ),
    div(
      { class: "line headline" },
      request &&
        dl(
          { class: "figures" },
          figure("Goal", goalName(request.problem.objective)),
          plan && figuresOf(plan).map(({ name, text, isTrouble }) => figure(name, text, isTrouble)),
        ),
      p({ class: plan ? "verdict muted" : "verdict alone" }, verdict(job), request && span(` ${timing(shown)}`)),
    ),
  );
}

/** @param {Shown} shown */
function timing(shown) {
  const { limit, spent } = timeLimitAndSpent(shown);
  /** @param {number} count */
  const seconds = (count) =>
    count < 120 ? `${Number(count.toFixed(count < 1 ? 2 : 0))} s` : `${Math.round(count / 60)} min`;
  if (!shown.job.started_at) return "";
  const searched = `Searched for ${seconds(spent)}`;
  return hasEnded(shown.job) ? `${searched}.` : `${searched}, ${seconds(Math.max(0, limit - spent))} left.`;
}

/** @param {Job} job */
export function planDialog(job) {
  if (state.dialog === "rename") {
    /** @type {import("../dialog.js").Props["onSend"]} */
    const onSend = async (fields) => (await change(job, { name: fields("name") })) && closeDialog();
    const name = input({ name: "name", defaultValue: planName(job), required: true });
    return modal({ title: "Rename the plan", verb: "Rename", onSend }, field("Name", name));
  }
  return (
    state.dialog === "delete" &&
    modal(
      { title: "Delete the plan", verb: "Delete", onSend: () => remove(job) },
      p(`“${planName(job)}” will be gone for everyone. Its replans stay.`),
    )
  );
}
