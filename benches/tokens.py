"""Prints the GPT-2 tokens of the text on standard input, as little-endian 16-bit numbers: tokens.py < TEXT > TOKENS

It needs the package `tokenizers`, which downloads GPT-2's vocabulary from Hugging Face. Bytes that are not UTF-8
become U+FFFD. The text is encoded in pieces that end at a line's end, which bounds the memory.
"""

import struct
import sys
from typing import Any

from tokenizers import Tokenizer  # type: ignore[import-not-found, unused-ignore]

PIECE_BYTES = 1 << 16


def main() -> None:
    tokenizer: Any = Tokenizer.from_pretrained("openai-community/gpt2")
    # From version 1.0 on, a tokenizer is compiled before it encodes.
    if hasattr(tokenizer, "compile"):
        tokenizer = tokenizer.compile()
    while lines := sys.stdin.buffer.readlines(PIECE_BYTES):
        tokens = tokenizer.encode(b"".join(lines).decode(errors="replace"), add_special_tokens=False).ids
        sys.stdout.buffer.write(struct.pack(f"<{len(tokens)}H", *tokens))


if __name__ == "__main__":
    main()
