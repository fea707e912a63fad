"""Recognise the column headers that agencies use.

Headers are compared in their `compact` form. Each role has patterns in order of preference. For
example, `Location` is used as the stream only if there is no better header, such as `Stream`.
"""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from spawnest.data.stated import StatedValue
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import roles_of
from spawnest.evidence.kind import Column
from spawnest.reading.cells.text import compact, plain
from spawnest.reading.options import PLAIN_KINDS

_VISIT = "(?:survey|obs|observation|observed|count|sample|sampling|inspection|visit|flight|swim)"
_WATER = "(?:stream|creek|river|waterbody|watercourse|riviere|ruisseau|coursdeau)"
_NAME = "(?:name|nm)?"
_CODE = "(?:id|code|cd|no|num|number)"
_REACH = "(?:survey|stream|river|index)?(?:reach|section|segment|troncon|secteur)"
_SHARE = "(?:pct|percent|percentage|perc|prop|proportion|fraction|share)"
_DETECTION = (
    f"(?:est|estimated|mean)?{_SHARE}?"
    "(?:detection(?:prob|probability|rate|efficiency)?|detectability|pdetect|probabilityofdetection"
    f"|(?:obs|observer|observers|observation|survey)eff(?:iciency)?|efficiency|oe|efficacite){_SHARE}?"
)
_LIFE = (
    "(?:mean|avg|average)?(?:(?:survey|stream)life|residen(?:ce|cy)(?:time)?|dureedevie|life)"
    "(?:in)?(?:days|d)?"
)
_RECOVERY = f"{_SHARE}?carcass(?:recovery|detection)(?:rate|efficiency|probability)?{_SHARE}?"
_USUAL_PEAK = "(?:usual|typical|historic(?:al)?|normal)peak(?:date|day|timing)?"
_SD = "(?:sd|se|stdev|stddev|std|stderr|standarddeviation|standarderror)"
_NUMBER_OF = "(?:(?:no|num|number|n|count|total)(?:of)?)?"
_CARCASS = "(?:carcass(?:es)?|dead)"

