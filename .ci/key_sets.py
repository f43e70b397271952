"""Usage: key_sets.py FOLDER. Writes a short list of each kind of key that the writer knows."""

import base64
import sys
import uuid
from pathlib import Path
from random import Random

random = Random(1)
words = (Path(__file__).parent.parent / "data/words.txt").read_text("utf-8").split()
uuids = [str(uuid.UUID(int=random.getrandbits(128), version=4)) for _ in range(3000)]


def phrase(count: int, separator: str = " ") -> str:
    return separator.join(random.choices(words, k=count))


preamble = phrase(400)
agents = [phrase(15) for _ in range(30)]
lists = {
    "words": words[:15_000],
    "uuids": uuids,
    "counters": [f"order:{number:06}" for number in random.sample(range(5000), 4000)],
    "hex": [random.randbytes(random.randint(8, 40)).hex() for _ in range(2000)],
    "base64": [
        base64.b64encode(random.randbytes(random.randint(8, 90))).decode() for _ in range(2000)
    ],
    "paths": ["/".join(random.choices(words[:3], k=random.randint(1, 100))) for _ in range(1000)],
    "padded": [word.ljust(255) for word in words[:1000]],
    "documents": [preamble * random.randint(0, 9) + phrase(1000) for _ in range(12)],
    "repeats": [
        f"{random.choice(uuids[:50])}/{number} {random.choice(agents)}" for number in range(2000)
    ],
}
for name, terms in lists.items():
    Path(sys.argv[1], f"{name}.list").write_text("".join(f"{term}\n" for term in terms), "utf-8")
