"""Follow the advice of a refusal, as a user would: each option just as the message spells it."""

import re

from tendency.errors import InputError
from tendency.readers import read

_QUOTED = r"""'[^']*'|"[^"]*\""""
_ITEM = re.compile(rf" *(?:{_QUOTED}|(?:[^,(]|\([^()]*(?:\([^()]*\)[^()]*)*\)|\()+)")
_FLAG = r"--(column|station|station-column|time|header|format|unit|date-format|variable)"
_LIST = rf"{_FLAG} from (.*?)(?=; or |$)"
_DEEPEST = 6


def _typed(word):
    """What reaches the program when a shell has taken off the quotation marks."""
    word = word.strip()
    return word[1:-1] if re.fullmatch(_QUOTED, word) else word


def cures(message, widest=20):
    """The options that a message offers, as (keyword, value); None for one to be left out."""
    found = [(flag, None) for flag in re.findall(rf"leave out {_FLAG}(?![\w-])", message)]
    advice = re.sub(_LIST, "", message)
    for flag, choices in re.findall(_LIST, message):
        items = [item for item in _ITEM.findall(choices) if item.strip(" .")]
        found += [(flag, _typed(item)) for item in items[:widest]]
    if units := re.search(r"give --unit (\S+(?:, \S+)*) or (\w+)", advice):
        found += [("unit", unit) for unit in (*units[1].split(", "), units[2])]
        advice = advice[: units.start()]
    given = rf"(?:give|with|or) {_FLAG} ({_QUOTED}|[%\d][^\s)]*(?<![,.])|none|start|end|year|age)"
    found += [(flag, _typed(value)) for flag, value in re.findall(given, advice)]
    return [(flag.replace("-", "_"), value) for flag, value in found]


def outcomes(path, options, widest=4, seen=()):
    """Each record, or refusal that asks for an edit, to which the advice leads; with its options.

    Advice that leads back to an earlier refusal fails the test.
    """
    try:
        return [(options, read(path, **options))]
    except InputError as error:
        message = str(error)
    assert message.startswith(str(path)), message
    assert message not in seen, f"{options} leads back to: {message}"
    assert len(seen) < _DEEPEST, f"no end to the refusals: {seen}"
    found = []
    for key, value in cures(message, widest):
        assert options.get(key) != value, f"{options} already follows: {message}"
        changed = {k: v for k, v in (options | {key: value}).items() if v is not None}
        found += outcomes(path, changed, widest, (*seen, message))
    return found or [(options, message)]
