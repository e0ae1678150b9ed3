from tests.benchmarks.measure import fresh, report

POINTS = 20


def main():
    attachments = ",".join(str(200_000 + 10_000 * point) for point in range(POINTS))
    vary = f"programmes.per_risk_xl.layer.attachment={attachments}"
    sweep = fresh("sweep", "treaty-structures", "--name", "s", "--paths", 200, "--vary", vary, repeats=3)
    report(f"One of {POINTS} points of `treaty-structures`, on 200 paths", sweep.seconds / POINTS, "s", at_most=0.325)
