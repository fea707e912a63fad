"""Decide what the rows of one series and one day are, and combine them.

They can be sightings or parts of the stream, which add up, or one total that is written on every
row. Afterwards, the rows that still share a day and a reach are repeat counts.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations, pairwise
from statistics import fmean

from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import Question, Until, answer
from spawnest.reading.surveys.day_groups import Group, by_day, joined, rows_of, shared
from spawnest.reading.surveys.names import ask_about_mixed_series
from spawnest.reading.surveys.observations import Observation, Rows, Series
from spawnest.reading.surveys.reaches import as_reaches
from spawnest.reading.surveys.repeated_totals import is_tied, repeat_a_total, report_season_totals
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.sightings import unwritten_zeros
from spawnest.reading.surveys.telling_columns import Clues, Stretch
from spawnest.reading.tables.table import Table

_WHOLE_STREAM = "total"
_MOST_STRETCHES = 100
_ADD = answer("they are different fish", same_day="add")


def combine_same_day(rows: Rows, table: Table, options: ReadOptions, findings: Findings) -> Rows:
    """Return the rows with one observation for each reach and day, except for repeat counts."""
    step = _Step(rows, table, options, findings)
    step.run()
    ordered = {name: sorted(group, key=lambda one: one.row) for name, group in step.series.items()}
    ask_about_mixed_series(rows.counted, rows.groups, table, findings, step.reach_columns)
    return step.rows._replace(observations=ordered)


class _Step:
    """The observations of a file while they are combined."""

    def __init__(self, rows: Rows, table: Table, options: ReadOptions, findings: Findings) -> None:
        self.rows = rows
        self.table, self.options, self.findings = table, options, findings
        self.series = dict(rows.observations)
        self.reach_columns: set[int] = set()
        self.unclear: dict[Series, list[Group]] = {}

    def run(self) -> None:
        asked, columns = self.options.same_day, self.table.columns
        is_numbered = bool(self.options.columns.get("reach")) and _reach_numbers_rows(self.series)
        if is_numbered:
            self.series = {name: _without_reach(group) for name, group in self.series.items()}
        days = {name: by_day(group) for name, group in self.series.items()}
        crowded = [name for name in days if len(days[name]) < len(self.series[name])]
        needed = rows_of(self.series[name] for name in crowded) if asked in (None, "add") else []
        self.clues = Clues(self.table, set(needed))
        every_day = [day for groups in days.values() for day in groups]
        if asked in (None, "add") and (self.table.single_fish or self._are_sightings(every_day)):
            self._add_sightings()
            return
        is_chosen = "count" in self.options.columns
        no_counts = report_season_totals(
            self.series, columns.header("count"), is_chosen, self.findings
        )
        if asked in (None, "once"):
            self._count_totals_once(no_counts)
        for name in crowded:
            if asked == "add" or (is_numbered and not asked):
                self.series[name] = self._added(by_day(self.series[name]))
                self._say("The rows of one day are different fish, and are added up.")
            elif groups := shared(by_day(self.series[name])):
                if asked == "repeats":
                    self._say("The rows of one day are repeat counts of the same fish.")
                elif asked:
                    self.unclear[name] = groups
                else:
                    self._tell_apart(name, groups)
        if self.unclear:
            self._ask_about_unclear_days()

    def _say(self, sentence: str) -> None:
        self.findings.same_day.append(sentence)

    def _named(self, columns: Iterable[int]) -> str:
        return listing([quoted(self.clues.headers[at]) for at in columns], most=4)

    def _by(self, *columns: int) -> str:
        """Note that these columns tell the rows of a day apart, and return their names."""
        self.findings.trace.explain(self.clues.headers[at] for at in columns)
        return self._named(columns)

    def _added(self, groups: Sequence[Group]) -> Group:
        """Return the sum of each group, and note that its carcasses add up too."""
        self.rows.parts.update({row: str(row) for row in rows_of(shared(groups))})
        return [joined(group, sum(one.count for one in group), self.findings) for group in groups]

    def _are_sightings(self, days: Sequence[Group]) -> bool:
        """Return whether the rows are groups of fish, each with a status or a position."""
        groups, sizes = shared(days), {len(day) for day in days}
        return (
            len(sizes) > 1
            and (3 * len(groups) >= len(days) or len(sizes) > 3)
            and len(groups) > 1
            and (self.clues.has_status(groups) or self.clues.has_positions(groups))
            and self.clues.repeats(groups) is None
            and not repeat_a_total(groups, is_whole_file=False)
        )

    def _add_sightings(self) -> None:
        self._say("Each row is a fish or a group of fish, so the rows of one day are added up.")
        self.rows.parts.update({entry.row: str(entry.row) for entry in self.rows.all})
        self.findings.trace.are_added = True
        seen = self.rows._replace(observations=self.series)
        for name, zeros in unwritten_zeros(seen, self.table.columns, self.options).items():
            if zeros:
                self._say("A day that has rows, but no live fish of a species, is a zero for it.")
            self.rows.lent.update(one.row for one in zeros)
            group = [*self.series[name], *zeros]
            # A reach without fish has no row. So it was not missed, if crews walk most in one day.
            reaches, days = {one.reach for one in group}, {one.date for one in group}
            if 2 * len(by_day(group)) > len(reaches) * len(days):
                group = _without_reach(group)
            self.series[name] = self._added(by_day(group))

    def _count_totals_once(self, no_counts: set[int]) -> None:
        """Keep one count wherever the total of a day, or of a reach, is on each of its rows."""
        for by_reach in (False, True):
            days = {
                name: shared(by_day(group, by_reach=by_reach))
                for name, group in self.series.items()
            }
            everywhere = self.options.same_day == "once" or repeat_a_total(
                [day for groups in days.values() for day in groups], is_whole_file=True
            )
            for name in (name for name in days if days[name]):
                kept: Group = []
                always = everywhere or repeat_a_total(days[name], is_whole_file=False)
                for season in split_into_seasons(self.series[name]).values():
                    groups = by_day(season, by_reach=by_reach)
                    several = shared(groups)
                    is_total = always or repeat_a_total(several, is_whole_file=False)
                    # Zeros that agree say nothing against days whose reaches differ.
                    if is_total and several and 2 * sum(map(is_tied, several)) > len(several):
                        season = self._once(groups, by_reach)
                    kept += season
                self.series[name] = kept
        rows = [row for total in self.rows.totals for row in total if row not in no_counts]
        if rows:
            self._say("A total that is written on every row of its day is counted once.")
        if rows and not self.options.same_day:
            question = Question(
                f"the rows of each day hold the same number under "
                f"{quoted(self.table.columns.header('count'))}, so it is taken as their total and "
                "is counted once. To confirm this, give --same-day once. If each row counts "
                "different fish, give --same-day add.",
                (answer("it is their total", same_day="once"), _ADD),
            )
            self.findings.ask(question, rows)

    def _once(self, groups: Sequence[Group], by_reach: bool) -> Group:
        kept: Group = []
        for group in groups:
            if not is_tied(group):
                kept += group
                continue
            one = joined(group, group[0].count, self.findings)
            kept.append(one if by_reach or not one.reach else replace(one, reach=_WHOLE_STREAM))
            if len(group) > 1:
                self.rows.totals.append(one.rows)
        return kept

    def _tell_apart(self, name: Series, groups: Sequence[Group]) -> None:
        """Combine the rows of a series as its unused columns show, or note that none does."""
        clues, group = self.clues, self.series[name]
        if columns := clues.stretch_columns(groups):
            self.reach_columns.update(columns)
            self._by(*columns)
            seasons = split_into_seasons(self._kinds_added(group, columns)).values()
            self.series[name] = [o for s in seasons for o in self._by_stretch(name, s, columns)]
        elif (at := clues.place(groups)) is not None:
            self._say(f"The column {self._by(at)} names the reaches of a day.")
            self.reach_columns.add(at)
            if clues.recurs([group], at) and not any(one.reach for one in group):
                places = [replace(one, reach=clues.cell(one.row, at)) for one in group]
                self.series[name] = self._with_reaches(places)
                if left := shared(by_day(places)):
                    self._tell_fish_apart(name, left)
                return
            self.series[name] = []
            for day in by_day(self._kinds_added(group, [at])):
                names = [clues.cell(one.row, at) for one in day]
                if len(set(names)) > 1 and all(map(as_reaches, names)):
                    self.series[name].append(self._sum_of_places(day, names))
                else:
                    self._note_unclear(name, [day])
                    self.series[name] += day
        else:
            self._tell_fish_apart(name, groups)

    def _kinds_added(self, group: Group, columns: Sequence[int]) -> Group:
        """Return the group with kinds of fish added up within each place that `columns` name."""
        places: dict[tuple[date | str, ...], Group] = defaultdict(list)
        for one in group:
            cells = (self.clues.cell(one.row, at) for at in columns)
            places[one.date, one.reach, *cells].append(one)
        if (at := self.clues.kind_of_fish(shared(places.values()))) is None:
            return group
        self._say(f"Rows of one day that differ in {self._by(at)} are added up.")
        return self._added(list(places.values()))

    def _sum_of_places(self, day: Group, places: Sequence[str]) -> Observation:
        """Return the sum over a day's places. Repeat counts of one place are averaged."""
        times, count = Counter(places), 0.0
        for one, place in zip(day, places, strict=True):
            self.rows.parts.setdefault(one.row, f"{one.reach} {place}")
            count += one.count / times[place]
        if len(times) < len(day):
            self._say("Rows of one day and one place are repeat counts, and are averaged.")
        return joined(day, count, self.findings)

    def _tell_fish_apart(self, name: Series, groups: Sequence[Group]) -> None:
        """Combine rows of one place, which may be kinds of fish or repeat counts."""
        if (at := self.clues.repeats(groups)) is not None:
            self._say(f"Rows of one day that differ in {self._by(at)} are repeat counts.")
        elif (at := self.clues.kind_of_fish(groups)) is not None:
            self._say(f"Rows of one day that differ in {self._by(at)} are added up.")
            self.series[name] = self._added(by_day(self.series[name]))
        else:
            self._note_unclear(name, groups)

    def _note_unclear(self, name: Series, groups: Sequence[Group]) -> None:
        if several := shared(groups):
            self.unclear.setdefault(name, []).extend(several)

    def _with_reaches(self, group: Group) -> Group:
        self.rows.parts.update({one.row: one.reach for one in group})
        return group

    def _by_stretch(self, name: Series, season: Group, columns: Sequence[int]) -> Group:
        """Return a season whose stretches are named as reaches, or are added up if they change."""
        found = {one.row: s for one in season if (s := self.clues.stretch(one.row, columns))}
        days = by_day(season)
        of_days = [sorted({found[one.row] for one in day if one.row in found}) for day in days]
        if any(len(stretches) > 1 for stretches in of_days):
            self._say(f"The stretches under {self._named(columns)} are reaches, and add up.")
        is_plain = len(found) == len(season) and not any(one.reach for one in season)
        if is_plain and _are_fixed_reaches(of_days):
            named = [replace(o, reach="{}-{}".format(*found[o.row])) for o in season]
            if shared(by_day(named)):
                self._say("Rows of one day and one stretch are repeat counts.")
            return self._with_reaches(named)
        kept: Group = []
        for day, stretches in zip(days, of_days, strict=True):
            if not all(one.row in found for one in day) or _overlap(stretches):
                self._note_unclear(name, [day])
            elif len(stretches) > 1:
                kept.append(self._sum_of_places(day, [str(found[one.row]) for one in day]))
                continue
            kept += day
        return kept

    def _ask_about_unclear_days(self) -> None:
        """Ask once about all the days whose rows the file does not explain."""
        groups = [group for of_series in self.unclear.values() for group in of_series]
        largest = max(groups, key=lambda group: sum(one.count for one in group))
        counts = [one.count for one in largest]
        days = "one day has" if len(groups) == 1 else f"{len(groups):,} days have"
        text = (
            f"{days} several rows, which are taken as repeat counts of the same fish. On "
            f"{largest[0].date} they give {round(fmean(counts), 1):.10g} fish as repeats, and "
            f"{sum(counts):.10g} if they are added up. "
        )
        answers = [answer("they are repeat counts", same_day="repeats"), _ADD]
        telling = [] if self.options.same_day else self.clues.worth_naming(groups)
        if self.options.same_day:
            text += "Their counts differ, so --same-day once does not apply to them. "
        elif telling:
            text += f"They differ in {self._named(telling)}. "
        for at in [at for at in telling if self.clues.recurs(groups, at)][:1]:
            name = self.table.columns.name_of(at)
            for word in sorted({self.clues.cell(row, at) for row in rows_of(groups)})[:3]:
                answers.append(answer(f"only {quoted(word)} counts", where=[f"{name}={word}"]))
            free = (r for r in ("species", "survey_type") if r not in self.table.columns.positions)
            answers += [
                answer(f"that is the {r.replace('_', ' ')}", columns={r: name}) for r in free
            ]
        self._say("Rows of one day that nothing tells apart are taken as repeat counts.")
        question = Question(
            f"{text}If they are different fish, such as those of different reaches, give "
            "--same-day add. If they are repeats, give --same-day repeats.",
            answers,
            change=len(largest) - 1,
        )
        if any(self.clues.nests_in_reaches(groups, at) for at in telling):
            text = f"the rows of one day and reach differ in {self._named(telling)}."
            question = Question(text, (_ADD, answers[0]), Until.ASSUMED, question.change)
        self.findings.ask(question, rows_of(groups))


