"""The headers and the words that the reader knows."""

import re
import unicodedata
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    """The words of `text`, as a set. An underscore stands for a space within a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


UNITS = word_set(
    "ms s sec secs second seconds min mins minute minutes h hr hrs hour hours d day days week "
    "weeks month months yr yrs year years cycle cycles km miles stunden heures horas"
)
FAILED = word_set(
    "f fail fails failed failure break broke broken dead died event uncensored not_censored exact "
    "fracture fractured rupture ruptured crack cracked burst breakdown defect defective ng bruch "
    "ausfall ausgefallen"
)
SURVIVED = word_set(
    "s c p survived survivor surviving survive survival suspended suspension susp censored cens "
    "right_censored right_cens rc withdrawn removed running still_running working alive intact ok "
    "pass passed good functional operating unfailed unfail uf nf nff dnf runout run_out ran_out "
    "ro r_o unbroken end_of_test durchlaufer zensiert"
)
#: Free text that may mean that its row is no failure.
SURVIVAL = re.compile(
    r"surviv|suspen|censor|withdr[ae]w|unfailed|unbroken|intact|\bstill (\w+ing|alive|ok|good|on)"
    r"|end of (the )?test|test (end|over|complete)|removed|stopped|discontinued|terminated|aborted"
    r"|\b(not|no|never|didn.t|without) (fail|break|broken|fracture|crack|damage|defect|fault)"
    r"|\b(r[ua]n.?outs?|dnf|nff|r/?o)\b|^(ok|fine|good|passed) | (ok|fine)$"
    r"|(taken|pulled) (off|out)"
    r"|^(stress|temp\w*|voltage|load) (raised|increased|changed?)|^(test )?start(ed)?$",
    re.IGNORECASE,
)
#: Free text that may mean that the item left for a reason of the lab's, or may describe a failure.
WITHDRAWAL = re.compile(
    r"^(pulled|lost|missing|retired|invalid)($| (for|early)\b)|excluded|cancell?ed|not tested"
    r"|\b(fixture|rig|chamber|operator) (broke|fail|fault|error)|in handling|power (cut|outage)",
    re.IGNORECASE,
)
YES, NO = word_set("1 yes y true t"), word_set("0 no n false f")
SUMMARIES = word_set(
    "total totals subtotal grand_total sum mean average avg median min max minimum maximum sd std "
    "stdev std_dev st_dev standard_deviation deviation variance count number mttf mtbf overall "
    "range mttr summe gesamt mittelwert somme moyenne promedio"
)

TIME_WORDS = word_set(
    "time times lifetime lifetimes life lives duration age ttf runtime failuretime failtime "
    "zeit ausfallzeit lebensdauer dauer temps duree tiempo tempo tijd tid czas"
)
#: Measures of use, which name the time only where no header has one of `TIME_WORDS` or `UNITS`.
_USAGE = word_set(
    "kilocycles kcycles megacycles mcycles nf revolutions revs reversals operations actuations "
    "elapsed distance mileage kilometers kilometres lastspiele schwingspiele zyklen"
)
_TIMELY = TIME_WORDS | _USAGE | UNITS
_START = word_set("minimum earliest start begin from entry tstart lower left tl von")
_END = word_set("max maximum latest end stop to exit tstop upper right tr bis")
_BESIDE_TIME = word_set(
    "failure failures fail failed to of at in on until or the test event end clock elapsed total "
    "observed breakdown survival operating running run service state item unit hundreds thousands "
    "f s fatigue fracture rupture exact millions suspension censoring runout "
    "accumulated cumulative"
)
_TRUE_IF_FAILED = word_set(
    "failed fail failure failures event dead died broken uncensored fractured"
)
_TRUE_IF_SURVIVED = word_set(
    "censored right_censored suspended suspension survived survivor alive runout run_out"
)
_STATUS = word_set(
    "status state censoring censor cens outcome result indicator delta zustand statut"
)
_BESIDE_STATUS = word_set("is has was item unit test flag code type final end observed or")
_COUNT = word_set("count counts quantity qty frequency freq multiplicity anzahl")
_NUMBER = word_set("n number num items units")
_BESIDE_COUNT = word_set(
    "of in state group failed failure failures item unit events right censored suspended "
    "suspensions"
)
_LABEL = word_set(
    "id item unit serial sn specimen sample device part no nr index row order rank name lot "
    "batch date operator technician tester inspector engineer lab site location position slot "
    "channel chamber rig bench station machine supplier model product temperature temp humidity "
    "voltage volts kv stress load pressure stage step phase level period segment"
)
_BESIDE_LABEL = word_set("number num test level code type amplitude range max mpa subset")
_MODE = word_set("mode modes cause mechanism reason defect")
_REMARK = word_set("note notes comment comments remark remarks description")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def words_of(text: str) -> list[str]:
    """Lower-case words without accents: "FailureTime_h" gives failure, time and h."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(letters).casefold())


