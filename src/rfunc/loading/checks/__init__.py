"""What can be evaluated but is doubtful: one file for each kind of warning."""

from rfunc.loading.checks.correlated_readings import reading_notices
from rfunc.loading.checks.data_files import file_notices
from rfunc.loading.checks.plausibility import model_notices, percent_notices

# Each takes one budget of the chain.
FILE_CHECKS = (file_notices, model_notices, percent_notices)
# Each takes the whole chain, and the Budget that came of it.
CHAIN_CHECKS = (reading_notices,)
