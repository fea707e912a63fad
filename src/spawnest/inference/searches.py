"""The first two links of the chain: IF2 from many starts, then a fair score for each."""

from spawnest.inference.if2 import Search, search
from spawnest.inference.job import Job
from spawnest.inference.rescoring import Point, rescore, searches_agree


def search_from_many_starts(job: Job) -> tuple[list[Search], list[Point]]:
    """One search from the counts' own guess, and the rest from points scattered around it.

    While no second search confirms the best, as many starts again are tried, up to a bound. The
    searches come with their scores.
    """

    def climb(number: int) -> Search:
        rng, problem = job.rng("search", number), job.problem
        scatter = (
            job.controls.start_spread * problem.scale * rng.standard_normal(problem.scale.size)
        )
        return search(problem, problem.start + (scatter if number else 0), job.controls, rng)

    searches: list[Search] = []
    for _ in range(1 + job.controls.retries):
        searches += job.map(climb, range(len(searches), len(searches) + job.controls.starts))
        if searches_agree(ends := rescore(job, searches)):
            break
    return searches, ends
