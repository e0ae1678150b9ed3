"""Reinsurance contracts: their terms, premiums, commissions and technical prices, and their accounts."""