def _without_reach(group: Group) -> Group:
    return [replace(one, reach="") for one in group]


def _reach_numbers_rows(series: dict[Series, Group]) -> bool:
    """Return whether nearly every value of the reach column is on one day only.

    Record numbers may start again each year, so years with enough surveys are looked at alone.
    """
    years: dict[tuple[Series, int], Group] = defaultdict(list)
    for name, group in series.items():
        for one in group:
            years[name, one.date.year].append(one)
    long_years = [group for group in years.values() if len({one.date for one in group}) > 3]
    single = total = 0
    for group in long_years or series.values():
        dates: dict[str, set[date]] = defaultdict(set)
        for one in group:
            dates[one.reach].add(one.date)
        single += sum(len(dates[one.reach]) == 1 for one in group)
        total += len(group)
    return total > 3 and single >= 0.8 * total


def _overlap(stretches: Sequence[Stretch]) -> bool:
    """Return whether any of these stretches, which are in order, overlap."""
    return any(lower.end > upper.start for lower, upper in pairwise(stretches))


def _are_fixed_reaches(days: Sequence[Sequence[Stretch]]) -> bool:
    """Return whether the stretches of these days keep their ends, so that one can be missed.

    A stretch may cover several others. Days that all cover the same length need no names.
    """
    stretches = sorted({stretch for day in days for stretch in day})
    if len(stretches) > _MOST_STRETCHES or len(stretches) == sum(map(len, days)) > len(days[0]):
        return False
    if not _overlap(stretches):
        return True
    if any(a.start < b.start < a.end < b.end for a, b in combinations(stretches, 2)):
        return False
    lengths = [sum(stretch.end - stretch.start for stretch in day) for day in days]
    return any(map(_overlap, days)) or min(lengths) < 0.9 * max(lengths)
