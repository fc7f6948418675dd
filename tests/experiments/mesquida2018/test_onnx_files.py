"""Networks that PyTorch has exported, or that are listed in its layout, against PyTorch's own answers."""

import importlib.util
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import require

from respike.errors import InputError
from respike.experiments.mesquida2018.networks import onnx_files
from respike.experiments.mesquida2018.own_network import convert
from respike.models.mesquida2018.layers import outputs

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning", "ignore::UserWarning")


@pytest.fixture(scope="module", autouse=True)
def torch():
    require(all(map(importlib.util.find_spec, ("torch", "onnx"))), "needs PyTorch and the extra [onnx]")
    module = importlib.import_module("torch")
    with module.no_grad():
        yield module


def network(torch, text):
    """A chain of PyTorch's modules and of functions, with normalisations that have seen data."""

    class Function(torch.nn.Module):
        def __init__(self, function):
            super().__init__()
            self.forward = function

    torch.manual_seed(0)
    parts = eval(f"[{text}]", vars(torch.nn) | {"torch": torch, "F": torch.nn.functional})
    model = torch.nn.Sequential(*(part if isinstance(part, torch.nn.Module) else Function(part) for part in parts))
    for part in model:
        if hasattr(part, "running_mean"):
            part.running_mean.normal_(0, 0.3), part.running_var.uniform_(0.1, 2)
            part.weight.normal_(), part.bias.normal_(0, 0.3)
    return model.eval()


def exported(torch, folder, text, shape, **options):
    """The file, some samples, and PyTorch's outputs for them."""
    model, path = network(torch, text), folder / "my net.onnx"
    x = torch.randn(20, *shape)
    torch.onnx.export(model, (x[:2],), path, **{"dynamo": False} | options)
    return path, x.numpy(), model(x).flatten(1).numpy()


NETWORKS = {
    "normalised before the ReLU": (
        "Conv2d(2, 4, 3, padding=1), BatchNorm2d(4), ReLU(), AvgPool2d(2), Dropout(), Flatten(), Linear(48, 6),"
        "BatchNorm1d(6), ReLU(), Linear(6, 3)",
        (2, 8, 7),
    ),
    "normalised after the ReLU": (
        "Conv2d(1, 3, (3, 2), (2, 1)), ReLU(), BatchNorm2d(3), MaxPool2d(2), Flatten(), BatchNorm1d(18), Linear(18, 5),"
        "ReLU(), BatchNorm1d(5), Linear(5, 3, bias=False)",
        (1, 9, 7),
    ),
    "1-D": (
        "BatchNorm1d(3), Conv1d(3, 4, 5, padding='same'), ReLU(), MaxPool1d(2), Conv1d(4, 4, 3, dilation=2), ReLU(),"
        "AvgPool1d(3, 2, 1), lambda x: x.view(x.size(0), -1), Linear(16, 3)",
        (3, 24),
    ),
    "groups and a global mean": (
        "Conv2d(4, 4, 3, groups=4), ReLU(), MaxPool2d(3, 2, 1, ceil_mode=True), Conv2d(4, 6, 2, groups=2), ReLU(),"
        "AdaptiveAvgPool2d(1), Flatten(), Linear(6, 3)",
        (4, 8, 9),
    ),
    "channels last, and scaled": (
        "lambda x: (x / 2 - torch.tensor([0.1, 0.5])).permute(0, 3, 1, 2), lambda x: F.pad(x, (1, 0, 2, 0)),"
        "Conv2d(2, 3, 3), lambda x: x.clamp(min=0).permute(0, 2, 3, 1), Flatten(), Linear(60, 3)",
        (5, 5, 2),
    ),
    "rows viewed as images, and maps as outputs": (
        "lambda x: x.view(-1, 1, 6, 5), Conv2d(1, 2, 2), MaxPool2d(2, ceil_mode=True), lambda x: 1 - x.transpose(1, 3)",
        (30,),
    ),
    "a signal pooled as an image": (
        "Conv1d(2, 3, 3), lambda x: F.max_pool2d(x.unsqueeze(3), (2, 1)).squeeze(3), lambda x: x.mean(2), Linear(3, 2)",
        (2, 10),
    ),
}


def in_floats(path, x):
    file = onnx_files.read(path, x)
    return outputs(file.layers, *file.arranged(x, "inputs"))[:, file.order]


@pytest.mark.parametrize("name", NETWORKS)
def test_a_file_gives_the_outputs_of_pytorch_exactly_in_floats_and_closely_in_spikes(torch, tmp_path, name):
    for options in ({"opset_version": 11, "do_constant_folding": False}, {"opset_version": 18}):
        path, x, expected = exported(torch, tmp_path, *NETWORKS[name], **options)
        np.testing.assert_allclose(in_floats(path, x), expected, atol=1e-5)
    result = convert(str(path), x, expected.argmax(axis=1))
    np.testing.assert_allclose(result.outputs, expected, atol=0.04 * np.abs(expected).max())
    assert (result.float_accuracy, result.mismatches) == (1, 0)


def test_the_newer_exporter_keeps_weights_in_a_second_file_and_the_batch_open(torch, tmp_path):
    require(importlib.util.find_spec("onnxscript"), "needs onnxscript, for PyTorch's exporter")
    text = "Conv2d(1, 40, 3), BatchNorm2d(40), ReLU(), AvgPool2d(2), AdaptiveAvgPool2d(1), Flatten(), Linear(40, 9)"
    options = {"dynamo": True, "dynamic_shapes": [{0: "batch"}], "verbose": False}
    path, x, expected = exported(torch, tmp_path, text, (1, 8, 8), **options)
    np.testing.assert_allclose(in_floats(path, x[:, 0]), expected, atol=1e-5)
    path.with_suffix(".onnx.data").unlink()
    with pytest.raises(InputError, match=r"cannot be read .*my net\.onnx\.data"):
        convert(path, x)


