"""Ask about a column of a few repeated words that differ between the rows of one day."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from spawnest.messages import listing, quoted
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.questions.question import Question, Until, answer
from spawnest.reading.surveys.observations import Observation, Series
from spawnest.reading.surveys.telling_columns import describes_only
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import is_written_date
from spawnest.reading.tables.headers import is_measurement, says_live

FEW_WORDS = 8
AboutRows = tuple[Question, list[int]]


class Words:
    """One column's cells, on the rows that gave a count."""

    def __init__(
        self,
        columns: Columns,
        at: int,
        cells: Sequence[str],
        rows: Sequence[tuple[Series, Observation]],
    ) -> None:
        self.header, self.name = columns.headers[at], columns.name_of(at)
        self.cells, self.rows = ["" if is_blank(cell) else cell for cell in cells], rows
        self.tally = Counter(self.cells)
        self.words = [word for word, _ in self.tally.most_common() if word]
        self.days: dict[Hashable, set[str]] = defaultdict(set)
        if self._are_few():
            for (series, one), cell in zip(rows, self.cells, strict=True):
                self.days[series, one.reach, one.date].add(cell)

    def _are_few(self) -> bool:
        return (
            1 < len(self.tally) <= min(FEW_WORDS, len(self.cells) / 2)
            and bool(self.header)
            and not (is_measurement(self.header) or describes_only(self.header, self.words))
            and not any(read_number(x) is not None or is_written_date(x) for x in self.words)
        )

    def about_measurements(self) -> Question | None:
        """Ask about rows that stand beside the live fish on most days, and measure something."""
        days = [own for own in self.days.values() if any(map(says_live, own))]
        broken = {x for (_, one), x in zip(self.rows, self.cells, strict=True) if one.count % 1}
        found = [
            word
            for word in (self.words if days else ())
            if (word in broken or is_measurement(word))
            and not says_live(word)
            and 2 * sum(word in own for own in days) > len(days)
        ]
        answers = (
            answer("those rows are no fish", where=[f"{self.name}!={x}" for x in found]),
            answer("all these rows count", describe=[self.name]),
        )
        text = f"{quoted(self.header)} holds live fish, and also "
        return Question(f"{text}{_shown(found)}.", answers, Until.ASSUMED) if found else None

    def about_kinds(self, has_species: bool) -> Iterator[AboutRows]:
        """Ask whether all the rows that are added up count."""
        if all(len({*map(str.casefold, own)}) < 2 for own in self.days.values()):
            return
        name, usual = self.name, self.tally.most_common(1)[0][0]
        others = [word for word in self.words if word != usual and len(self.tally) > 2]
        answers = [
            answer("all these rows count", describe=[name]),
            answer(
                f"only the rows with {quoted(usual) if usual else 'a blank'} count",
                where=[f"{name}={usual}"],
            ),
            *(answer(f"{quoted(x)} does not count", where=[f"{name}!={x}"]) for x in others),
            *[answer("they are species", columns={"species": name})] * (not has_species),
        ]
        text = f"rows of one day are added up, though {quoted(self.header)} holds "
        rows = [one.row for (_, one), x in zip(self.rows, self.cells, strict=True) if x != usual]
        yield (
            Question(f"{text}{_shown(self.words)}.", answers, change=len(rows) / len(self.rows)),
            rows,
        )


def _shown(words: Sequence[str]) -> str:
    return listing([*map(quoted, words)])


def as_one(found: Sequence[AboutRows]) -> AboutRows:
    """Return one question in place of those that `about_kinds` gave for several columns."""
    questions = [question for question, _ in found]
    names = [name for one in questions for name in one.answers[0].edit["describe"]]
    answers = [
        answer("all these rows count", describe=names),
        *(
            answer(x.meaning, **x.edit, describe=names)
            for one in questions
            for x in one.answers[1:2]
        ),
    ]
    text = f"rows of one day are added up, though their words under {_shown(names)} differ."
    question = Question(text, answers, change=max(one.change for one in questions))
    return question, sorted({row for _, rows in found for row in rows})
