"""Each check fails when the fault that it looks for is put into the log."""

from pathlib import Path

import pytest

from eventsim.log import sql_files
from eventsim.stored.workspace import Workspace
from tests.helpers import failed_checks, tamper


def first(table, where="true"):
    return f"WHERE (path, seq) = (SELECT (path, seq) FROM {table} WHERE {where} ORDER BY path, seq LIMIT 1)"


def change(table, assignments, where="true"):
    return f"UPDATE {table} SET {assignments} {first(table, where)}"


def delete(table, where="true"):
    return f"DELETE FROM {table} {first(table, where)}"


FAULTS = [
    ("sequence", delete("insured_loss")),
    ("sequence", change("lead_quote_issued", "day = day + 50")),
    ("causes", change("claim_settled", "cause = seq + 1")),
    ("losses_within_value", change("insured_loss", "ground_up_loss = 25000000.01")),
    ("catastrophe_footprints", change("insured_loss", "ground_up_loss = ground_up_loss + 0.02", "cause >= 0")),
    ("catastrophe_footprints", delete("insured_loss", "cause >= 0")),
    ("claims_match_losses", change("claim_notified", "amount = amount + 0.01")),
    ("claims_match_losses", delete("claim_notified")),
    ("claims_within_limit", change("claim_settled", "amount = 25000000.01")),
    ("claims_in_term", change("claim_settled", "day = day + 360")),
    ("settlements_match_claims", change("claim_settled", "unpaid = 0.01")),
    ("quotes_answered", delete("lead_quote_declined")),
    ("quotes_answered", change("lead_quote_issued", "insurer_id = 99")),
    ("quoting_chain", change("policy_bound", "premium = premium + 0.01")),
    ("quoting_chain", delete("quote_presented")),
    ("submissions_resolved", delete("submission_dropped")),
    ("policy_terms", change("policy_bound", "expiry_day = expiry_day + 1")),
    ("policy_terms", delete("policy_expired")),
    ("prices", change("policy_bound", "premium = premium + 0.02")),
    ("expenses_split", change("policy_bound", "expenses = expenses + 0.02")),
    ("limits_at_binding", change("policy_bound", "sum_insured = 46000000")),
    ("limits_at_binding", "DELETE FROM policy_expired"),
    ("exposure_reports", change("exposure_reported", "pml_damage_fraction = 0.1, pml = aggregate * 0.1")),
    ("exposure_reports", change("exposure_reported", "aggregate = aggregate + 1")),
    ("payments_from_capital", change("claim_settled", "paid = amount, unpaid = 0", "unpaid > 0")),
    ("books_match_events", change("insurer_year_closed", "capital = capital + 0.01")),
    ("cents_conserved", change("policy_bound", "expenses = expenses + 0.01")),
    ("insolvencies", delete("insurer_insolvent", "reason = 'capital_exhausted'")),
    ("insolvencies", delete("insurer_insolvent", "reason = 'line_below_smallest_risk'")),
    ("market_cycle", change("market_year_closed", "avt_factor = avt_factor + 0.001")),
    ("market_cycle", delete("insurer_entered")),
]


COUPLED_FAULTS = [
    ("panels", change("policy_bound", "share = share - 1")),
    ("panels", change("line_offered", "room = 0")),
    (
        "room_used",
        change(
            "line_offered",
            "room = room + 1",
            "(path, submission_id) IN (SELECT (path, submission_id) FROM risk_placed WHERE signed < 10000)",
        ),
    ),
    (
        "room_used",
        delete("slip_shown", "(path, submission_id) IN (SELECT (path, submission_id) FROM submission_dropped)"),
    ),
    ("appetites", change("policy_bound", "line = 'energy'", "insurer_id = 5")),
    ("appetites", change("policy_bound", "layer = 1", "insurer_id = 7")),
    ("towers", change("coverage_requested", "attachment = attachment + 1", "layer = 2")),
    ("relationships_lead", change("slip_shown", "relationship = 1", "lead_premium IS NOT NULL")),
    ("experience_factors", change("experience_rated", "experience = 2.01")),
    ("prices", change("line_offered", "premium = premium + 0.03")),
    ("limits_at_binding", change("policy_bound", "sum_insured = 12600000", "insurer_id = 1")),
    ("fund_payments", delete("central_fund_paid")),
    ("statistics_match", change("statistics_published", "claims = claims + 0.01")),
    ("owners_paid", change("profit_distributed", "amount = amount + 9000000")),
    ("tail_tests", change("tail_tested", "passed = NOT passed")),
    ("reinsurers_books", delete("reinsurer_defaulted")),
    ("treaties_honoured", change("recovery_paid", "owed = owed + 1")),
    ("buyers_books", change("buyer_year_closed", "retained = retained + 0.01, equity = equity - 0.01")),
    ("cents_conserved", change("broker_year_closed", "brokerage = brokerage + 0.01")),
    ("cents_conserved", change("reinsurer_year_closed", "distributed = distributed + 0.01")),
    ("cents_conserved", change("central_fund_paid", "paid = paid + 0.01")),
]


