"""Writes a target's seeds into a folder, a file for each, and then some variations of them.

    variations.py TARGET FOLDER COUNT

The variations follow from the seeds and the dictionary alone. A fuzzer's own choices also follow from the code's
coverage, addresses and timing, so two of its runs differ even with one random seed.
"""

import ast
import random
import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
TOKEN = re.compile(rb"[\w?:]+|\s+|.")


def vary(chance: random.Random, seeds: list[list[bytes]], words: list[bytes]) -> bytes:
    tokens = list(chance.choice(seeds))
    for _ in range(chance.choice([1, 1, 2, 3])):
        other = chance.choice(seeds)
        start = chance.randrange(len(other))
        replacements: list[list[bytes]] = [[], [chance.choice(words)], [chance.randbytes(1)], [other[start]],
                                           other[start:start + chance.randrange(20)]]
        replacement = chance.choice(replacements)
        place = chance.randrange(len(tokens) + 1)
        tokens[place:place + chance.choice([0, 1, 1, 1, 5])] = replacement
    return b"".join(tokens)


def inputs(target: str, count: int) -> list[bytes]:
    seeds = (HERE / "seeds" / f"{target}.txt").read_bytes().split(b"\n%%\n")
    lines = (HERE / "words" / f"{target}.dict").read_text().splitlines()
    words = [ast.literal_eval("b" + line) for line in lines]
    tokens = [TOKEN.findall(seed) for seed in seeds]
    chance = random.Random(target)
    return seeds + [vary(chance, tokens, words) for _ in range(count)]


if __name__ == "__main__":
    for number, text in enumerate(inputs(sys.argv[1], int(sys.argv[3]))):
        Path(sys.argv[2], f"seed{number}").write_bytes(text)
