// One line of the file, and how it is shown. Users' text only ever becomes text nodes.

const UNSURE = 0.6;
export const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

export const element = (tag, textContent, className = "") =>
  Object.assign(document.createElement(tag), { textContent, className });

function marked(text, words) {
  const patterns = words.filter(Boolean).map((word) => {
    const plain = word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    return UNSPACED.test(word) ? plain : `(?<![\\p{sc=Latin}\\p{Ll}\\p{N}])${plain}(?![\\p{Ll}\\p{N}])`;
  });
  if (!patterns.length) return [text];
  const pieces = text.split(new RegExp(`(${patterns.join("|")})`, "iu"));
  return pieces.map((piece, n) => (n % 2 ? element("mark", piece) : piece));
}

// In right-to-left text, %d and <b> would otherwise be shown in pieces.
function isolated(pieces) {
  const code = /(<\/?[a-z][^<>]*>|%(?:\(\w+\)|\d+\$)?[-.\d]*[a-z]|\$?\{[\w.]*\})/i;
  const isolate = (text, n) => (n % 2 ? element("bdi", text) : text);
  return pieces.flatMap((piece) => (typeof piece === "string" ? piece.split(code).map(isolate) : piece));
}

export class Row {
  machine = null; // its text, doubts, confidence and fault
  revision = null; // of the model that gave it

  constructor(number, unit, work, { rtl }, titles) {
    Object.assign(this, { number, unit, work, titles });
    this.load();
    this.node = document.getElementById("row").content.firstElementChild.cloneNode(true);
    this.part("number").textContent = number + 1;
    this.part("source").dir = rtl[0] ? "rtl" : "auto";
    this.part("target").dir = rtl[1] ? "rtl" : "auto";
    const form = unit.form === null ? "" : `plural form, as for ${unit.form}`;
    this.part("context").textContent = [unit.context, form].filter(Boolean).join(" · ");
    this.part("earlier").lastElementChild.textContent = unit.target;
    this.show();
  }

  part(name) {
    return this.node.querySelector(`.${name}`);
  }

  load() {
    const own = this.unit.state === "reviewed" ? this.unit.target : null;
    const { typed, confirmed } = this.work.get(this.number) ?? { confirmed: null };
    this.confirmed = confirmed; // by the user, and not merely in the file
    this.settled = confirmed ?? own;
    this.typed = typed ?? this.settled ?? "";
  }

  save(typed, confirmed = this.confirmed) {
    Object.assign(this, { typed, confirmed, settled: confirmed ?? this.settled });
    this.work.set(this.number, { typed: typed === confirmed ? undefined : typed, confirmed });
  }

  get isSettled() {
    return this.typed === this.settled;
  }

  get isActive() {
    return this.node.classList.contains("active");
  }

  // Settled lines come last.
  get rank() {
    return this.isSettled ? 2 : (this.machine?.confidence ?? 1);
  }

  #doubts() {
    return this.isSettled ? [] : (this.machine?.doubts ?? []);
  }

  #doubtful(test) {
    return this.#doubts().flatMap(({ kind, words }) => (test(kind) ? words : []));
  }

  showOffer(rest) {
    const offer = element("span", "", "offer");
    offer.append(...marked(rest, this.#doubtful((kind) => kind === "carried")));
    this.part("target").replaceChildren(element("span", this.typed, "typed"), offer);
  }

  show() {
    const { machine, isSettled, unit } = this;
    const doubtful = this.#doubtful((kind) => kind !== "ambiguous");
    this.part("source").replaceChildren(...isolated(marked(unit.source, doubtful)));
    if (!this.isActive) {
      const carried = this.#doubtful((kind) => kind === "carried");
      const text = this.typed || (machine?.text ?? "");
      this.part("target").replaceChildren(...isolated(marked(text, carried)));
    }
    this.part("note").textContent = this.#note();
    this.part("earlier").hidden =
      unit.state !== "unreviewed" || isSettled || unit.target === machine?.text;
    const confidence = machine ? `${Math.round(100 * machine.confidence)}%` : "…";
    this.part("state").textContent = isSettled ? "✓ reviewed" : this.typed ? "✎ edited" : confidence;
    this.node.classList.toggle("confirmed", isSettled);
    this.node.classList.toggle("unsure", !this.typed && machine?.confidence < UNSURE);
  }

  #note() {
    const kinds = Map.groupBy(this.#doubts(), (doubt) => doubt.kind);
    const notes = [...kinds].map(([kind, own]) => {
      const words = own.map((doubt) => doubt.words.join(" ")).join(", ");
      return kind === "ambiguous" ? this.titles[kind] : `${this.titles[kind]}: ${words}`;
    });
    return [...notes, !this.typed && this.machine?.fault].filter(Boolean).join("; ");
  }
}
