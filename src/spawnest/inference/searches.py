"""The first two stages of a fit: IF2 searches from many starts, and the likelihood of each."""

from dataclasses import replace

from spawnest.inference.if2 import Search, search
from spawnest.inference.job import Job
from spawnest.inference.rescoring import Point, rescore, searches_agree


def search_from_many_starts(job: Job) -> tuple[list[Search], list[Point]]:
    """Run IF2 from many starting points, and return the searches and their rescored end points.

    The first search starts from `Problem.start`, and the others from random points around it. If
    the two best searches disagree, another set of searches is added, up to `Controls.retries`
    times.
    """

    # A profile from a shared likelihood does not depend on where exactly the searches end.
    controls = replace(job.controls, particles=job.controls.particles // (2 if job.shared else 1))

    def run_search(number: int) -> Search:
        rng, problem = job.rng("search", number), job.problem
        scatter = (
            job.controls.start_spread * problem.scale * rng.standard_normal(problem.scale.size)
        )
        return search(problem, problem.start + (scatter if number else 0), controls, rng)

    searches: list[Search] = []
    for _ in range(1 + job.controls.retries):
        searches += job.map(run_search, range(len(searches), len(searches) + job.controls.starts))
        if searches_agree(ends := rescore(job, searches)):
            break
    return searches, ends
