"""Changes parts of the text of a PO file, and leaves every other character where it is."""

import re
from collections.abc import Mapping

from cascade.formats.catalogues.flags import split_flags
from cascade.formats.catalogues.gettext.syntax import Entry, Part, quoted
from cascade.formats.messages.catalogue import Change, note_on

OWN_COMMENT = "# cascade: "
_LINE_END = re.compile(r"\r\n?|\n")


class Editor:
    def __init__(self, text: str) -> None:
        self._text = text
        self._end = found[0] if (found := _LINE_END.search(text)) else "\n"
        self._edits: list[tuple[int, int, str]] = []

    def result(self) -> str:
        pieces, done = list[str](), 0
        for start, end, new in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += self._text[done:start], new
            done = end
        return "".join([*pieces, self._text[done:]])

    def change_entry(self, entry: Entry, changes: Mapping[str, Change], forms: int) -> None:
        """`changes` are by keyword. A plural ends up with just so many `forms`."""
        if forms and forms != len(entry.targets):
            keywords = (f"msgstr[{index}]" for index in range(forms))
            texts = {k: changes[k].text if k in changes else entry.get(k) for k in keywords}
            block = self._end.join(f"{keyword} {quoted(text)}" for keyword, text in texts.items())
            self._edits.append((entry.targets[0].start, entry.targets[-1].end, block))
        else:
            for keyword, change in changes.items():
                _, start, end = entry.fields[keyword]
                self._edits.append((start, end, f"{keyword} {quoted(change.text)}"))
        is_reviewed = all(change.is_reviewed for change in changes.values()) and (
            "fuzzy" not in entry.flags or len(changes) == max(forms, 1)
        )
        replaces = any(map(entry.get, changes))
        self._change_comments(entry, is_reviewed, drops_previous=is_reviewed or replaces)
        if not is_reviewed:
            comment = OWN_COMMENT + " ".join(note_on(changes.values()).split())
            self._add_line(self._first(entry, "#", "msg"), comment, is_first=True)

    def _change_comments(self, entry: Entry, is_reviewed: bool, drops_previous: bool) -> None:
        lacks_flag = not is_reviewed and "fuzzy" not in entry.flags
        for comment in entry.comments:
            text, start, end = comment
            if text.startswith(OWN_COMMENT) or (drops_previous and text.startswith("#|")):
                self._drop(comment)
            elif text.startswith("#,") and lacks_flag:
                self._edits.append((start, end, f"#, fuzzy,{text[2:]}"))
                lacks_flag = False
            elif text.startswith("#,") and is_reviewed:
                flags = [flag for flag in split_flags(text[2:]) if flag != "fuzzy"]
                if flags:
                    self._edits.append((start, end, f"#, {', '.join(flags)}"))
                else:
                    self._drop(comment)
        if lacks_flag:
            self._add_line(self._first(entry, "#|", "msg"), "#, fuzzy")

    def _first(self, entry: Entry, *marks: str) -> int:
        """Where the first comment with such a mark starts that has a line, or else the message."""
        starts = (part.start for part in (*entry.comments, *entry.fields.values()))
        return next(
            start
            for start in starts
            if self._text.startswith(marks, start)
            and (self._text[start] != "#" or self._starts_line(start))
        )

    def _starts_line(self, position: int) -> bool:
        before = self._text[max(position - 80, 0) : position].rstrip(" \t")
        return before[-1:] in ("", "\n", "\r", "\ufeff")

    def _add_line(self, position: int, line: str, is_first: bool = False) -> None:
        before = "" if self._starts_line(position) else self._end
        edit = position, position, before + line + self._end
        self._edits.insert(0 if is_first else len(self._edits), edit)

    def _drop(self, comment: Part) -> None:
        after = _LINE_END.match(self._text, comment.end)
        self._edits.append((comment.start, after.end() if after else comment.end, ""))

    def change_header(self, header: Entry | None, fields: Mapping[str, str]) -> None:
        old = header.get("msgstr") if header else "Content-Type: text/plain; charset=UTF-8"
        rest, lines = {name.lower(): f"{name}: {value}" for name, value in fields.items()}, []
        for line in old.splitlines():
            lines.append(rest.pop(line.partition(":")[0].lower(), line))
        strings = (quoted(f"{line}\n") for line in (*lines, *rest.values()))
        block = self._end.join(['msgstr ""', *strings])
        if header:
            self._edits.append((header.targets[0].start, header.targets[-1].end, block))
        else:
            start = int(self._text.startswith("\ufeff"))
            self._edits.insert(0, (start, start, self._end.join(['msgid ""', block, "", ""])))