@pytest.mark.parametrize("layout", ["pytorch", "keras"])
def test_listed_1d_layers_give_the_outputs_of_pytorch(torch, layout):
    model = network(
        torch, "Conv1d(3, 4, 3, 2), ReLU(), BatchNorm1d(4), MaxPool1d(2), AvgPool1d(2), Flatten(), Linear(12, 2)"
    )
    x, kernels, norm, matrix = torch.randn(20, 3, 25), model[0].weight, model[2], model[6].weight
    expected = model(x).numpy()
    if layout == "keras":
        x, kernels, matrix = x.mT, kernels.permute(2, 1, 0), matrix.view(2, 4, 3).permute(2, 1, 0).reshape(12, 2)
    statistics = {"mean": norm.running_mean, "variance": norm.running_var, "epsilon": norm.eps}
    layers = [
        {"kind": "convolution", "weights": kernels, "biases": model[0].bias, "stride": 2},
        "relu",
        {"kind": "batch_normalisation", "weights": norm.weight, "biases": norm.bias, **statistics},
        *("max_pooling", "average_pooling"),
        {"kind": "dense", "weights": matrix, "biases": model[6].bias},
    ]
    np.testing.assert_allclose(convert(layers, x, layout=layout).outputs, expected, atol=0.03 * np.abs(expected).max())


def test_the_normalisation_of_a_dead_unit_costs_the_others_no_precision(torch, tmp_path):
    model, x = network(torch, "Linear(5, 8), ReLU(), BatchNorm1d(8), Linear(8, 3)"), torch.randn(50, 5)
    model[0].bias[0], model[2].running_mean[0], model[2].running_var[0] = -9, 0, 0
    torch.onnx.export(model, (x,), tmp_path / "net.onnx", dynamo=False)
    expected = model(x).numpy()
    np.testing.assert_allclose(convert(tmp_path / "net.onnx", x).outputs, expected, atol=0.05 * np.abs(expected).max())


def test_a_final_softmax_is_left_out_and_the_user_is_told(torch, tmp_path, capsys):
    path, x, expected = exported(torch, tmp_path, "Linear(4, 3), LogSoftmax(1)", (4,))
    logits = in_floats(path, x)
    np.testing.assert_allclose(logits - logits[:, :1], expected - expected[:, :1], atol=1e-5)
    assert "ends in LogSoftmax" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "shape", "message"),
    [
        ("Linear(4, 3), Tanh()", (4,), r"node 2 \(Tanh '/1/Tanh'\) cannot be converted"),
        ("Linear(4, 3), ReLU6()", (4,), "other bounds than a ReLU"),
        ("Linear(4, 3), Sigmoid(), Linear(3, 2)", (4,), "Sigmoid can only be the last layer"),
        ("Linear(4, 4), lambda x: x + x.relu()", (4,), "skip connection"),
        ("Linear(4, 3)", (2, 4), "flatten them first"),
        ("Linear(4, 16), lambda x: x.view(-1, 1, 4, 4), Conv2d(1, 1, 2)", (4,), "in another shape or order"),
        ("Conv2d(2, 2, 1), lambda x: x.transpose(2, 3), Conv2d(2, 1, 2)", (2, 3, 3), "in another shape or order"),
        ("lambda x: x.view(-1, 2), Linear(2, 2), lambda x: x.view(-1, 4)", (4,), "samples along the first axis"),
        ("AvgPool2d(3, 1, 1, count_include_pad=False)", (1, 4, 4), "leaves its padding out"),
        ("Conv2d(1, 1, 3, padding=1, padding_mode='reflect')", (1, 4, 4), "zeros around"),
        ("Flatten()", (1, 4, 4), "no layer that computes"),
    ],
)
def test_what_a_circuit_cannot_compute_is_refused_by_its_node(torch, tmp_path, text, shape, message):
    path, x, _ = exported(torch, tmp_path, text, shape)
    with pytest.raises(InputError, match=message):
        convert(path, x)


def test_wrong_files_and_samples_are_named(torch, tmp_path, monkeypatch):
    path, x, _ = exported(torch, tmp_path, "Conv2d(2, 1, 2)", (2, 3, 4))
    (tmp_path / "empty.onnx").touch()
    for file, samples, message in [
        (path, x.transpose(0, 2, 3, 1), "takes samples x 2 x 3 x 4, but the inputs are 20 x 3 x 4 x 2"),
        (tmp_path / "model.pt", x, r"torch\.onnx\.export"),
        (tmp_path / "none.onnx", x, "is no file"),
        (tmp_path / "empty.onnx", x, "no whole ONNX network"),
    ]:
        with pytest.raises(InputError, match=message):
            convert(file, samples)
    monkeypatch.setitem(sys.modules, "onnx", None)
    with pytest.raises(InputError, match="pip install onnx"):
        convert(path, x)


def test_a_cut_file_is_refused(torch, tmp_path):
    path, x, _ = exported(torch, tmp_path, *NETWORKS["1-D"])
    whole = path.read_bytes()

    @given(st.integers(0, len(whole) - 1))
    def refused(length):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"my net\.onnx"):
            onnx_files.read(path, x)

    refused()