def plain(text: str) -> str:
    """The `words_of` the text, joined by single spaces."""
    return " ".join(words_of(text))


def header_words(header: str) -> list[str]:
    """A header's words, less anything in brackets and an ending such as "since start"."""
    text = _BRACKETS.sub(" ", header[:200])
    text = re.sub(r"(?i)^(no\.?|#) (?=of |in )", "number ", text)
    return words_of(re.sub(r"(?i) (since|from) (the )?(test )?start( of test)?\s*$", "", text))


def true_means_failed(header: str) -> bool | None:
    """Whether 1 or yes under this header is a failure. None if the header does not say."""
    beside = _BESIDE_STATUS - {"type"} | {"indicator"}
    name = " ".join(word for word in header_words(header) if word not in beside)
    return True if name in _TRUE_IF_FAILED else False if name in _TRUE_IF_SURVIVED else None


def is_timely(header: str) -> bool:
    """Whether the header has a word for time or use, such as "life", "hours" or "cycles"."""
    return bool(set(header_words(header)) & _TIMELY - {"s", "d", "min", "second"})


def is_mode(header: str) -> bool:
    """Whether the header names the way that an item failed, as "failure mode" or "cause" does."""
    words = set(header_words(header))
    if words & {"failure", "fracture"} and words & {"type", "location", "site"}:
        return len(words - {"of"}) == 2
    return bool(words & _MODE) and words <= _MODE | {"failure", "fail", "of", "for", "root"}


@lru_cache(maxsize=1024)
def side_of(header: str) -> str | None:
    """Which of a pair of time columns this is.

    "start" or "last seen", and "end", bound one time. "failed" and "survived" are two lists.
    """
    words = header_words(header)
    text = " ".join(words)
    well = "good|ok|work|alive|pass"
    if re.search(rf"(last|previous|prior) .*(insp|check|seen|read|known|{well})", text):
        return "last seen"
    failed = set(words) & {*FAILED, "failures"}
    if re.search(r"\b(suspen|censor|survivor|survived|run ?outs?\b|unfailed|withdraw)", text):
        return None if failed else "survived"
    bound = set(words) - _TIMELY - word_set("t interval bound inspection state of at")
    bound |= {"minimum"} if words[:1] == ["min"] and len(words) > 1 else set()
    if len(bound) == 1 and bound <= _START | _END:
        return "start" if bound <= _START else "end"
    return "failed" if failed else None


@lru_cache(maxsize=1024)
def kind_of(header: str) -> str:
    """What a header says that its column holds.

    One of "time", "status", "count", "number" (a count or an item's number), "other time" (such
    as a start time), "label", "remark" and "unknown". The first three need every word to be
    known, so that "time to repair" and "not failed" are never taken for what they resemble.
    """
    listed = header_words(header)
    words = set(listed)
    if not words:
        return "label" if header == "#" else "unknown"
    if listed == ["n"] and "cycles" in words_of(header):  # as on an S-N curve
        return "time"
    timely = is_timely(header)
    counted = {"number", "no", "n", "count"} if words & {"cycles", "cycle", *_USAGE} else set()
    if (timely or listed[0] == "t") and words <= _TIMELY | _BESIDE_TIME | counted | {"t"}:
        if side_of(header) == "survived":
            return "other time"
        return "unknown" if "life test" in " ".join(listed) else "time"
    if "hz" in words_of(header[:200]):  # the rig's frequency, and not how often a time occurred
        return "label"
    if words <= _COUNT | _NUMBER | _BESIDE_COUNT:
        of_what = words & {"of", "in", "failed", "failures", "censored"}
        if words & _COUNT or (words & _NUMBER and of_what):
            return "count"
        if words <= _NUMBER:
            return "number"
    if true_means_failed(header) is not None:
        return "status"
    sides = words & FAILED and words & SURVIVED  # such as "F/S" or "pass/fail"
    if (words & _STATUS or sides) and words <= _STATUS | _BESIDE_STATUS | FAILED | SURVIVED:
        return "status"
    if timely:
        return "other time"
    if words & _REMARK:
        return "remark"
    if words & {"temp", "temperature", "voltage"}:  # elsewhere a letter may name a group
        words -= {"c", "k", "v"}
    return "label" if words & _LABEL and words <= _LABEL | _BESIDE_LABEL else "unknown"
