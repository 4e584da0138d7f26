// The one text field. It moves to the active row, and offers the rest of the sentence.

import { UNSPACED } from "./row.js";

function firstWord(rest) {
  const [spaced] = rest.match(/^\s*\S*\s*/);
  if (!UNSPACED.test(spaced)) return spaced;
  const words = [...new Intl.Segmenter([], { granularity: "word" }).segment(spaced)];
  const { index, segment } = words.find((word) => word.segment.trim());
  return spaced.slice(0, index + segment.length);
}

export class Editor {
  field = document.createElement("textarea");
  row = null;
  #whole = ""; // the offered translation
  #isDismissed = false;
  #asking = null;
  #keys = Promise.resolve();

  // `actions` has complete(row, prefix), confirm(row, text), move(step) and fail(error).
  constructor(actions) {
    this.actions = actions;
    this.field.addEventListener("input", () => this.#edited());
    this.field.addEventListener("keydown", (event) => this.#pressed(event));
  }

  attach(row) {
    const before = this.row;
    this.row = row;
    for (const each of new Set([before, row].filter(Boolean))) {
      each.node.classList.toggle("active", each === row);
      for (const button of each.node.querySelectorAll("button")) button.tabIndex = each === row ? 0 : -1;
      each.show();
    }
    row.part("cell").append(this.field);
    this.field.setAttribute("aria-label", `Translation of: ${row.unit.source}`);
    this.field.value = row.typed;
    this.#whole = "";
    this.#isDismissed = false;
    this.refresh();
    this.field.focus({ preventScroll: true });
    row.node.scrollIntoView({ block: "nearest" });
  }

  get #rest() {
    const { typed, isSettled } = this.row;
    const fits = !isSettled && !this.#isDismissed && this.#whole.startsWith(typed);
    return fits ? this.#whole.slice(typed.length) : "";
  }

  // An offer that still fits stays, so that typing along with it asks nothing of the server.
  refresh(isNews = false) {
    const { typed, machine, isSettled } = this.row;
    if (machine?.text.startsWith(typed)) this.#whole = machine.text;
    else if (typed && !isSettled && (isNews || !this.#whole.startsWith(typed))) {
      this.#asking ??= this.#ask().finally(() => (this.#asking = null));
    }
    this.#draw();
  }

  async #ask() {
    let row, typed;
    while (row !== this.row || typed !== this.row.typed) {
      row = this.row;
      typed = row.typed;
      const whole = await this.actions.complete(row, typed).catch(() => typed);
      if (row === this.row && whole.startsWith(row.typed)) this.#whole = whole;
      this.#draw();
    }
  }

  #draw() {
    this.row.showOffer(this.#rest);
    this.field.dir = getComputedStyle(this.row.part("target")).direction;
    this.field.setAttribute("aria-description", this.#rest && `Offered: ${this.#rest}`);
  }

  #edited() {
    this.#isDismissed = false;
    this.row.part("problem").textContent = "";
    try {
      this.row.save(this.field.value);
    } catch (error) {
      this.actions.fail(error);
    }
    this.row.show();
    this.refresh();
  }

  // Unlike setting the value, this can be undone.
  insert(text, replaces = false) {
    this.field.focus();
    this.field.setSelectionRange(replaces ? 0 : this.field.value.length, this.field.value.length);
    if (text) document.execCommand("insertText", false, text);
  }

  #pressed(event) {
    if (event.isComposing || event.altKey || event.shiftKey || event.ctrlKey || event.metaKey) return;
    const { selectionStart, value } = this.field;
    const isAtEnd = selectionStart === value.length;
    const hasOffer = Boolean(this.#rest || this.#asking);
    const act = {
      Tab: hasOffer && isAtEnd && (() => this.insert(firstWord(this.#rest))),
      End: hasOffer && isAtEnd && (() => this.insert(this.#rest)),
      Escape: hasOffer && (() => this.#dismiss()),
      Enter: () => event.repeat || this.#confirm(),
      ArrowUp: (!selectionStart || this.#isOneLine()) && (() => this.actions.move(-1)),
      ArrowDown: (isAtEnd || this.#isOneLine()) && (() => this.actions.move(1)),
    }[event.key];
    if (!act) return;
    event.preventDefault();
    // Each key waits for the offer that is on its way, and for the keys before it.
    this.#keys = this.#keys.then(() => this.#asking).then(act).catch(this.actions.fail);
  }

  #isOneLine() {
    return this.field.clientHeight < 2 * parseFloat(getComputedStyle(this.field).lineHeight);
  }

  #dismiss() {
    this.#isDismissed = true;
    this.#draw();
  }

  // What was typed counts as it is, unless it plainly waits for the rest.
  async #confirm() {
    const { typed, unit } = this.row;
    const text = /\S$/.test(typed) ? typed : typed + this.#rest;
    this.field.readOnly = true;
    try {
      await this.actions.confirm(this.row, /\s$/.test(unit.source) ? text : text.trimEnd());
    } finally {
      this.field.readOnly = false;
    }
  }
}
