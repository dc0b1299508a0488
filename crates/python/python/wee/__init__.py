"""Compressed suffix trees for genomes and text corpora.

`SuffixTree` indexes a string, tokens or documents that are in memory. `build` indexes files, and `open` maps the result.

>>> tree = SuffixTree("mississippi")
>>> tree.count("ss"), tree.find("iss").path_label
(2, b'issi')

A `str` is indexed as UTF-8, so every offset and length in one counts bytes. `char_offsets` turns them into characters.
"""

from wee._changes import compact, remove
from wee._files import build, read
from wee._index import Index, open
from wee._inputs import InputOptions
from wee._native import InputWarning, InvalidIndexError, Node, Postorder, Preorder, __version__
from wee._offsets import char_offsets
from wee._queries import MatchedString, SearchOptions
from wee._searchable import DedupReport, Marker, Searchable, set_threads
from wee._tokenizer import Tokenizer
from wee._tree import SuffixTree

__all__ = [
    "DedupReport",
    "Index",
    "InputOptions",
    "InputWarning",
    "InvalidIndexError",
    "Marker",
    "MatchedString",
    "Node",
    "Postorder",
    "Preorder",
    "SearchOptions",
    "Searchable",
    "SuffixTree",
    "Tokenizer",
    "__version__",
    "build",
    "char_offsets",
    "compact",
    "open",
    "read",
    "remove",
    "set_threads",
]