_PATTERNS = {
    "date": (
        f"{_VISIT}?(?:date|dt)(?:time)?|date(?:of)?{_VISIT}|date(?:surveyed|counted|sampled|flown)"
        "|date(?:du|de)(?:releve|comptage|linventaire)|fecha|datum",
        f"(?:{_VISIT}?start|event|activity|calendar|field|walk)date(?:time)?|datestart|timestamp",
        f"{_VISIT}?day|jour|when|monthday|daymonth|mmdd|ddmm",
    ),
    "year": (
        f"(?:{_VISIT}|calendar)?(?:year|yr)|yyyy|annee",
        "(?:run|return|spawn|spawning|brood|analysis|escapement)(?:year|yr)|season|saison",
    ),
    "month": (f"{_VISIT}?(?:month|mon|mo)|mm|mois",),
    "day": (f"{_VISIT}?day|dayofmonth|dd|dy|dom|jour",),
    "day_of_year": (
        "doy|dayof(?:the)?year|yday|yearday|j(?:ulian)?(?:day|date)|julian|jd|ordinal(?:day|date)"
        "|jourjulien",
    ),
    "stream": (
        f"{_WATER}{_NAME}|nameof{_WATER}|nom(?:du|dela){_WATER}|streamriver|riverstream",
        f"(?:stock|population|pop|tributary|trib|system|gazetted){_NAME}",
        f"(?:{_WATER}|stock|population|pop|awc){_CODE}",
        f"(?:survey)?(?:location|site){_NAME}",
        f"(?:watershed|lake){_NAME}",
        "name",
    ),
    "species": (
        f"(?:fish|salmon|target)?(?:species|specie|spp|spc|sp|espece)(?:common)?{_NAME}|commonname",
        f"(?:species|spp|spc|sp){_CODE}|taxon|scientificname",
    ),
    "survey_type": (
        f"(?:survey|surv)type{_NAME}|typeofsurvey|typede(?:releve|comptage)",
        f"(?:{_VISIT}|enumeration|counting)(?:method|mode|platform)(?:name|code)?",
        f"{_VISIT}type|platform",
        "method|methode|mode",
        "type",
    ),
    "reach": (
        f"{_REACH}{_NAME}",
        f"{_REACH}{_CODE}",
        "subreach|transect|stretch|surveyunit",
        f"(?:survey)?site{_NAME}",
    ),
    "detection": (_DETECTION,),
    "detection_sd": (f"{_DETECTION}{_SD}{_SHARE}?|{_SD}(?:of)?{_DETECTION}",),
    "coverage": (
        f"(?:est|estimated)?{_SHARE}?(?:survey|stream|spatial|habitat)?(?:coverage|couverture)"
        f"{_SHARE}?",
        f"(?:est|estimated)?{_SHARE}(?:of)?(?:the)?(?:pop|population|run|stream|habitat|area)?"
        "(?:seen|surveyed|covered)",
    ),
    "survey_life": (_LIFE,),
    "survey_life_sd": (f"{_LIFE}{_SD}(?:days|d)?|{_SD}(?:of)?{_LIFE}",),
    "carcass_recovery": (_RECOVERY,),
    "carcass_recovery_sd": (f"{_RECOVERY}{_SD}{_SHARE}?|{_SD}(?:of)?{_RECOVERY}",),
    "usual_peak": (_USUAL_PEAK,),
    "usual_peak_sd": (f"{_USUAL_PEAK}{_SD}(?:days|d)?|{_SD}(?:of)?{_USUAL_PEAK}",),
    "residents": ("residents|residentfish",),
    "leave_alive": (f"{_SHARE}?(?:that)?leav(?:es?|ing)alive{_SHARE}?",),
    "redd_id": (f"redd(?:{_CODE}|name|label|tag|flag)",),
    "redd_reach": ("reddreach",),
    **{
        role: (f"{_NUMBER_OF}(?:{kind}{_CARCASS}|{_CARCASS}{kind})",)
        for role, kind in (
            ("marked_dead", "(?:marked|(?:ad|adipose)?clipped|hatchery)"),
            ("unmarked_dead", "(?:unmarked|unclipped|wild|natural)"),
        )
    },
}


