from tests.benchmarks.measure import command, fresh, report

QUESTIONS = {
    "one year's claims, on one path": ("year_stats.claims", "--where", "year=12", "--where", "path=150"),
    "the same over all paths": ("year_stats.claims", "--where", "year=12"),
    "every year's claims, by peril": ("year_stats.claims", "--by", "peril"),
    "an insurer's closing capital, on one path": (
        "capital.closing",
        "--where",
        "year=25",
        "--where",
        "insurer=1",
        "--where",
        "path=150",
    ),
    "one year's combined ratio, over all paths": ("year_stats.combined_ratio", "--where", "year=12"),
}


def main():
    fresh("run", "market-mixed", "--name", "m", "--paths", 200)
    for question, arguments in QUESTIONS.items():
        report(
            f"`explain` on 200 logged paths: {question}", command("explain", "m", *arguments).seconds, "s", at_most=3
        )
