import json
from pathlib import Path

from eventsim.inputs import scenario_files
from tests.benchmarks.measure import fresh, report


def with_classes_times(factor):
    """Each copy has its own draws, a tenth of each storm, and a place in the one copula."""
    document, _ = scenario_files.read("company-specialty")
    copies, members = range(factor), document["dependence"]["underwriting"]["between"]
    document["classes"] = {f"{name}{at}": each for at in copies for name, each in document["classes"].items()}
    document["catastrophes"]["wind"]["shares"] = {f"property{at}": 1 / factor for at in copies}
    document["dependence"]["underwriting"]["between"] = [
        each.replace(".", f"{at}.") for at in copies for each in members
    ]
    document["company"]["own_funds"] *= factor
    return document


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    return json.dumps(value)


def main():
    treaty, company = (fresh("run", name, repeats=3) for name in ("treaty-book", "company-specialty"))
    report("`company-specialty`", company.seconds, "s")
    report("its time over that of `treaty-book`", company.seconds / treaty.seconds, "times", at_most=8)
    report("its peak memory", company.megabytes, "MB", at_most=1000)
    Path("wide.toml").write_text("\n".join(f"{key} = {as_toml(each)}" for key, each in with_classes_times(10).items()))
    for what, larger in (("paths", ("company-specialty", "--paths", "1000000")), ("classes", ("wide.toml",))):
        run = fresh("run", *larger, repeats=1)
        report(f"ten times the {what}, in {run.megabytes:,.0f} MB", run.seconds / company.seconds, "times", at_most=12)
