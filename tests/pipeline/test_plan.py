"""Planning: a user's folder, the requests to a cluster, and what is kept between commands."""

import shutil
import sys

import pytest
from support.installed import EXAMPLE

from respike.configuration import composition
from respike.configuration.composer import Composer
from respike.data.images import Images
from respike.errors import InputError
from respike.pipeline.plan import Plan
from respike.system.fingerprint import _parse, fingerprint

ITEM = "title: Mine, experiment: mesquida2018_codes"
CLAIM = "[{id: a, statement: A., place: here, value: bits, expected: 1}]"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A function that fills a config folder."""
    monkeypatch.setattr(sys, "path", list(sys.path))

    def fill(files):
        for name, text in files.items():
            (tmp_path / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "mine" / name).write_text(text)
        return str(tmp_path / "mine")

    return fill


def paper(items):
    return f"title: T\ncitation: C\nitems: {{{items}}}"


def test_a_folder_adds_an_item_to_one_of_our_papers_and_leaves_the_others(folder):
    files = {"paper/lewden2019/mine.yaml": f"beyond_me: {{{ITEM}}}", "claims/lewden2019.yaml": f"beyond_me: {CLAIM}"}
    items = Plan(config_dir=folder(files | {"paper/._litter.yaml": "\0"})).items
    assert [claim.id for claim in items.pop("lewden2019/beyond_me").claims] == ["a"]
    assert items == Plan().items


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"paper/lewden2019.yaml": paper("")}, "respike has a paper of that name"),
        ({"paper/lewden2019/mine.yaml": f"fig1: {{{ITEM}}}"}, "mine.yaml: .* has fig1 already"),
        ({"claims/lewden2019.yaml": f"fig1: {CLAIM}"}, "has fig1 already"),
        ({"claims/mine.yaml": f"fig1: {CLAIM}"}, "no paper/mine.yaml"),
        ({"paper/mine.yaml": paper(""), "claims/mine.yaml": f"fig1: {CLAIM}"}, "lacks: fig1"),
        ({"paper/report.yaml": paper("")}, "rename it"),
        ({"paper/my [new] study.yaml": paper("")}, "rename it"),
        ({"paper/mine.yaml": paper(f"fig2.1: {{{ITEM}}}")}, "as in fig2_1"),
        ({"paper/mine.yaml": paper(f"fig1: {{{ITEM}, needs: {{minutes: 0}}}}")}, "needs.minutes must be above 0"),
    ],
)
def test_a_folder_that_cannot_be_taken_is_refused_with_the_cause(folder, files, words):
    with pytest.raises(InputError, match=words):
        Plan(config_dir=folder(files))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_folders_configs_read_however_they_were_saved(tmp_path, encoding):
    text = "---\r\n# @package _global_\r\nprotocol: mine\r\nwidth:\N{NO-BREAK SPACE}5µs\r\n"
    (tmp_path / "experiment").mkdir()
    (tmp_path / "experiment/mine.yaml").write_bytes(text.encode(encoding))
    assert composition.resolve({"experiment": "mine"}, tmp_path)["width"] == "5µs"


@pytest.mark.parametrize("text", ["protocol: a", "defaults: [{override /engine: numpy}]"])
def test_an_experiment_without_its_first_line_is_told_so(folder, text):
    plan = Plan(config_dir=folder({"experiment/a.yaml": text, "paper/b.yaml": paper("c: {title: T, experiment: a}")}))
    with pytest.raises(InputError, match=r"experiment=a.* needs .* @package _global_"):
        plan.runs("b/c")


def test_a_file_that_one_of_ours_hides_is_pointed_out(folder, monkeypatch):
    monkeypatch.setattr(composition, "notice", (said := []).append)
    Plan(config_dir=folder({"model/querlioz2013.yaml": "outputs: 3", "model/other.yaml": "outputs: 3"}))
    assert len(said) == 1 and "querlioz2013.yaml is not used" in said[0]


def test_an_override_reaches_a_users_experiment_and_makes_a_variation():
    plan = Plan.from_snakemake({"hydra": "model.V_spike=0.1V", "config_dir": str(EXAMPLE)})
    assert [float(run.settings.model.V_spike) for _, run in plan.runs("my_study/fig1")] == [0.1, 0.1]
    assert plan.folder.name.startswith("quick-")


def test_a_fingerprint_follows_the_modules_beside_a_users_protocol(folder):
    def after_writing(text):
        files = {"experiment/a.yaml": "", "flat_protocol.py": "import numpy, flat_model", "flat_model.py": text}
        Plan(config_dir=folder(files))
        fingerprint.cache_clear()
        _parse.cache_clear()
        return fingerprint("flat_protocol")

    assert after_writing("tau = 1") == after_writing("tau = 1  # s") != after_writing("tau = 2")


@pytest.mark.parametrize(
    ("needs", "preset", "sizes", "minutes", "megabytes", "gpu"),
    [
        ("{}", "paper", [32, 8], 10 + 4 * 10, 1000 + 8 * 2000, False),
        ("{minutes: {paper: 600}, gigabytes: 5}", "paper", 40 * [1], 610, 6000, False),
        ("{minutes: {paper: 600}, gpu: {paper: true}}", "quick", [32, 8], 50, 17000, False),
        ("{gpu: {paper: true}}", "paper", 40 * [1], 20, 3000, True),
    ],
)
def test_a_jobs_requests_follow_its_item_and_double_with_each_attempt(
    folder, needs, preset, sizes, minutes, megabytes, gpu
):
    series = f"[{{sweep: {{n: {list(range(2, 42))}}}, fix: {{slots: $n}}}}]"
    files = {"paper/mine.yaml": paper(f"fig1: {{{ITEM}, series: {series}, needs: {needs}}}")}
    plan = Plan(preset, config_dir=folder(files))
    first, *_ = batches = plan.batches("mine/fig1")
    assert [len(batch.runs) for batch in batches] == sizes
    assert [run for batch in batches for run in batch.runs.values()] == plan.runs("mine/fig1")
    cores = min(first.cores, 8)
    assert (first.minutes(cores, 1), first.megabytes(cores, 1), first.gpu) == (minutes, megabytes, gpu)
    assert (first.minutes(cores, 3), first.megabytes(cores, 3)) == (4 * minutes, 4 * megabytes)


def test_a_second_plan_composes_nothing_and_searches_its_data_once(tmp_path, monkeypatch):
    def ids():
        return [run.id for _, run in Plan("paper", "data=generated-digits").runs("querlioz2013/fig7")]

    first, searches, locate = ids(), [], Images.locate
    monkeypatch.setattr(composition, "_composed", None)
    monkeypatch.setattr(Images, "locate", lambda *arguments: searches.append(1) or locate(*arguments))
    assert ids() == first and len(set(first)) > 40 and len(searches) == 1


def test_a_kept_config_follows_everything_that_it_came_from(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(composition, "CONF", conf := shutil.copytree(composition.CONF, tmp_path / "conf"))
    codes = {"experiment": "mesquida2018_codes"}

    def resolved(overrides, config_dir=None):
        composition._compose.cache_clear()
        return Composer(config_dir).resolve(overrides)

    whole = resolved(codes)
    (kept,) = tmp_path.glob("cache/configs/*/*.json")
    kept.write_text(kept.read_text()[:-5])
    assert resolved(codes) == whole == composition.resolve(codes)

    kept.write_text('{"stale": true}')
    assert resolved(codes) == {"stale": True}
    (conf / "preset/quick.yaml").write_text("# edited")
    assert resolved(codes) == whole

    for value in (3, 4):
        monkeypatch.setenv("BITS", str(value))
        assert resolved(codes | {"bits": "${oc.env:BITS}"})["bits"] == str(value)
        (file := tmp_path / "device.yaml").write_text(f"alpha_p: {value}")
        assert resolved(codes | {"memristor": str(file)})["memristor"]["alpha_p"] == value
        mine = folder({"model/mine.yaml": f"size: {value}"})
        assert resolved(codes | {"model": "mine"}, tmp_path / mine)["model"] == {"size": value}


def test_the_preset_laptop_takes_the_papers_values_where_it_has_none():
    choices = {"laptop": 1, "paper": 2, "default": 3}, {"paper": 2, "default": 3}, {"smoke": 0, "default": 3}
    assert [composition.for_preset(choice, "laptop") for choice in choices] == [1, 2, 3]
