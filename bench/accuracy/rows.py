"""What a judge prints, and the seeded sample that is drawn from it.

As a program, this reads a judge's rows and prints the sample.  Each line of that is a verdict,
a site, its form, and places:

    inside   a use, and the places of which any is the right definition
    outside  a use of a name that the project does not define
    uses     a use, and every line that mentions the same symbol by that name
"""

import random
import sys
from collections.abc import Iterable
from typing import NamedTuple

SEED = 20261223
INSIDE = 400
OUTSIDE = 150
SYMBOLS = 40


class Site(NamedTuple):
    """A name in a file.  Lines count from 1, and columns are characters from 0."""

    file: str
    line: int
    column: int
    name: str


class Row(NamedTuple):
    """What a judge knows of a site.

    `form` is local, member, qualified, label, import, module or plain.
    `verdict` is inside, outside, unknown, or mention for a site that is not to be sampled.
    `places` has FILE:LINE with spaces between; FILE may be a glob, and line 0 is any line.
    `symbol` is the same for sites that mean the same thing.
    """

    site: Site
    form: str
    verdict: str
    places: str
    symbol: str

    def write(self) -> None:
        print(*self.site, *self[1:], sep="\t")

    @staticmethod
    def parse(text: str) -> "Row":
        file, line, column, name, *rest = text.rstrip("\n").split("\t")
        return Row(Site(file, int(line), int(column), name), *rest)


def shuffled(sites: Iterable[Site]) -> list[Site]:
    """SITES in an order that does not depend on which others there are."""
    return sorted(sites, key=lambda site: random.Random(f"{SEED}{tuple(site)}").random())


def first_symbols(inside: list[Row]) -> list[Row]:
    """One use each of the first symbols, locals and modules apart."""
    first: dict[str, Row] = {}
    for row in inside:
        if row.form not in ("local", "module"):
            first.setdefault(row.symbol, row)
    return list(first.values())[:SYMBOLS]


def main() -> None:
    rows = [Row.parse(line) for line in sys.stdin]

    def draw(verdict: str, count: int) -> list[Row]:
        by_site = {row.site: row for row in rows if row.verdict == verdict}
        return [by_site[site] for site in shuffled(by_site)[:count]]

    inside = draw("inside", INSIDE)
    if len(inside) < INSIDE:
        sys.exit(f"The judge resolved only {len(inside)} sites.")
    for row in inside + draw("outside", OUTSIDE):
        print(row.verdict, *row.site, row.form, row.places, sep="\t")
    for use in first_symbols(inside):
        same = (r.site for r in rows if r.symbol == use.symbol and r.site.name == use.site.name)
        lines = sorted({f"{site.file}:{site.line}" for site in same})
        print("uses", *use.site, use.form, " ".join(lines), sep="\t")


if __name__ == "__main__":
    main()
