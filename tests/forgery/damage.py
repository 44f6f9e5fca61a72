"""Ways to damage a certificate. Each takes a random generator and the lines, and changes them."""

import re

NUMBER = re.compile(rb"[0-9]+")
WORD = re.compile(rb"w[0-9]+|[a-z]+|[<>=]+|-?[0-9]+|\S")
OTHER_WORDS = (
    b"h w1 w0 0 1 -1 >= <= => ( ) [ ] : .. x by inf leave fix core assume c * weigh { } drop"
).split()
EDGES = [2**bits + offset for bits in (31, 32, 62, 63, 64, 70) for offset in (-1, 0, 1)]


def alter_line(rng, line):
    return rng.choice((_alter_number, _alter_number, _alter_word))(rng, line)


def _alter_number(rng, line):
    found = list(NUMBER.finditer(line))
    if not found:
        return line
    match = rng.choice(found)
    old = int(match[0])
    near = (old + 1, abs(old - 1), old + 1, abs(old - 1), 0, rng.randint(1, 12), 2 * old)
    # A number that wraps round to the right one must not pass for it.
    far = (rng.choice(EDGES), old + 2**32, old + 2**64, old + 2**128)
    new = rng.choice(near if rng.random() < 0.9 else far)
    return b"%s%d%s" % (line[: match.start()], new, line[match.end() :])


def _alter_word(rng, line):
    found = list(WORD.finditer(line))
    if not found:
        return line
    match = rng.choice(found)
    word = match[0]
    opposite = word[1:] if word.startswith(b"-") else b"-" + word
    new = rng.choice((b"", word + b" " + word, opposite, rng.choice(found)[0], *[None] * 2))
    return (
        line[: match.start()]
        + (rng.choice(OTHER_WORDS) if new is None else new)
        + line[match.end() :]
    )


def _step(rng, lines):
    return rng.randrange(1, len(lines)) if rng.random() < 0.98 else 0


def drop_step(rng, lines):
    del lines[_step(rng, lines)]


def repeat_step(rng, lines):
    place = _step(rng, lines)
    lines.insert(rng.choice((place, _step(rng, lines))), lines[place])


def swap_steps(rng, lines):
    one = _step(rng, lines)
    other = rng.choice((one - 1, _step(rng, lines)))
    lines[one], lines[other] = lines[other], lines[one]


def alter_number(rng, lines):
    place = _step(rng, lines)
    lines[place] = _alter_number(rng, lines[place])


def alter_word(rng, lines):
    place = _step(rng, lines)
    lines[place] = _alter_word(rng, lines[place])


def alter_byte(rng, lines):
    place = _step(rng, lines)
    at = rng.randint(0, len(lines[place]))
    byte = rng.choice((b" ", b"\t", b"\r", b"\n", b"0", b"", bytes([rng.randrange(256)])))
    lines[place] = lines[place][:at] + byte + lines[place][at + rng.randint(0, 1) :]


def cut_short(rng, lines):
    del lines[_step(rng, lines) + 1 :]
    lines[-1] = lines[-1][: rng.randint(0, len(lines[-1]))]


def raise_claim(rng, lines):
    """Keeps the steps and claims more."""
    numbers = [int(word) for word in NUMBER.findall(lines[-1])] or [0]
    low, high = numbers[0], numbers[-1]
    lines[-1] = b"conclude " + rng.choice(
        (
            b"unsatisfiable",
            b"optimum %d" % rng.choice((low, high, high + 1, abs(low - 1))),
            b"bounds %d %d" % (low + rng.randint(0, 1), abs(high - rng.randint(0, 1))),
            b"bounds %d inf" % (low + 1),
        )
    )


DAMAGES = (
    drop_step,
    repeat_step,
    swap_steps,
    alter_number,
    alter_word,
    alter_byte,
    cut_short,
    raise_claim,
)


def damaged(rng, damage, certificate):
    lines = certificate.splitlines()
    damage(rng, lines)
    return b"\n".join(lines) + (b"" if damage is cut_short else b"\n")
