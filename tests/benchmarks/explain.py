from tests.benchmarks.measure import command, fresh, median, report

QUESTIONS = {
    "one year's claims, on one path": "year_stats.claims --where year=12 --where path=150",
    "an insurer's closing capital, on one path": "capital.closing --where year=25 --where insurer=1 --where path=150",
    "one year's claims, over all paths": "year_stats.claims --where year=12",
    "one year's combined ratio, over all paths": "year_stats.combined_ratio --where year=12",
    "the claims of every year and path, by peril": "year_stats.claims --by peril",
    "the combined ratio of every year and path": "year_stats.combined_ratio",
}


def main():
    fresh("run", "market-mixed", "--name", "m", "--paths", 200)
    for question, arguments in QUESTIONS.items():
        cost = median([command("explain", "m", *arguments.split()) for _ in range(5)])
        report(f"`explain` on 200 logged paths: {question}", cost.seconds, "s", at_most=3)
