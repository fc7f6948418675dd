"""What an edit reruns in an installed copy. Apart from the smoke run, so that another worker can take it."""

import json
import shutil

import pytest
from support.installed import EXAMPLE, build_wheel, install, modified

from respike.store import StoredRun
from respike.tables import read_table


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("source"))


def test_an_edited_equation_changes_the_result_on_both_engines_and_reruns_only_what_it_affects(wheel, tmp_path):
    command, results = install(wheel, tmp_path), tmp_path / "my study/results"
    equations = tmp_path / "site/respike/models/querlioz2013/equations.py"

    def largest_steps():
        command("reproduce", "querlioz2013/fig4", "querlioz2013/fig9", "preset=smoke")
        steps = []
        for engine in ("numpy", "crossbar"):
            result = json.loads(command("run", "experiment=querlioz2013_pairing", f"engine={engine}").stdout)
            steps.append(StoredRun(result["provenance"]["id"], results=results).arrays["change"].max())
        return steps

    first, before = largest_steps(), modified(results / "smoke")
    equations.write_text(equations.read_text() + "# Only a comment.\n")
    command("reproduce", "querlioz2013/fig4", "preset=smoke")
    assert modified(results / "smoke") == before

    equations.write_text(
        equations.read_text().replace("int(active) * {potentiation}", "int(active) * 2 * {potentiation}")
    )
    assert largest_steps() == pytest.approx([2 * step for step in first], rel=1e-3)
    changed = {path.name for path, time in modified(results / "smoke").items() if before[path] != time}
    assert "fig4.png" in changed and all(name.startswith("fig4.") for name in changed)


def test_a_users_folder_gives_its_figure_and_claims_and_follows_an_edit(wheel, tmp_path):
    command = install(wheel, tmp_path)
    folder = shutil.copytree(EXAMPLE, tmp_path / "my study/my folder")
    item = tmp_path / "my study/results/smoke/my_study/fig1"

    def reproduce():
        command("reproduce", "--config-dir", "my folder", "my_study", "preset=smoke")
        claims = json.loads(item.with_suffix(".json").read_text())["claims"]
        return read_table(item.with_suffix(".csv")).query("step == '0pA'"), [claim["verdict"] for claim in claims]

    rates, verdicts = reproduce()
    assert verdicts == 3 * ["reproduced"] and item.with_suffix(".png").stat().st_size
    assert rates.query("rate_Hz > 0")["current_pA"].min() == 25

    equations = folder / "my_study/neuron.py"
    equations.write_text(equations.read_text().replace("I_in - g_leak", "I_in - 2 * g_leak"))
    rates, verdicts = reproduce()
    assert verdicts[1] == "differs" and rates.query("rate_Hz > 0")["current_pA"].min() == 45
