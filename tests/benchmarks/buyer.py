from tests.benchmarks.measure import fresh, report


def main():
    run = fresh("run", "buyer-deductibles")
    report("`buyer-deductibles`: 30 million company-years", run.seconds, "s", at_most=20)
    report("its peak memory", run.megabytes, "MB", at_most=1000)
