"""What can be evaluated but is doubtful: one file for each kind of warning."""

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.loading.chain import Chain
from rfunc.loading.checks.data_files import file_notices
from rfunc.loading.checks.impedance import impedance_notices
from rfunc.loading.checks.interpolation_error import interpolation_notices
from rfunc.loading.checks.plausibility import model_notices
from rfunc.loading.checks.real_reflection import reflection_notices
from rfunc.loading.checks.repeats.correlated_readings import correlation_notices
from rfunc.loading.checks.repeats.equal_readings import resolution_notices
from rfunc.loading.checks.repeats.few_pooled import pooled_notices
from rfunc.loading.checks.repeats.incomplete_pass import pass_notices
from rfunc.loading.checks.repeats.mixed_repeats import label_notices
from rfunc.loading.checks.repeats.observed import observed_terms
from rfunc.loading.checks.repeats.outlier import outlier_notices, reduced_notices
from rfunc.loading.checks.repeats.same_readings import twice_notices
from rfunc.loading.checks.unit_labels import percent_notices, power_notices
from rfunc.notices import Notice

# Each takes the readings that reach an output, with their effect on it.
_READING_CHECKS = (
    *(outlier_notices, pass_notices, label_notices, resolution_notices),
    *(twice_notices, correlation_notices, pooled_notices),
)


def reading_notices(chain: Chain, budget: Budget) -> list[Notice]:
    with np.errstate(all="ignore"):  # a model without a finite value is for the methods to report
        terms = observed_terms(chain, budget)
        return [notice for check in _READING_CHECKS for notice in check(terms)]


# Each takes one budget of the chain.
FILE_CHECKS = (
    *(file_notices, interpolation_notices, reduced_notices),
    *(model_notices, power_notices, percent_notices, reflection_notices),
)
# Each takes the whole chain, and the Budget that came of it.
CHAIN_CHECKS = (impedance_notices, reading_notices)
