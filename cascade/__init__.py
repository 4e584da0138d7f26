"""Translation with cascaded finite-state transducers.

The names in `__all__` are the public API. Everything in the subpackages is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cascade.align.sentences.aligner import Bead as Bead
    from cascade.align.sentences.aligner import align_sentences as align_sentences
    from cascade.classic.bags import unscramble as unscramble
    from cascade.classic.collocations import Collocation as Collocation
    from cascade.classic.collocations import collocations as collocations
    from cascade.classic.judging.judgements import Judgement as Judgement
    from cascade.classic.judging.judgements import Judgements as Judgements
    from cascade.classic.judging.rates import SubjectiveRate as SubjectiveRate
    from cascade.classic.offsets.aligning import align_offsets as align_offsets
    from cascade.classic.offsets.offset_map import OffsetMap as OffsetMap
    from cascade.classic.words.model import WordModel as WordModel
    from cascade.evaluate.alignments import AlignmentScores as AlignmentScores
    from cascade.evaluate.alignments import score_links as score_links
    from cascade.evaluate.comparing import Comparison as Comparison
    from cascade.evaluate.comparing import Difference as Difference
    from cascade.evaluate.comparing import compare as compare
    from cascade.evaluate.scores import Scores as Scores
    from cascade.evaluate.scores import score as score
    from cascade.explanations.explaining import explain as explain
    from cascade.explanations.explanation import Explanation as Explanation
    from cascade.explanations.graphs import to_dot as to_dot
    from cascade.explanations.graphs import transducer_graph as transducer_graph
    from cascade.formats.corpora.corpus import read_corpus as read_corpus
    from cascade.formats.corpora.side_by_side import read_translations as read_translations
    from cascade.grammar.fst.compiling import compile_grammar as compile_grammar
    from cascade.lm.perplexity import Perplexity as Perplexity
    from cascade.lm.text_model import NgramModel as NgramModel
    from cascade.model.correction import Correction as Correction
    from cascade.model.disk.storage import load_model as load_model
    from cascade.model.disk.storage import save_model as save_model
    from cascade.model.export import export_levels as export_levels
    from cascade.model.model import Model as Model
    from cascade.search.lattice import Arc as Arc
    from cascade.search.lattice import Lattice as Lattice
    from cascade.serve.served_model import ServedModel as ServedModel
    from cascade.serve.server import serve_models as serve_models
    from cascade.support.errors import InputError as InputError
    from cascade.support.memory.limit import memory_limit as memory_limit
    from cascade.support.parallel.clusters import cluster as cluster
    from cascade.text.splitting import split_sentences as split_sentences
    from cascade.train.example import example_model as example_model
    from cascade.train.hold_out import Trial as Trial
    from cascade.train.hold_out import hold_out as hold_out
    from cascade.train.induce.induction import InducedLevel as InducedLevel
    from cascade.train.induce.induction import induce_model as induce_model
    from cascade.train.preparing import Normaliser as Normaliser
    from cascade.train.preparing import Prepared as Prepared
    from cascade.train.preparing import prepare_corpus as prepare_corpus
    from cascade.train.retraining import training_pairs as training_pairs
    from cascade.train.training import train_model as train_model
    from cascade.train.tune.tuning import tune_weights as tune_weights
    from cascade.train.word_aligner import WordAligner as WordAligner
    from cascade.translate.corrections import Corrections as Corrections
    from cascade.translate.filling import fill_file as fill_file
    from cascade.translate.translation import Assessment as Assessment
    from cascade.translate.translation import Doubt as Doubt
    from cascade.translate.translation import Translation as Translation
    from cascade.translate.translator import Translator as Translator
    from cascade.workbench.aligned_trees import AlignedSpans as AlignedSpans
    from cascade.workbench.aligned_trees import LabelledPair as LabelledPair
    from cascade.workbench.aligned_trees import label_pairs as label_pairs
    from cascade.workbench.approved import ApprovalReport as ApprovalReport
    from cascade.workbench.approved import check_translations as check_translations
    from cascade.workbench.category import Category as Category
    from cascade.workbench.coverage import Coverage as Coverage
    from cascade.workbench.coverage import measure_coverage as measure_coverage
    from cascade.workbench.lexicons import LexiconEntry as LexiconEntry
    from cascade.workbench.lexicons import TermPair as TermPair
    from cascade.workbench.lexicons import lexicon_from_alignment as lexicon_from_alignment
    from cascade.workbench.lexicons import lexicon_from_dictionary as lexicon_from_dictionary
    from cascade.workbench.lexicons import term_pairs as term_pairs
    from cascade.workbench.suggesting import Suggestion as Suggestion
    from cascade.workbench.suggesting import suggest_patterns as suggest_patterns
    from cascade.workbench.testing import GrammarReport as GrammarReport
    from cascade.workbench.testing import check_grammar as check_grammar

# Each name is imported when it is first used, so that a command loads only what it needs.
_HOMES = {
    "AlignedSpans": "workbench.aligned_trees",
    "AlignmentScores": "evaluate.alignments",
    "ApprovalReport": "workbench.approved",
    "Arc": "search.lattice",
    "Assessment": "translate.translation",
    "Bead": "align.sentences.aligner",
    "Category": "workbench.category",
    "Collocation": "classic.collocations",
    "Comparison": "evaluate.comparing",
    "Correction": "model.correction",
    "Corrections": "translate.corrections",
    "Coverage": "workbench.coverage",
    "Difference": "evaluate.comparing",
    "Doubt": "translate.translation",
    "Explanation": "explanations.explanation",
    "GrammarReport": "workbench.testing",
    "InducedLevel": "train.induce.induction",
    "InputError": "support.errors",
    "Judgement": "classic.judging.judgements",
    "Judgements": "classic.judging.judgements",
    "LabelledPair": "workbench.aligned_trees",
    "Lattice": "search.lattice",
    "LexiconEntry": "workbench.lexicons",
    "Model": "model.model",
    "NgramModel": "lm.text_model",
    "Normaliser": "train.preparing",
    "OffsetMap": "classic.offsets.offset_map",
    "Perplexity": "lm.perplexity",
    "Prepared": "train.preparing",
    "Scores": "evaluate.scores",
    "ServedModel": "serve.served_model",
    "SubjectiveRate": "classic.judging.rates",
    "Suggestion": "workbench.suggesting",
    "TermPair": "workbench.lexicons",
    "Translation": "translate.translation",
    "Translator": "translate.translator",
    "Trial": "train.hold_out",
    "WordAligner": "train.word_aligner",
    "WordModel": "classic.words.model",
    "align_offsets": "classic.offsets.aligning",
    "align_sentences": "align.sentences.aligner",
    "check_grammar": "workbench.testing",
    "check_translations": "workbench.approved",
    "cluster": "support.parallel.clusters",
    "collocations": "classic.collocations",
    "compare": "evaluate.comparing",
    "compile_grammar": "grammar.fst.compiling",
    "example_model": "train.example",
    "explain": "explanations.explaining",
    "export_levels": "model.export",
    "fill_file": "translate.filling",
    "hold_out": "train.hold_out",
    "induce_model": "train.induce.induction",
    "label_pairs": "workbench.aligned_trees",
    "lexicon_from_alignment": "workbench.lexicons",
    "lexicon_from_dictionary": "workbench.lexicons",
    "load_model": "model.disk.storage",
    "measure_coverage": "workbench.coverage",
    "memory_limit": "support.memory.limit",
    "prepare_corpus": "train.preparing",
    "read_corpus": "formats.corpora.corpus",
    "read_translations": "formats.corpora.side_by_side",
    "save_model": "model.disk.storage",
    "score": "evaluate.scores",
    "score_links": "evaluate.alignments",
    "serve_models": "serve.server",
    "split_sentences": "text.splitting",
    "suggest_patterns": "workbench.suggesting",
    "term_pairs": "workbench.lexicons",
    "to_dot": "explanations.graphs",
    "train_model": "train.training",
    "training_pairs": "train.retraining",
    "transducer_graph": "explanations.graphs",
    "tune_weights": "train.tune.tuning",
    "unscramble": "classic.bags",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cascade' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cascade.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
