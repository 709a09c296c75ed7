// The third zone: messages and marks, the history of fixes, and the devices.

import { apply, removeFix } from "../core/changes.js";
import { all, byId, counted, html, note } from "../core/dom.js";
import { light, on, state } from "../core/state.js";
import { complain, toast } from "../core/toast.js";
import { chooseTool } from "../ink/toolbar.js";

const MARK_NAMES = {
  insert: "Insertion",
  "insert-start": "Insertion at a word's start",
  "insert-end": "Insertion at a word's end",
  "insert-space": "Space inserted",
  "delete-space": "Space removed",
  delete: "Deletion",
  replace: "Replacement",
  transpose: "Transposition",
  move: "Move",
};
const MARK_STATES = {
  applied: "Proofreading mark, obeyed",
  doubtful: "Perhaps a mark; left as ink",
  waiting: "Waiting for the rest of the mark",
};
const KIND_NAMES = { text: "text", math: "mathematics", drawing: "a drawing" };

const tabs = all('[role="tab"]');
let faults = {};

function row({ tone, text, detail, strokes }, ...controls) {
  const [point, leave] = [() => light(strokes), () => light(null)];
  return html(
    "div",
    {
      class: "row",
      "data-state": tone,
      pointerenter: point,
      pointerleave: leave,
      focusin: point,
      focusout: leave,
    },
    tone && html("span", { class: "dot" }),
    html("span", {}, text, detail && html("small", {}, detail)),
    controls,
  );
}

function action(label, title, run) {
  return html("button", { title, click: () => run().catch(complain) }, label);
}

/** A panel that says the same is left alone, so that it keeps the focus. */
function fill(id, source, rows, whenEmpty) {
  const [panel, content] = [byId(id), JSON.stringify([state.pageId, source])];
  if (panel.content === content) return;
  const hadFocus = panel.contains(document.activeElement);
  panel.content = content;
  panel.replaceChildren(...(rows.length ? rows : [note(whenEmpty)]));
  if (hadFocus) (panel.querySelector("button") ?? tabs.find((tab) => tab.tabIndex === 0)).focus();
}

function messageRow({ rule, severity, text, strokes, line }) {
  const answer = (verdict) => () =>
    apply([{ type: "message", rule, strokes, verdict }], `Message ${verdict}`);
  return row(
    { tone: severity, text, detail: `Line ${line}, ${severity}`, strokes },
    action("Accept", "It is right; show it no more", answer("accepted")),
    action("Decline", "I meant it so; be less strict with me", answer("declined")),
  );
}

function markRow(mark) {
  const text = MARK_NAMES[mark.kind] ?? mark.kind;
  const undo = () => apply([{ type: "mark", mark: mark.id }], "The mark is ignored");
  return row(
    {
      tone: mark.state,
      text,
      detail: MARK_STATES[mark.state],
      strokes: [...mark.strokes, ...mark.target],
    },
    mark.state !== "doubtful" && action("Undo mark", "Do not obey this mark", undo),
  );
}

function showMessages() {
  const { messages = [], marks = [] } = state.reading?.document ?? {};
  const troubles = [
    ...Object.entries(faults).map(([area, fault]) => [fault, `Fault: ${area}`]),
    ...(state.reading?.faults ?? []).map((fault) => [fault, "Some ink was left unread"]),
  ];
  const rows = [
    ...troubles.map(([text, detail]) => row({ tone: "error", text, detail })),
    ...messages.map(messageRow),
    ...marks.filter((mark) => mark.state !== "undone").map(markRow),
  ];
  fill("messages", [troubles, messages, marks], rows, "No warnings and no proofreading marks.");
  byId("message-count").textContent = troubles.length + messages.length || "";
}

function described(fix) {
  switch (fix.type) {
    case "token":
      return fix.text ? `Reads ${fix.text}` : "Left out of the result";
    case "kind":
      return `Read as ${KIND_NAMES[fix.kind]}`;
    case "mark":
      return "A mark is ignored";
    case "message":
      return `Message ${fix.verdict}: ${fix.rule}`;
    default:
      return `${counted(fix.strokes.length, "stroke")} erased`;
  }
}

function showHistory() {
  const fixes = state.reading?.fixes ?? [];
  const rows = fixes.map(({ number, fix }) =>
    row(
      { text: described(fix), strokes: fix.strokes ?? [fix.mark] },
      action("Undo", "Take this back, with what was learnt from it", () => removeFix(number)),
    ),
  );
  fill("history", fixes, rows.reverse(), "Fixes to this page are listed here, and can be undone.");
}

function showDevices(devices) {
  const rows = devices.map(({ name, state: tone, detail, battery }) =>
    row(
      { tone, text: name, detail: detail ? `${tone}: ${detail}` : tone },
      battery !== null &&
        html("meter", { value: battery, max: 100, low: 20, optimum: 100, "aria-label": "Battery" }),
      battery !== null && `${battery}%`,
    ),
  );
  fill("devices", devices, rows, "No devices.");
}

function showTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
}

tabs.forEach((tab, at) => {
  // On an upright screen the panel is folded away until a tab is tapped.
  tab.onclick = () => {
    const isShown = tab.tabIndex === 0 && byId("side").classList.contains("unfolded");
    byId("side").classList.toggle("unfolded", !isShown);
    showTab(tab);
  };
  tab.onkeydown = ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((at + step) % tabs.length);
    showTab(next);
    next.focus();
  };
});

byId("teach").onclick = () => {
  chooseTool("select");
  toast("Drag a box round one example of the symbol, then type its LaTeX.");
};

function showReading() {
  showMessages();
  showHistory();
}

on("reading", showReading);
on("daemon:hello daemon:status", (status) => {
  faults = status.faults;
  showMessages();
  showDevices(status.devices);
});
showTab(tabs[0]);
showReading();
