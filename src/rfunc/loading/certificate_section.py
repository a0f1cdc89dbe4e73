"""`certificate:`."""

from rfunc.budget.particulars import Certificate
from rfunc.loading.chain import BudgetFile, Chain


def read_certificate(chain: Chain, file: BudgetFile) -> Certificate:
    return Certificate()
