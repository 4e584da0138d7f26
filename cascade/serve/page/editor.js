// The box in which the current row is typed. It holds the row's text and nothing else.
// An offer stands below it, and no answer of the server ever changes what was typed.

import { UNSPACED, element, inLanguage, isCommand, rich, singly } from "./dom.js";

const READING_MILLISECONDS = 500; // An Enter that comes sooner after a text appeared is a slip.
const PAUSE_MILLISECONDS = 900; // Warnings wait for a pause, since half a text lacks much.
const COMPOSING = 229; // Safari sends this code for the Enter that ends a composition.

export class Editor {
  view = null;
  #offer = null; // a whole text that starts with the typed one
  #isOffering = false;
  #awaited = null; // the text whose offer is on its way
  #shownAt = 0;
  #holdsDraft = false;

  // `sheet` has ask(), edit(), confirm(), move(), checked() and fail().
  constructor(sheet, model) {
    this.sheet = sheet;
    this.field = inLanguage(element("textarea", { rows: 1 }), model, 1);
    this.field.addEventListener("input", () => this.#typed());
    this.field.addEventListener("keydown", (event) => this.#pressed(event));
  }

  get row() {
    return this.view?.row;
  }

  get isUntouched() {
    return !this.hasTyped;
  }

  // Without a `caret` a draft is selected, so that typing replaces it.
  attach(view, caret = null, takesFocus = true) {
    this.view?.node.classList.remove("active");
    this.#showOffer(null);
    Object.assign(this, { view, hasTyped: false });
    [this.#isOffering, this.#awaited] = [false, null];
    view.node.classList.add("active");
    view.part("target").after(this.field);
    const idsOf = (...names) => names.map((name) => view.part(name).id).join(" ");
    this.field.setAttribute("aria-labelledby", idsOf("source"));
    this.field.setAttribute("aria-describedby", idsOf("state", "context", "note", "problem"));
    this.#fill(caret);
    if (!takesFocus) return;
    this.field.focus({ preventScroll: true });
    view.node.scrollIntoView({ block: "nearest" });
  }

  // The row's text has changed by other means than typing.
  refresh() {
    const { value, selectionStart, selectionEnd } = this.field;
    if (!this.view || value === this.row.text.replace(/\r\n?/g, "\n")) return;
    // If the user has put the caret into a draft, the next letter must not wipe the new one.
    const isPlaced = this.#holdsDraft && value && selectionStart === selectionEnd;
    this.#fill(isPlaced ? selectionStart : null);
  }

  #fill(caret) {
    const { field, row } = this;
    field.value = row.text;
    this.#holdsDraft = row.author !== "user" && !row.isConfirmed;
    field.setSelectionRange(caret ?? (this.#holdsDraft ? 0 : field.value.length), caret ?? field.value.length);
    this.#shownAt = performance.now();
    this.#showOffer(null);
    this.#fit();
  }

  #fit() {
    this.field.style.height = "0";
    this.field.style.height = `${this.field.scrollHeight + 2}px`;
  }

  // The old command keeps the browser's own undo.
  insert(text, replacesAll = false) {
    this.field.focus();
    if (replacesAll) this.field.select();
    if (document.execCommand("insertText", false, text)) return;
    this.field.setRangeText(text, this.field.selectionStart, this.field.selectionEnd, "end");
    this.#typed();
  }

  #typed() {
    this.hasTyped = this.#isOffering = true;
    this.#holdsDraft = false;
    this.#fit();
    this.sheet.edit(this.row, this.field.value);
    this.#showOffer(this.#offer);
    this.#awaited = this.field.value;
    this.#askAbout();
  }

  #askAbout = singly(async () => {
    const { row, field } = this;
    const text = field.value;
    const answer = await this.sheet.ask("page/typing", { number: row.number, text }).catch(this.sheet.fail);
    if (this.#awaited === text) this.#awaited = null;
    if (!answer) return;
    if (row === this.row && this.#isOffering) this.#showOffer(answer.offer);
    if (row !== this.row) return this.sheet.checked(row, text, answer);
    clearTimeout(row.timer);
    row.timer = setTimeout(() => this.sheet.checked(row, text, answer), PAUSE_MILLISECONDS);
  });

  get #rest() {
    return this.#offer?.slice(this.field.value.length) ?? "";
  }

  #showOffer(offer) {
    const typed = this.field.value;
    this.#offer = offer?.startsWith(typed) && offer.slice(typed.length).trim() ? offer : null;
    if (!this.view) return;
    const node = this.view.part("offer");
    node.hidden = !this.#offer;
    const begun = this.#offer ? typed.match(/\S{0,24}$/u)[0] : "";
    const key = element("kbd", { lang: "en" }, "Tab");
    node.replaceChildren(...(this.#offer ? [key, " ", begun, element("b", {}, ...rich(this.#rest))] : []));
    this.sheet.offered(this.#rest);
  }

  takeOffer(isWhole) {
    const { field } = this;
    const word = UNSPACED.test(this.#rest[0]) ? [...this.#rest][0] : this.#rest.match(/^\s*\S+ ?/u)[0];
    field.setSelectionRange(field.value.length, field.value.length);
    this.insert(isWhole ? this.#rest : word);
  }

  #pressed(event) {
    if (event.isComposing || event.keyCode === COMPOSING || isCommand(event) || event.shiftKey) return;
    const { selectionStart, selectionEnd, value, scrollHeight } = this.field;
    const isAtEnd = selectionStart === value.length;
    const isOneLine = scrollHeight < 2 * parseFloat(getComputedStyle(this.field).lineHeight);
    const act = {
      Enter: () => this.#confirm(event),
      // While an offer is on its way, Tab must not carry the next letters out of the box.
      Tab: isAtEnd && this.#isOffering && (this.#offer ? () => this.takeOffer(false) : this.#awaited !== null && (() => {})),
      End: isAtEnd && this.#offer && (() => this.takeOffer(true)),
      Escape: () => this.#dropOffer(),
      ArrowUp: (isOneLine || selectionStart === 0) && (() => this.sheet.move(-1)),
      ArrowDown: (isOneLine || selectionEnd === value.length) && (() => this.sheet.move(1)),
    }[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  #dropOffer() {
    this.#isOffering = false;
    this.#showOffer(null);
  }

  #confirm(event) {
    const isRead = this.hasTyped || performance.now() - this.#shownAt > READING_MILLISECONDS;
    if (event.repeat || !isRead) return;
    this.#dropOffer();
    [this.hasTyped, this.#shownAt] = [false, performance.now()];
    this.sheet.confirm(this.row);
  }
}