RIVALS_FAULTS = [
    ("contests", change("lead_chosen", "lowest_premium = lowest_premium - 0.01")),
    ("contests", "UPDATE slip_shown SET relationship = 1 - relationship WHERE lead_premium IS NULL"),
    ("contests", "UPDATE line_offered SET premium = 1000000000 - premium"),
    ("panels", "UPDATE line_offered SET premium = premium - 1"),
    ("prices", change("lead_quoted", "capital = capital + 1", "kind = 'aggressive' AND technical_premium > 500000")),
    ("prices", change("position_reviewed", "price_factor = price_factor + 0.001")),
    ("positions", change("position_reviewed", "capital_use = capital_use + 0.01", "line_factor > 1")),
    ("positions", "UPDATE january_rates_published SET factor = factor + 0.01"),
    ("own_funds", change("solvency_reported", "own_funds = own_funds + 0.02")),
    # The check bounds the requirement from below. Insurer 7 has no PML, so only its premium floor can show this fault.
    ("own_funds", change("solvency_reported", "requirement = 2", "insurer_id = 7 AND requirement > 0")),
    ("own_funds", "UPDATE exposure_reported SET net_pml = net_pml * 100"),
    ("owners_paid", "UPDATE solvency_reported SET unearned = unearned * 9"),
    ("owners_paid", change("capital_returned", "amount = amount * 3")),
    ("cents_conserved", change("capital_returned", "amount = amount + 0.01")),
    ("line_estimates", change("line_estimate_revised", "credibility = 1 - credibility", "day > 360")),
    ("monitor_counts", change("layer_year_closed", "expected = expected + 0.01")),
    ("peril_accounts", change("peril_year_closed", "actual = actual + 0.01")),
    ("peril_accounts", change("peril_year_closed", "expected = expected + 0.01")),
    ("renewals_match", change("renewals_reported", "expiring_premium = expiring_premium + 0.01")),
    ("catastrophe_footprints", change("asset_in_footprint", "damage_fraction = damage_fraction / 2")),
    ("catastrophe_footprints", "UPDATE footprint_drawn SET width = width / 2"),
    ("catastrophe_footprints", "UPDATE footprint_drawn SET width = 1"),
    ("monitor_counts", delete("limit_reached")),
    ("market_cycle", delete("insurer_entered")),
]


TRADED_FAULTS = [
    ("recoveries_match_claims", change("occurrence_ceded", "layer_loss = layer_loss + 9", "treaty = 'per_risk'")),
    ("recoveries_match_claims", change("occurrence_ceded", "subject = subject + 9", "treaty = 'catastrophe'")),
    ("recoveries_match_claims", change("occurrence_ceded", "recovery = recovery + 9")),
    ("recoveries_match_claims", delete("occurrence_ceded", "treaty = 'per_risk'")),
    ("recoveries_match_claims", "UPDATE claim_notified SET asset_id = policy_id"),
    ("net_limits", "UPDATE treaty_placed SET part = part // 2"),
    ("net_limits", "UPDATE occurrence_ceded SET layer_loss = layer_loss * 100"),
    ("net_limits", "UPDATE reinsurer_defaulted SET seq = 0"),
    ("reinsurance_trade", change("treaty_quoted", "premium = premium + 0.01")),
    ("reinsurance_trade", change("treaty_accounted", "recovery = recovery + 9")),
    ("reinsurance_trade", "DELETE FROM reinsurance_premium_charged WHERE amount < 0"),
    ("reinsurance_trade", change("reinsurer_tail_modelled", "requirement = 6000001")),
    (
        "reinsurance_trade",
        change("reinsurer_year_closed", "distributed = distributed + 1, capital = capital - 1", "capital > 0"),
    ),
    ("reinsurance_trade", change("programme_chosen", "cost = capital_without", "capital_without > 0")),
    ("prices", "UPDATE programme_chosen SET cost_rate = 0"),
    ("going_concerns", delete("buyer_replaced")),
    ("going_concerns", delete("asset_revalued")),
    ("going_concerns", "UPDATE buyer_founded SET equity = equity * 1.2"),
    ("buyers_books", change("buyer_replaced", "equity = equity + 0.01")),
    ("losses_within_value", "DELETE FROM asset_revalued"),
    ("catastrophe_footprints", "DELETE FROM asset_revalued"),
    (
        "exposure_reports",
        change("exposure_reported", "pml_damage_fraction = 0.03, pml = aggregate * 0.03, net_pml = 0"),
    ),
]


def violations(check, run):
    """Only this check, since a whole audit for each fault would be slow."""
    workspace = Workspace(Path("runs.duckdb"))
    (file,) = [file for file in sql_files.checks(["market"], {}) if file.name == check]
    with workspace.scope(workspace.record(run)) as scope:
        return len(scope.query(file.text))


@pytest.mark.parametrize(("check", "fault"), FAULTS)
def test_a_check_finds_its_fault(market, check, fault):
    tamper(fault)
    assert violations(check, "m") > 0


@pytest.mark.slow
@pytest.mark.parametrize(("check", "fault"), COUPLED_FAULTS)
def test_a_mechanics_check_finds_its_fault(coupled, check, fault):
    tamper(fault)
    assert violations(check, "c") > 0


@pytest.mark.slow
@pytest.mark.parametrize(("check", "fault"), RIVALS_FAULTS)
def test_a_check_of_competition_finds_its_fault(rivals, check, fault):
    tamper(fault)
    assert violations(check, "r") > 0


@pytest.mark.slow
@pytest.mark.parametrize(("check", "fault"), TRADED_FAULTS)
def test_a_check_of_the_coupled_economy_finds_its_fault(traded, check, fault):
    tamper(fault)
    assert violations(check, "t") > 0


def test_the_audit_names_the_check_and_the_digests(market):
    assert failed_checks("m") == []
    tamper(change("claim_settled", "unpaid = 0.01"))
    assert {"settlements_match_claims", "digests"} <= set(failed_checks("m"))


def test_every_check_has_a_fault_here():
    assert {check for check, _ in FAULTS + COUPLED_FAULTS + RIVALS_FAULTS + TRADED_FAULTS} == {
        file.name for file in sql_files.checks(["market"], {})
    }
