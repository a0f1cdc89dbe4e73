"""The result tables and their columns. These are a contract: a column may only be added at the end."""

# Every table starts with `frequency_hz`. Only formats that can hold a matrix have that column.
EVALUATION = {
    "summary": "output method estimate u dof k U p low high s_left s_right trials seed not_finite",
    "contributions": "output method input estimate u dist dof sensitivity contribution share"
    " estimate_re estimate_im matrix description unit type stated_value divisor",
    "validation": "output method digits delta d_low d_high shift verdict difference cause",
    "regions": "output method shape p k dof re im u_re u_im r a b angle_deg",
    "correlations": "method a b r",
    "conformity": "output method lower upper p_conform verdict",
}
COVERAGE = {"coverage": "output method experiments coverage u_coverage mean_u p verdict"}
