from tests.benchmarks.measure import fresh, peer, report


def main():
    run = fresh("run", "buyer-deductibles")
    report("`buyer-deductibles`: 30 million company-years", run.seconds, "s", at_most=20)
    report("its peak memory", run.megabytes, "MB", at_most=1000)
    if theirs := peer("ergodic-insurance", "ergodic_quick_start"):
        rate = float(theirs.output.split()[-1])
        report(
            f"its rate over ergodic-insurance's {rate:,.0f} company-years a second", 30e6 / run.seconds / rate, "times"
        )
