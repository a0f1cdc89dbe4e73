"""An input of the device that all items would get from one file."""

import pytest

ATTENTION, FINE = {"A": "attention yes", "B": "attention yes"}, {"A": "ok yes", "B": "ok yes"}
EARLIER = """
    files: {vna: first.s1p}
    inputs: {Gamma_D: {value: vna.S11, u: 0.001}}
    equations: {G: Gamma_D}
    functions: {seen(m): m + Gamma_D}
"""


@pytest.fixture
def budget(inbox):
    """Write a procedure in which only `runs` is the item's own."""

    def write(equations, inputs):
        inbox.files = ["--file", "runs=inbox/{}.csv"]
        inbox.write("earlier.yaml", EARLIER)
        used = {"cert": "cert.csv", "runs": "first.csv", "dut": "first.s1p", "earlier": "earlier.yaml"}
        files = ", ".join(
            f"{x}: {path}" for x, path in used.items() if f"{x}." in f"{equations} {inputs} runs."
        )
        text = f"files: {{{files}}}\nequations: {{{equations}}}\noutputs: y\nsettings: {{methods: lpu1}}\n"
        inbox.write("procedure.yaml", text + f"inputs: {{p: {{value: runs.P, u: 0.01}}, {inputs}}}")

    return write


@pytest.mark.parametrize(
    ("equations", "inputs", "file"),
    [
        ("y: p + re(Γ_D)", "Γ_D: dut.S11", "first.s1p"),
        ("y: p + re(Gamma_D_raw)", "Gamma_D_raw: {value: dut.S11, u: 0.1}", "first.s1p"),
        ("y: p / P_MD", "P_MD: cert.K", "cert.csv"),
        ("y: p + P_D", "P_D: runs.P * cert.K", "cert.csv"),
        ("y: p + re(Gamma_D)", "Gamma_D: {from: earlier.G}", "earlier.yaml"),
        ("y: p + re(Gamma_D)", "Gamma_D: {value: dut.S11, through: earlier.seen}", "first.s1p"),
        ("y: p + re(Gamma_D), Gamma_D: earlier.seen(m)", "m: dut.S11", "first.s1p"),
        ("y: p + re(Gamma_D), Gamma_D: dut.S11", "", "first.s1p"),
        ("y: p + re(Gamma_D), Gamma_D: half*2, half: m/2", "m: dut.S11", "first.s1p"),
    ],
)
def test_it_needs_attention(inbox, budget, equations, inputs, file):
    budget(equations, inputs)
    assert inbox.run(exit=1) == ATTENTION
    assert f"every item gets it from {file}" in inbox.messages["B"]
    assert inbox.messages["B"].count("[shared_device_file]") == 1


@pytest.mark.parametrize(
    ("equations", "inputs"),
    [
        ("y: p + re(Gamma_S)", "Gamma_S: {from: earlier.G}"),
        ("y: p + re(Gamma_D)", "Gamma_D: {value: runs.P + 0j, through: earlier.seen}"),
        ("y: p + T_D", "T_D: {value: 23, u: cert.K}"),
        ("y: K_D, K_D: p * K_S", "K_S: cert.K"),
        ("y: p * M_D, M_D: 1 + T_D * g", "T_D: 0.1, g: cert.K"),
        ("y: (p - E_D)/E_R", "E_D: cert.K/10, E_R: cert.K"),
    ],
)
def test_what_is_rightly_shared_does_not(inbox, budget, equations, inputs):
    budget(equations, inputs)
    assert inbox.run() == FINE


def test_a_path_in_the_table_of_items_is_an_item_s_own_until_another_row_has_it(inbox):
    inbox.files = [*inbox.files[:2], "--items", "items.csv"]
    inbox.write("items.csv", "item,files.dut\nA,inbox/A_1.s1p\nB,inbox/B_1.s1p")
    assert inbox.run() == FINE
    inbox.edit("items.csv", "B_1", "A_1")
    assert inbox.run(exit=1) == ATTENTION


def test_the_reports_say_so_and_the_certificate_is_a_draft_until_it_is_accepted(inbox):
    inbox.files = inbox.files[:2]
    options = ("-o", "out/{}.txt", "--certificate", "out/{}.csv")
    assert inbox.run(*options, exit=1) == ATTENTION
    assert "DRAFT" in inbox.messages["A"]
    assert b"shared_device_file" in inbox.contents()["out/A.txt"]
    assert inbox.rows("out/A.csv")[0]["status"] == "draft"
    for accepted in ("one pad for all", "{Gamma_D: one pad for all}", "{dut: one pad for all}"):
        assert inbox.run(*options, "--set", f"accept.shared_device_file={accepted}") == FINE
        assert b"one pad for all" in b" ".join(inbox.contents()["out/A.txt"].split())
        assert inbox.rows("out/A.csv")[0]["status"] == "final"
