"""How far a segment has come, by XLIFF's own marks, those of Trados and memoQ, and our notes."""

import re
from xml.etree.ElementTree import Element

from cascade.formats.catalogues.xliff.segments import Block, Segment
from cascade.formats.messages.catalogue import State
from cascade.formats.passages.inline import words_of

AUTHOR = "cascade"
MACHINE, WAITING = "machine translation", "needs review"
MEMOQ_STATUS = "mq:status"
_NOTE = re.compile(r"(?:segment (.+?): )?(.*)", re.DOTALL)
_UNTRANSLATED = ("new", "needs-translation", "needs-l10n", "needs-adaptation", "initial")
_FINAL = ("final", "signed-off", "ApprovedSignOff")
_SDL_CONFIRMED = ("Translated", "ApprovedTranslation", "ApprovedSignOff")
_MEMOQ_CONFIRMED = ("ManuallyConfirmed", "Reviewer1Confirmed", "Reviewer2Confirmed", "Proofread")
_BY_MACHINE = re.compile(r"(?<![a-z])[an]?mt(?![a-z])|machine|deepl|google", re.IGNORECASE)
_DOUBTFUL = re.compile(r"fuzzy|suggestion|rejected|draft|needs|unreviewed|pre-?translated", re.I)


def own_notes(block: Block) -> list[tuple[Element, str, str]]:
    """Each with the label of its segment, and what it says."""
    path = f"note[@from='{AUTHOR}']" if block.is_version_1 else f"notes/note[@category='{AUTHOR}']"
    return [
        (note, found[1] or "", found[2])
        for note in block.element.iterfind(path)
        if (found := _NOTE.match(note.text or ""))
    ]


def waiting_labels(block: Block) -> set[str]:
    """XLIFF 1 has one state for a whole unit, so our notes say which segments it is meant for."""
    return {label for _, label, text in own_notes(block) if text.startswith((MACHINE, WAITING))}


def is_final(segment: Segment) -> bool:
    sdl = "" if segment.sdl is None else segment.sdl.get("conf")
    return _marks(segment)[0] in _FINAL or sdl in _FINAL


def state_of(block: Block, segment: Segment, waiting: set[str]) -> State:
    state = _progress(block, segment, waiting)
    return "locked" if state != "reviewed" and "read-only" in block.flags else state


def _progress(block: Block, segment: Segment, waiting: set[str]) -> State:
    source, target = words_of(segment.content.pieces), words_of(segment.translation)
    if not source or segment.holder.tag == "ignorable" or _is_locked(segment):
        return "locked"
    is_approved = is_final(segment) or segment.holder.get("approved") == "yes"
    if not target:
        return "locked" if is_approved else "empty"
    if status := segment.holder.get(MEMOQ_STATUS):  # memoQ does not keep XLIFF's marks up to date.
        if status in _MEMOQ_CONFIRMED:
            return "reviewed"
        return "empty" if source == target and status == "NotStarted" else "unreviewed"
    if is_approved:
        return "reviewed"
    if segment.sdl is not None:
        if segment.sdl.get("conf") in _SDL_CONFIRMED:
            return "reviewed"
        return "empty" if source == target and not segment.sdl.get("conf") else "unreviewed"
    state, detail = _marks(segment)
    if state in _UNTRANSLATED:
        return "empty" if source == target else "unreviewed"
    if block.is_version_1 and waiting:
        # Editors leave the qualifier in place when a person confirms what we wrote.
        is_spared = state == "needs-review-translation" and {"", segment.label}.isdisjoint(waiting)
        if state == "translated" or (is_spared and segment.label):
            return "reviewed"
    if state == "reviewed":
        return "reviewed"
    marks = f"{state} {detail}"
    if _BY_MACHINE.search(marks) or _DOUBTFUL.search(marks):
        return "unreviewed"
    if state == "translated":
        return "reviewed"
    # Many tools write no state at all.
    is_refused = segment.holder.get("approved") == "no"
    is_suspect = source == target or is_refused or _is_machine_match(block, segment)
    return "unreviewed" if is_suspect else "reviewed"


def _marks(segment: Segment) -> tuple[str, str]:
    """The state, and what qualifies it."""
    if segment.holder.tag != "trans-unit":
        return segment.holder.get("state", ""), segment.holder.get("subState", "")
    target = segment.holder.find("target")
    marks = {} if target is None else target.attrib
    return marks.get("state", ""), marks.get("state-qualifier", "")


def _is_locked(segment: Segment) -> bool:
    in_trados = segment.sdl is not None and segment.sdl.get("locked") in ("true", "1")
    return in_trados or segment.holder.get("mq:locked") == "locked"


def _is_machine_match(block: Block, segment: Segment) -> bool:
    """Whether the target is word for word what a machine is recorded to have proposed."""
    own = [] if segment.target is None else "".join(segment.target.itertext()).split()
    proposals = *block.element.iterfind("alt-trans"), *block.element.iterfind("matches/match")
    return any(
        "".join(target.itertext()).split() == own
        for match in proposals
        if _BY_MACHINE.search(f"{match.get('origin', '')} {match.get('type', '')}")
        for target in match.iterfind("target")
    )