def _declared() -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each role that a kind of evidence declares, with its own name and its other headers."""
    for kind in KINDS:
        own: list[Column | StatedValue] = [*kind.columns, *kind.values]
        for one in own:
            pattern = "|".join(filter(None, (compact(one.name), one.header)))
            yield one.name, (pattern,)
            yield f"{one.name}_sd", (f"(?:{pattern}){_SD}|{_SD}(?:of)?(?:{pattern})",)


_ROLES = {
    role: [re.compile(each) for each in patterns]
    for role, patterns in (dict(_declared()) | _PATTERNS).items()
}
_OF_PLAIN_KINDS = [role for kind in PLAIN_KINDS for role in roles_of(kind)]

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DATE_FORMAT = re.compile("(?:dd|mmm?|yy(?:yy)?){3}$|(?<=date)(?:ddmm|mmdd|local|utc|iso)$")
_LONGEST = 80

LIVE = "alive|live|living|vivants?|vivantes?"
ADULT = "adults?|adultes?|spawners?|geniteurs"
COUNT = "counts?|counted|cnt|fish|salmon|saumons?|poissons?|nombre|d?e?compte|denombrement"
QUALIFIER = (
    "aerial|air|ground|foot|snorkel|swim|boat|drone|helicopter"
    "|coho|chinook|sockeye|pink|chum|steelhead|kokanee|trout"
)
FILLER = (
    "number|num|nbr|nb|no|n|of|de|raw|total|tot|observed|obs|seen|survey|daily|stream|visual"
    r"|qty|quantity|unexpanded|\d"
)
_WHOLLY_KNOWN = re.compile(f"(?:{LIVE}|{ADULT}|{COUNT}|{QUALIFIER}|{FILLER})+")
NOT_A_LIVE_COUNT = re.compile(
    "dead|carcass|mort|jack|redd|juv|smolt|fry|(?<!un)exp|estim|^est|(?<![wr])est$|adj|cum"
    "|correct|interp"
    "|added|fabric|imput|pct|percent|prop|densit|perkm|permi|weir|fence|pass|video|sonar|peak|auc"
    "|escape|tag|mark|clip|comment|note|flag|type|method|status|qual|reliab|date|time|deliver"
    "|leav(?:es?|ing)alive"
)
_MEASUREMENT = re.compile(
    "temp|flow|disch|cfs|cms|depth|level|stage|gau?ge|visib|clarit|turb|ntu|rain|wind|cloud|weather"
    "|len(?:gth)?|width|dist|met(?:er|re)|feet|mile|km|(?:^|from|to|end|start)rm|weight|^age|^fl"
    "|^lat|^lon|utm|easting|northing|elev|gps|waypoint|hour|minute|effort|duration|year|month|week"
    "|id$|record|sample|serial|code|photo|vial|scale|crew|observers|surveyors|people"
)


class CountRank(IntEnum):
    """How clearly a header names the count of live fish. A lower value is clearer."""

    LIVE_ADULTS = 0
    LIVE = 1
    ADULTS = 2
    PARTLY_KNOWN = 3
    """The header has the word "live" and some unknown words, as in `Live, left bank`."""
    COUNT = 4
    GENERIC = 5
    """The header does not say what was counted, as in `Total` or `N`."""


class CountHeader(NamedTuple):
    rank: CountRank
    qualifiers: frozenset[str]
    """The species or survey methods that the header names, such as "coho" or "air"."""


class Mapped(str):
    """A header whose role a mapping gives, whatever its words are. The role "" is none."""

    role: str

    @classmethod
    def of(cls, header: str, role: str) -> "Mapped":
        mapped = cls(header)
        mapped.role = role
        return mapped


def columns_for(role: str, headers: Sequence[str]) -> list[int]:
    """Return the positions of the columns that are mapped to a role, or else match it best."""
    found = [at for at, header in enumerate(headers) if role_rank(role, header) == 0]
    return [at for at in found if isinstance(headers[at], Mapped)] or found


def role_rank(role: str, header: str) -> int | None:
    """Return how well a header matches a role: 0 is the best match, and None is no match.

    The counts are not ranked here; see `count_header` and `carcass_headers.py`.
    """
    if isinstance(header, Mapped):
        return (_rank_of_words(role, header) or 0) if header.role == role else None
    return _rank_of_words(role, header)


@lru_cache(maxsize=10_000)
def _rank_of_words(role: str, header: str) -> int | None:
    if len(header) > _LONGEST or not any(map(str.isalpha, header)):
        return None
    header = plain(header)
    forms = [compact(header.replace("%", "pct"))]
    # A bracket usually holds a unit or a format, but in `Detection (SD)` it changes the role.
    if not any(re.fullmatch(_SD, compact(part)) for part in _BRACKETS.findall(header)):
        forms.append(compact(_BRACKETS.sub("", header)))
    if role == "date":
        forms.append(_DATE_FORMAT.sub("", forms[0]))
        if re.fullmatch("(?:dd|mmm?|yyyy){3}", forms[0]):
            return 0
    for rank, pattern in enumerate(_ROLES[role]):
        if any(pattern.fullmatch(form) for form in forms):
            return rank
    return None


def count_header(header: str) -> CountHeader | None:
    """Return how clearly a header names the count of live fish, or None if it cannot be that."""
    if isinstance(header, Mapped):
        return CountHeader(CountRank.LIVE_ADULTS, frozenset()) if header.role == "count" else None
    if len(header) > _LONGEST:
        return None
    word = compact(header.replace("%", "pct").replace("#", "no"))
    if NOT_A_LIVE_COUNT.search(word) or any(role_rank(r, header) == 0 for r in _OF_PLAIN_KINDS):
        return None
    qualifiers = qualifiers_of(word)
    live, adult = re.search(LIVE, word), re.search(ADULT, word)
    if not _WHOLLY_KNOWN.fullmatch(word) or word.isdigit():
        if live:
            return CountHeader(CountRank.PARTLY_KNOWN, qualifiers)
        if re.fullmatch("count[a-z]|abundance|count(?:obs|observer|crew|pilot).*", word):
            return CountHeader(CountRank.COUNT, qualifiers)
        return count_header(_BRACKETS.sub("", header)) if _BRACKETS.search(header) else None
    if live:
        return CountHeader(CountRank.LIVE_ADULTS if adult else CountRank.LIVE, qualifiers)
    if adult:
        return CountHeader(CountRank.ADULTS, qualifiers)
    if (qualifiers or re.search(f"{COUNT}|observed|seen", word)) and "tot" not in word:
        return CountHeader(CountRank.COUNT, qualifiers)
    if re.search(f"tot|{COUNT}", word) or word in ("n", "number", "num", "qty", "quantity"):
        return CountHeader(CountRank.GENERIC, qualifiers)
    return None


def qualifiers_of(word: str) -> frozenset[str]:
    """Return the species and survey methods that a header in `compact` form names."""
    return frozenset(re.findall(QUALIFIER, word.replace("aerial", "air")))


def says_live(header: str) -> bool:
    return bool(re.search(LIVE, compact(header)))


def counts_other_fish(header: str) -> bool:
    """Return whether the header names a count of dead fish or jacks."""
    word = compact(header)
    return bool(re.search("dead|carcass|mort|jack", word)) and not describes_fish(header)


def measures_other_thing(header: str) -> bool:
    """Return whether the header names something that is not a count of live adults."""
    word = compact(header.replace("%", "pct"))
    return bool(NOT_A_LIVE_COUNT.search(word) or _MEASUREMENT.search(word))


def is_measurement(header: str) -> bool:
    """Return whether the header names a condition of the survey, such as the flow."""
    return bool(_MEASUREMENT.search(compact(header))) and not describes_fish(header)


def describes_fish(header: str) -> bool:
    """Return whether the column may say what kind of fish each row counts, as `Life stage` does."""
    return bool(
        re.fullmatch(
            "(?:fish|life|count|obs|observation)?(?:status|state|stage|condition|category|class"
            "|type)|maturity|a?live(?:or)?dead|dead(?:or)?a?live|ld|disposition|ageclass|sex"
            "|variable|measure|metric|parameter|etat",
            compact(header),
        )
    )


def may_separate_series(header: str) -> bool:
    """Return whether the header names a run, a place or a species.

    Such a column could separate populations that have the same stream and species name.
    """
    return compact(header) in ("run", "runtype", "runname", "runtiming", "race") or any(
        role_rank(role, header) is not None
        for role in ("stream", "species")
        if compact(header) != "name"
    )


def holds_remarks(header: str) -> bool:
    return bool(re.search("comment|note|remar|flag|source|origin|quali|datatype", compact(header)))


def says_percent(header: str) -> bool:
    return bool(re.search("%|pct|perc|pourcent", plain(header)))


def says_day_first(header: str) -> bool | None:
    """Return whether a header such as `Date (dd/mm/yyyy)` says that the day comes first.

    The result is False if it says month first, and None if it gives no order.
    """
    text = plain(header)
    if re.search(r"\b[dj]\W+m\b|(?:dd|jj)[\W_]*mm|\bdmy\b|day\W*month", text):
        return True
    if re.search(r"\bm\W+d\b|mm[\W_]*dd|\bmdy\b|month\W*day", text):
        return False
    return None
