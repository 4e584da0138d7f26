// One text of the file. Its `text` is what is shown, what Enter confirms and what is downloaded.

export class Row {
  dropped = null; // what the user had typed before going back to the draft
  draft = null; // the model's text, with its doubts, confidence and fault
  revision = null; // of the model that gave the draft
  failure = ""; // why the server could not bring the model in step with it
  forms = [this]; // the rows of its entry, which are several for a plural

  // `settings` are the sheet's: `since` which the model has learned from it, and what is replaced and kept.
  constructor(number, unit, work, settings) {
    Object.assign(this, { number, unit, work, settings });
    this.load();
  }

  load() {
    const stored = this.work.get(this.number) ?? {};
    // An earlier release kept `typed` and `confirmed`.
    const own = stored.typed ?? stored.confirmed ?? null;
    const isConfirmed = own !== null && own === stored.confirmed;
    this.state = {
      own, // the user's text, or null
      isConfirmed,
      confirmed: null, // the text and time of the last confirmation, unless it was undone
      insists: false, // The user has seen the warnings.
      learned: isConfirmed ? own : null, // as the server last said
      taught: [], // all texts that the model may have from this row
      note: "", // why the model can never learn the confirmed text
      checks: null, // a text with its fault and warnings
      ...stored.state,
    };
  }

  change(changes) {
    Object.assign(this.state, changes);
    this.work.set(this.number, { state: this.state });
  }

  // Where its text is from: "user", "file", "model", or "" while it has none.
  get author() {
    if (this.state.own !== null) return "user";
    const { state, target } = this.unit;
    const hasDraft = this.draft && !this.draft.fault;
    if (target && (state === "reviewed" || !this.settings.replaces || !hasDraft)) return "file";
    return hasDraft ? "model" : "";
  }

  get text() {
    return { user: this.state.own, file: this.unit.target, model: this.draft?.text }[this.author] ?? "";
  }

  get isConfirmed() {
    return this.state.own === null ? this.unit.state === "reviewed" : this.state.isConfirmed;
  }

  // A file marks a plural as a whole.
  get isReviewed() {
    return this.forms.every((form) => form.isConfirmed);
  }

  get needsDraft() {
    const { state, target } = this.unit;
    return this.state.own === null && state !== "reviewed" && (!target || this.settings.replaces);
  }

  // The file has it as reviewed, but the user has changed or reopened it.
  get isReopened() {
    return this.unit.state === "reviewed" && this.state.own !== null;
  }

  // What the model should have from this row.
  get lesson() {
    return this.state.own !== null && this.state.isConfirmed ? this.state.own : null;
  }

  get isDue() {
    const { learned, taught } = this.state;
    return this.lesson !== learned || taught.some((text) => text !== learned);
  }

  get checks() {
    return this.state.checks?.text === this.text ? this.state.checks : null;
  }

  get problems() {
    const { fault, warnings = [] } = this.checks ?? {};
    return [...warnings, fault].filter(Boolean);
  }

  get doubts() {
    return this.needsDraft ? (this.draft?.doubts ?? []) : [];
  }

  // The least sure rows come first, and the confirmed ones last.
  get rank() {
    return this.isConfirmed ? 3 : this.author === "model" ? this.draft.confidence : this.text ? 2 : 0;
  }

  write(own, isConfirmed = false, insists = false) {
    // Once the file's entries are kept in the model, reopening one must take it out again.
    const isKept = this.settings.keeps && this.unit.state === "reviewed" && this.state.own === null;
    const taught = isKept ? [...this.state.taught, this.unit.target] : this.state.taught;
    this.failure = "";
    this.change({ own, isConfirmed, insists, taught, note: "" });
  }

  confirm(insists) {
    this.state.confirmed = { text: this.text, time: Date.now() };
    this.write(this.text, true, insists);
  }

  undo() {
    this.state.confirmed = null;
    this.write(this.text);
  }

  // Goes back to the last confirmed text, or else to the draft. A second call brings the dropped text back.
  revert() {
    const isKept = this.settings.keeps && this.unit.state === "reviewed";
    const before = this.state.confirmed?.text ?? (isKept ? this.unit.target : null);
    if (this.state.own === before) return this.dropped && this.write(this.dropped);
    this.dropped = this.state.own;
    this.write(before, before !== null, before !== null);
  }
}
