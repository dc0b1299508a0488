"""From offsets in UTF-8 to offsets in characters."""

import numpy as np

from wee._types import Integers, Numbers

# The bytes that are looked at together, which bounds the memory.
_BLOCK = 1 << 20


def char_offsets(text: str | bytes, offsets: Integers) -> Numbers:
    """Turns offsets into the UTF-8 bytes of `text` into offsets in characters, by which a `str` is sliced.

    An offset inside a character counts as the end of that character. Raises `IndexError` for one outside the text.

    >>> char_offsets("café au lait", [6, 8]).tolist()
    [5, 7]
    """
    encoded = np.frombuffer(text.encode() if isinstance(text, str) else text, np.uint8)
    wanted = np.asarray(offsets)
    if wanted.size and wanted.dtype.kind not in "iu":
        raise TypeError(f"expected offsets that are integers, not {wanted.dtype}")
    if wanted.size and not 0 <= wanted.min() <= wanted.max() <= len(encoded):
        raise IndexError(f"an offset lies outside the text, which has {len(encoded)} bytes")

    flat = wanted.astype(np.int64).ravel()
    order = np.argsort(flat)
    in_order = flat[order]
    done = earlier = 0
    for start in range(0, len(encoded), _BLOCK):
        # All bytes of a character but the first start with the bits 10.
        inner = np.flatnonzero(encoded[start : start + _BLOCK] >> 6 == 2) + start
        past = int(np.searchsorted(in_order, start + _BLOCK, side="right"))
        flat[order[done:past]] -= earlier + np.searchsorted(inner, in_order[done:past])
        done, earlier = past, earlier + len(inner)
    return flat.reshape(wanted.shape)
