"""The public way to train: it reads what the user gives, learns from the pairs, and tunes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from cascade.align.bitext import (
    Bitext,
    Pairs,
    fold_like,
    learn_conventions,
    tokenize_pairs,
    usable_pairs,
    without_accelerators,
)
from cascade.align.words.links import Links
from cascade.formats.annotations.link_files import check_links
from cascade.formats.dictionaries.reading import read_dictionary
from cascade.formats.messages.directives import argument_order, numbered
from cascade.formats.pairs import Languages, Pair, is_same_language, languages_of, notes_of, pair_of
from cascade.grammar.grammar import Grammar
from cascade.grammar.syntax.loading import load_with_classes
from cascade.grammar.written_words import WrittenWords
from cascade.model.aligned_text import Corpus
from cascade.model.model import (
    BACKGROUND_MODEL,
    CLASS_MODEL,
    WORD_MODEL,
    Model,
    in_languages,
    in_tokens_of,
    named_languages,
    with_language_models,
)
from cascade.morphology.files.reading import kind_of_forms, read_graph
from cascade.search.features import TRAINED_WEIGHTS
from cascade.settings.settings import Settings
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log
from cascade.support.system.memory import give_back
from cascade.text.markup.conservation import Conservation
from cascade.text.markup.kept import checked_expressions, masked_pair
from cascade.train.amounts import leads_percent
from cascade.train.background.conventions import extended_conventions
from cascade.train.background.gathering import Wanted, gathered
from cascade.train.background.selection import relevant_parts
from cascade.train.copies import without_copies
from cascade.train.engine_adapting import check_adaptable, with_adapted_engine
from cascade.train.neural import check_neural, with_neural_scorer
from cascade.train.pipeline import learn_language_models, learn_levels
from cascade.train.retraining import given_grammar, handing_on_corrections, with_weights_of
from cascade.train.segmenting import repeats_clauses, segment_pairs, sentence_pairs, with_segments
from cascade.train.tune.tuning import Metric, tune_weights
from cascade.train.word_forms import read_given_forms, with_word_forms
from cascade.translate.drafts.opening import engine_of, names_engine

DEFAULT_ORDER = 5
ALIGNMENTS = "alignments"  # what errors call that argument
DEFAULT_WEIGHTS = {**TRAINED_WEIGHTS, WORD_MODEL: 0.7, CLASS_MODEL: 0.55}
# A background brings many more rare phrases, whose counts say less than their words do.
BACKGROUND_WEIGHTS = {
    **{WORD_MODEL: 0.3, BACKGROUND_MODEL: 0.5, "words": -2.3, "omission": 0.8, "order": 0.45},
    **{"forward": 0.4, "backward": 0.45, "lexical_backward": 0.7},
}


@handing_on_corrections
def train_model(
    pairs: Pairs,
    grammars: Paths = (),
    *,
    dev: Pairs | None = None,
    like: Model | None = None,
    tokenized: bool = False,
    reverse: bool = False,
    indir: str | Path | None = None,
    order: int = DEFAULT_ORDER,
    segment: bool = False,
    neural: bool = False,
    engine: str | None = None,
    adapt: bool = False,
    alignments: Sequence[Iterable[tuple[int, int]]] | None = None,
    keep: str | Iterable[str] = (),
    background: Paths = (),
    dictionaries: Paths = (),
    source_forms: str | Path | None = None,
    target_forms: str | Path | None = None,
    language_models: Paths = (),
    languages: tuple[str, str] | None = None,
    metric: Metric = "bleu",
    encoding: str | None = None,
    jobs: int | None = None,
) -> Model:
    """Train a model on (source, target) pairs, such as `read_corpus` gives.

    Args:
        grammars: `.grm` files, folders or shipped names for the lower levels.
        dev: other pairs to tune the weights on.
        like: a model whose settings and weights to start from. Its grammar, background and word
            forms are taken too, unless others are given.
        tokenized: split on white space and change nothing, now and when translating.
        reverse: use `grammars` from target to source.
        indir: where else `grammars` look for their files.
        order: of the n-gram model, from 1 to 6.
        alignments: for each pair its (source, target) links from 0, in place of our own.
        segment: first split long pairs at punctuation.
        neural: also train the neural scorer, which needs the extra `neural`.
        engine: the spec of another translator, with which the weights are tuned on `dev` too.
        adapt: fine-tune that engine, which must be `hf:`, on the pairs, and keep it in the model.
        keep: regular expressions for your own placeholders, which the model then always keeps.
        background: corpus files, folders, models or target text, which fill in what `pairs` lack.
        dictionaries: tables, or files of TBX, Ding, FreeDict, Apertium or AT&T text.
        source_forms: the word forms of the source language, as a Hunspell `.dic`, a UniMorph table
            or AT&T text. Without a file, they are induced from the pairs.
        target_forms: the same for the target language.
        language_models: ARPA files to keep in the model beside its own n-grams.
        languages: the codes of the source and the target, where the pairs do not give them.
        metric: what tuning aims at: "bleu" or "wer".
        encoding: of the grammars, dictionaries and ARPA files, if not UTF-8.
        jobs: threads (default: all cores). The model does not depend on it.
    """
    if like is not None:
        tokenized, neural = like.source_text.verbatim_text, neural or like.neural is not None
    if neural:
        check_neural()
    if adapt:
        check_adaptable(engine)
    grammar = load_lower_levels(grammars, reverse, indir, encoding)
    grammar = given_grammar(like) if like and not grammars else grammar
    unseen = unseen_pairs(dev)
    dev = None if dev is None else usable_pairs(dev, "development")
    dictionary = read_dictionaries(dictionaries, encoding, pairs, languages)
    forms = read_given_forms(source_forms, target_forms, encoding, like)
    keep = checked_expressions(
        [*(like.conservation.keep if like else ()), *checked_expressions(keep)]
    )
    settings, is_aligned = like.settings if like else Settings(), alignments is not None
    wanted = Wanted(pairs, languages, tokenized, keep, settings.training, encoding, jobs)
    general = like.background if like and not background else gathered(background, wanted)
    model, bitext = begin_model(
        pairs, grammar, tokenized, order, settings, keep, is_aligned, general, unseen
    )
    model = with_languages(model, languages)
    model = with_weights_of(model, like, bool(dictionary)) if like else model
    model = with_language_models(model, as_paths(language_models), encoding)
    if engine:
        engine_of(model, engine)  # A spec that is wrong should waste no training.
    links, whole = None, bitext
    if alignments is not None:
        if segment:
            raise InputError("given alignments belong to whole pairs, so these cannot be segmented")
        links = _given_links(pairs, alignments, bitext)
    if segment:
        bitext = segment_pairs(bitext, bitext.aligner(jobs))
    elif links is None and repeats_clauses(bitext, settings.training):
        bitext = with_segments(
            bitext, segment_pairs(bitext, bitext.aligner(jobs)), settings.training
        )
    model = learn_levels(model, bitext, jobs, links=links, dictionary=dictionary)
    model = with_word_forms(model, forms)
    give_back()
    model = with_neural_scorer(model, whole, jobs) if neural else model
    if like and names_engine(engine):
        model = replace(model, kept_engine=None)  # The engine that is named takes its place.
    if adapt and engine:
        model, engine = with_adapted_engine(model, engine, jobs), None
    if names_engine(engine) and not dev:
        log.info("an engine is kept only with --adapt, so name it again when you translate")
    return tune_weights(model, dev, metric=metric, engine=engine, jobs=jobs) if dev else model


class HeldOut(list[Pair]):
    """Development pairs that come with the further pairs on which the model is `scored`."""

    scored: Pairs = ()


def unseen_pairs(dev: Pairs | None) -> Pairs:
    """Return the pairs that a background must not give away."""
    return [*(dev or ()), *(dev.scored if isinstance(dev, HeldOut) else ())]


def _given_links(pairs: Pairs, rows: Sequence[Iterable[tuple[int, int]]], bitext: Bitext) -> Links:
    if len(rows) != len(pairs):
        cause = f"there are {len(rows)} lines of links for {len(pairs)} pairs"
        raise InputError(cause, Place(ALIGNMENTS, min(len(rows), len(pairs)) + 1))
    numbers = [n for n, (source, target) in enumerate(pairs) if source.strip() and target.strip()]
    kept = [list(rows[number]) for number in numbers]
    by_pair: list[list[tuple[int, int]]] = [[]] * len(pairs)
    sizes = [(0, 0)] * len(pairs)
    for n, row, source, target in zip(numbers, kept, bitext.sources, bitext.targets, strict=True):
        by_pair[n], sizes[n] = row, (len(source), len(target))
    check_links(by_pair, sizes, ALIGNMENTS)
    return Links.of(kept)


def load_lower_levels(
    grammars: Paths, reverse: bool, indir: str | Path | None, encoding: str | None
) -> Grammar:
    if not grammars:
        return Grammar()
    grammar = load_with_classes(as_paths(grammars), indir, encoding)
    return grammar.reversed() if reverse else grammar


def read_dictionaries(
    paths: Paths, encoding: str | None, pairs: Pairs, languages: tuple[str, str] | None
) -> Pairs:
    """Read the columns in the languages that are given, or else in those of the pairs."""
    if not paths:
        return []
    wanted = Languages(*languages) if languages else languages_of(pairs)

    def entries(path: Path) -> Pairs:
        kind = kind_of_forms(path, encoding)
        if kind == "hunspell":
            cause = (
                "this has the forms of one language; give it as --source-forms or --target-forms"
            )
            raise InputError(cause, Place(str(path)))
        if kind == "att":
            return [
                pair for pair in dict.fromkeys(read_graph(path, encoding).word_pairs()) if all(pair)
            ]
        return read_dictionary(path, encoding, wanted)

    return [entry for path in as_paths(paths) for entry in entries(Path(path))]


def _numbered_alike(pair: Pair) -> Pair:
    """Number the placeholders of the source if the translation does, so that they can be linked."""
    source, target = pair
    return (numbered(source), target) if "$" in target and argument_order(target) else pair


def with_languages(model: Model, languages: tuple[str, str] | None) -> Model:
    if languages is None:
        return model
    named_languages(languages)
    if not all(map(is_same_language, languages, model.languages)):
        named = " to ".join(code or "?" for code in model.languages[:2])
        log.warning(f"the corpus says that it translates {named}, not {' to '.join(languages)}")
    return in_languages(model, Languages(*languages, model.languages.plural_forms))


def begin_model(
    pairs: Pairs,
    grammar: Grammar,
    tokenized: bool,
    order: int,
    settings: Settings,
    keep: tuple[str, ...],
    is_aligned: bool = False,
    background: Sequence[Corpus] = (),
    unseen: Pairs = (),
) -> tuple[Model, Bitext]:
    """Return a model that has only text conventions, the grammar and n-grams, and its corpus.

    Unless the user has aligned the pairs, copies are left out, and a pair of several sentences is
    split into a pair for each sentence, just as a line is split when it is translated.
    """
    usable = usable_pairs(pairs, "training")
    usable = usable if is_aligned else without_copies(usable, settings.training.copies)
    stored = [pair_of(normalize("NFC", pair[0]), pair[1], *notes_of(pair)) for pair in usable]
    pairs = stored if tokenized else [without_accelerators(_numbered_alike(p)) for p in stored]
    pairs = [masked_pair(pair, keep) for pair in pairs] if keep else pairs
    model = Model(*learn_conventions(pairs, tokenized), pairs=stored, settings=settings)
    model = replace(model, conservation=Conservation(leads_percent=leads_percent(pairs), keep=keep))
    model = extended_conventions(in_languages(model, languages_of(usable)), pairs, background)
    source_text = model.source_text.cutting_at(WrittenWords(in_tokens_of(model, grammar)).cut)
    bitext = tokenize_pairs(pairs, source_text, model.target_text)
    if not is_aligned:
        bitext = sentence_pairs(
            bitext, model.source_text, model.target_text, settings.training.links
        )
    fold_source, fold_target = fold_like(bitext.sources), fold_like(bitext.targets)
    grammar = grammar.map_words(lambda w: [fold_source(w)], lambda w: [fold_target(w)])
    grammar = in_tokens_of(model, grammar)
    background = relevant_parts(background, model, bitext, unseen)
    model = replace(
        model,
        grammar=grammar,
        background=background,
        language_models=learn_language_models(
            bitext, grammar, order, settings.training, background
        ),
        weights=DEFAULT_WEIGHTS | (BACKGROUND_WEIGHTS if background else {}),
    )
    return model, bitext
