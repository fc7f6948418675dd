"""The table of models against engines in docs/guide/gpu.md. Nothing is compiled."""

import re

import numpy as np
import pytest
from brian2 import ms
from support import REPOSITORY
from support.gpu_cases import MODELS, environment, quick_collection  # noqa: F401
from support.rewired import Rewired

from respike.engines import Engine, Stream, builds
from respike.engines.gpu.statements import side_of
from respike.engines.simulation import Batch
from respike.errors import InputError, ProjectWritten


def documented():
    lines = re.findall(r"^\| Model \|.*?\n\n", (REPOSITORY / "docs/guide/gpu.md").read_text(), re.M | re.S)[
        0
    ].splitlines()
    header, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines if line.startswith("|"))
    table = {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}
    return {(model, engine): cell for model, cells in table.items() for engine, cell in cells.items()}


TABLE = documented()


def streams_of(structure):
    return {part.name: np.zeros((1, part.columns), part.dtype) for part in structure if isinstance(part, Stream)}


def translate(engine, wiring, *structure):
    """Go as far as an engine goes before it needs a compiler or another environment."""
    if engine in ("genn", "cuda"):
        Rewired(engine).build(wiring, *structure).rewired({})
    elif engine == "jax":
        Engine("jax").build(wiring, *structure).export(1e-3, Batch((), (), ()), {}, streams_of(structure), "cpu")
    else:  # through another function, so that no other test finds this uncompiled build
        Engine(engine).build(lambda *parts: wiring(*parts), *structure)


def test_the_table_has_every_model_and_engine():
    assert set(TABLE) == {
        (model, engine) for model in MODELS for engine in ("brian2", "crossbar", "jax", "genn", "cuda")
    }


@pytest.mark.parametrize(("model", "engine"), TABLE)
def test_an_engine_takes_a_model_or_refuses_it_as_the_table_says(model, engine, monkeypatch):
    monkeypatch.setattr(builds, "compiled", lambda project: project)
    if TABLE[model, engine] == "yes":
        translate(engine, *MODELS[model]())
    else:
        with pytest.raises(InputError, match=re.escape(TABLE[model, engine].removeprefix("no: "))):
            translate(engine, *MODELS[model]())


@pytest.mark.parametrize(
    ("model", "engine"), [key for key in TABLE if key[1] in ("genn", "cuda") and TABLE[key] == "yes"]
)
def test_a_gpu_engine_generates_code_for_each_model_that_it_takes(model, engine, tmp_path, monkeypatch):
    environment(engine)
    monkeypatch.chdir(tmp_path)
    wiring, *structure = MODELS[model]()
    with pytest.raises(ProjectWritten) as written:
        Engine(engine, generate_only=True).build(wiring, *structure).run(1 * ms, streams=streams_of(structure))
    folder = written.value.folder
    code = "".join(map(type(folder).read_text, folder.glob("*_model.cpp" if engine == "genn" else "code_objects/*.cu")))
    plan = Rewired(engine).build(wiring, *structure).rewired({}).plan
    written_variables = {side_of(line.target)[0] for operation in plan.operations for line in operation.code}
    own = {name for name in written_variables if name and not name.startswith("aux_")}
    assert own and all(re.search(rf"\$\({name}\) [+*]?=" if engine == "genn" else rf"_{name}\[", code) for name in own)
