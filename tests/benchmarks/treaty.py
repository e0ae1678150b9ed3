from tests.benchmarks.measure import fresh, peer, report

SIMULATED = ("treaty-structures", "--set", "exact=false")  # as the peers only simulate


def main():
    logged = fresh("run", *SIMULATED, repeats=3)
    summary = fresh("run", *SIMULATED, "--set", "record=summary", repeats=3)
    for what, ours, package, script, target in (
        ("every claim logged", logged, "gemact", "gemact_structures", 1),
        ("as a summary", summary, "proteusllp-actuarial-library", "pal_structures", 0.8),
    ):
        report(f"`treaty-structures`, {what}", ours.seconds, "s")
        if theirs := peer(package, script, repeats=3):
            report(
                f"that over {package}'s {theirs.seconds:.3g} s", ours.seconds / theirs.seconds, "times", at_most=target
            )
    for what, small, record in (("logged", logged, "all"), ("as a summary", summary, "summary")):
        large = fresh("run", *SIMULATED, "--paths", 1_000_000, "--set", f"record={record}")
        report(f"a million years, {what}", large.seconds / small.seconds, "times as long", at_most=11)
        report("their peak memory", large.megabytes, "MB", at_most=1000)
