// How a row is shown.

import { byId, inLanguage, noteOn, rich, show } from "./dom.js";

const UNSURE = 0.6;
const FRACTIONS = 10_000_000; // The server names the form for fractions so.

export class RowView {
  constructor(row, upload, titles) {
    Object.assign(this, { row, titles });
    this.node = byId("row").content.firstElementChild.cloneNode(true);
    const { context, form } = row.unit;
    const count = form === null ? "" : `the form for ${form >= FRACTIONS ? "fractions" : `a count such as ${form}`}`;
    this.part("number").textContent = row.number + 1;
    this.part("context").textContent = [context, count].filter(Boolean).join(" · ");
    this.part("target").dataset.empty = upload.marks_drafts ? "empty" : "stays in the source language";
    for (const name of ["source", "context", "state", "note", "problem", "offer"]) this.part(name).id = `${name}-${row.number}`;
    inLanguage(this.part("source"), upload.model, 0);
    for (const name of ["target", "offer"]) inLanguage(this.part(name), upload.model, 1);
    this.node.classList.toggle("goes-on", row !== row.forms.at(-1));
    this.show();
  }

  part(name) {
    return this.node.querySelector(`.${name}`);
  }

  show() {
    const { row } = this;
    const wordsOf = (test) => row.doubts.flatMap(({ kind, words }) => (test(kind) ? words : []));
    this.part("source").replaceChildren(...rich(row.unit.source, wordsOf((kind) => kind !== "ambiguous")));
    this.part("target").replaceChildren(...rich(row.text, wordsOf((kind) => kind === "carried")));
    const refusal = row.needsDraft && row.draft?.fault ? `No draft, since ${row.draft.fault}` : "";
    show(this.part("note"), row.failure || row.state.note || refusal || noteOn(row.doubts, this.titles));
    const isWarned = row.checks?.wasRefused && !row.checks.fault && !row.isConfirmed;
    show(this.part("problem"), [...row.problems, ...(isWarned ? ["Enter confirms it anyway."] : [])].join(" "));
    this.part("state").textContent = stateOf(row);
    this.part("state").title = row.author === "model" ? "How much of this draft the model expects you to keep" : "";
    this.part("confirm").hidden = row.isConfirmed;
    this.part("undo").hidden = !row.isConfirmed;
    this.node.classList.toggle("confirmed", row.isReviewed);
    this.node.classList.toggle("draft", !row.isConfirmed && row.author !== "user");
    this.node.classList.toggle("unsure", row.author === "model" && row.draft.confidence < UNSURE);
  }
}

export function stateOf(row) {
  if (row.isDue && row.failure) return row.isConfirmed ? "confirmed, not yet learned" : "not yet forgotten";
  if (row.isConfirmed && row.state.note) return "confirmed, not learned";
  if (row.isDue) return row.isConfirmed ? "saving…" : "undoing…";
  if (row.isConfirmed) return row.isReviewed ? "✓ reviewed" : "waits for its other forms";
  if (!row.text) return row.needsDraft && !row.draft ? "translating…" : "open";
  if (row.author === "model") return `draft, ${Math.round(100 * row.draft.confidence)}% right`;
  return row.author === "user" ? "not confirmed" : "the file's draft";
}
