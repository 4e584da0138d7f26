"""Opens a file together with the translation that it has in another file."""

from pathlib import Path

from cascade.corpora.translated import Drafts, Gloss, Translated, TranslatedResource
from cascade.formats.documents.document import Document
from cascade.formats.drafts import drafts_in
from cascade.formats.language_paths import language_in
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.opening import OpenFile, parsed, raw_file
from cascade.formats.pairs import Languages, is_same_language
from cascade.formats.passages.grafting import grafted
from cascade.formats.passages.outline import Mergeable
from cascade.formats.resources.resource import ResourceFile
from cascade.formats.table import PO, Format
from cascade.support.errors import InputError, Place


def language_of_path(path: str | Path) -> str:
    return language_in(Path(path).absolute())[0]


def open_pair(
    source: str | Path,
    target: str | Path,
    format: Format,
    encoding: str | None,
    languages: Languages,
    are_read: bool = False,
) -> Translated:
    """Open two files in one language each. `languages` stand in for those that they do not name."""
    theirs = parsed(raw_file(target, format, encoding), format)
    code = languages.target or theirs.catalogue.languages.source or language_of_path(target)
    raw = raw_file(source, format, encoding, Languages(languages.source, code))
    paired = _paired(parsed(raw, format), theirs, Drafts(drafts_in(target), are_read))
    own = languages.source or paired.source.languages.source or language_of_path(source)
    paired.languages = Languages(own, code)
    return paired


def _paired(
    source: OpenFile, target: OpenFile, drafts: Drafts, gloss: Gloss | None = None
) -> Translated:
    ours, theirs = source.catalogue, target.catalogue
    if isinstance(ours, ResourceFile) and isinstance(theirs, ResourceFile):
        return TranslatedResource(ours, theirs, drafts, source.format)
    from cascade.corpora.translated_document import TranslatedDocument

    assert isinstance(ours, Document) and isinstance(theirs, Document)
    return TranslatedDocument(ours, theirs, drafts, gloss)


def open_update(
    raw: RawFile, format: Format, path: Path, encoding: str | None, gloss: Gloss
) -> OpenFile:
    """Open the translation at `path` with all the entries of the source, to fill those it lacks."""
    old = raw_file(path, format, encoding, raw.languages, raw.gap) if path.exists() else None
    if old is None or not (old.data or old.text.lstrip("\ufeff").strip()):
        return parsed(raw, format)
    theirs = parsed(old, format)
    named = theirs.catalogue.languages[0 if format.is_monolingual else 1]
    if not is_same_language(named, raw.languages.target):
        cause = f"its language is {named}, but the model's is {raw.languages.target}"
        raise InputError(cause, Place(old.name))
    is_unicode = old.encoding.lower().startswith("utf") and not old.text.isascii()
    ours = parsed(raw._replace(encoding=old.encoding, is_unicode=is_unicode), format)
    if format.is_monolingual:
        return OpenFile(format, old, _paired(ours, theirs, Drafts(drafts_in(path)), gloss))
    if not (isinstance(ours.catalogue, Mergeable) and isinstance(theirs.catalogue, Mergeable)):
        raise InputError(f"{format.title} cannot be updated, having no keys", Place(raw.name))
    if format == PO and "#~ msgid" in old.text:
        cause = "this has obsolete entries, so update it with `msgmerge`, and then fill it"
        raise InputError(cause, Place(old.name))
    text = grafted(old.text, theirs.catalogue.outline, raw.text, ours.catalogue.outline)
    return parsed(old._replace(text=text), format)
