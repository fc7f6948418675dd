import numpy as np
import pytest
from jax import lax
from scipy.signal import lfilter

from respike.errors import InputError
from respike.experiments.mesquida2018.networks.own_layers import Stack, described
from respike.experiments.mesquida2018.own_network import convert

RNG = np.random.default_rng(0)
IMAGES = RNG.normal(size=(30, 8, 7, 2)).astype(np.float32)
KERNELS, OFFSETS, MATRIX = (RNG.normal(size=shape).astype(np.float32) for shape in [(3, 3, 2, 4), (4,), (16, 3)])
DENSE = {"kind": "dense", "weights": np.ones((3, 2))}


def cnn(kernels, matrix):
    convolution = {"kind": "convolution", "weights": kernels, "biases": OFFSETS, "stride": 2, "padding": "same"}
    return [
        convolution,
        {"kind": "max_pooling", "size": (2, 2)},
        "relu",
        "flatten",
        {"kind": "dense", "weights": matrix},
    ]


def in_jax():
    maps = lax.conv_general_dilated(IMAGES, KERNELS, (2, 2), "SAME", dimension_numbers=("NHWC", "HWIO", "NHWC"))
    return np.maximum(np.reshape(maps + OFFSETS, (30, 2, 2, 2, 2, 4)).max(axis=(2, 4)), 0).reshape(30, -1) @ MATRIX


def test_a_cnn_of_floats_gives_the_outputs_of_jax_and_fewer_spikes_without_nulls():
    expected = in_jax()
    labels = np.where(np.arange(30) < 24, expected.argmax(axis=1), expected.argmin(axis=1))
    result, skipping = (convert(cnn(KERNELS, MATRIX), IMAGES, labels, skip_nulls=skip) for skip in (False, True))
    np.testing.assert_allclose(result.outputs, expected, atol=0.02 * np.abs(expected).max())
    assert (result.accuracy, result.float_accuracy, result.mismatches) == (0.8, 0.8, 0)
    assert (result.spikes, result.events) == tuple(
        map(len, (result.circuit.netlist().neurons, result.circuit.netlist().synapses))
    )
    assert "accuracy 80.00% with spikes" in str(result)
    np.testing.assert_array_equal(skipping.outputs, result.outputs)
    assert skipping.spikes < result.spikes


def test_the_layout_of_pytorch_gives_the_same_outputs():
    matrix = MATRIX.reshape(2, 2, 4, 3).transpose(3, 2, 0, 1).reshape(3, 16)
    result = convert(cnn(KERNELS.transpose(3, 2, 0, 1), matrix), IMAGES.transpose(0, 3, 1, 2), layout="pytorch")
    np.testing.assert_array_equal(result.outputs, convert(cnn(KERNELS, MATRIX), IMAGES).outputs)


def test_whole_numbers_stay_exact_and_a_pooling_needs_no_layer_before_it():
    images = RNG.integers(-9, 10, (5, 2, 4, 4))
    result = convert(["max_pooling", {"kind": "max_pooling", "size": 1}, "relu"], images, layout="pytorch")
    expected = images.reshape(5, 2, 2, 2, 2, 2).max(axis=(3, 5)).clip(0)
    np.testing.assert_array_equal(result.outputs, expected.reshape(5, -1))


def test_a_recurrent_network_starts_each_sequence_afresh_and_answers_at_its_end():
    weights, recurrent, out = RNG.normal(size=(3, 5)), RNG.normal(0, 0.4, (5, 5)), RNG.normal(size=(5, 2))
    sequences, expected = [RNG.normal(size=(steps, 3)) for steps in (6, 1, 4, 9)], []
    for sequence in sequences:
        held = np.zeros(5)
        for step in sequence:
            held = np.maximum(step @ weights + held @ recurrent + 0.3, 0)
        expected.append(held @ out)
    layer = {"kind": "recurrent", "weights": weights, "recurrent_weights": recurrent, "biases": np.full(5, 0.3)}
    result = convert([layer, {"kind": "dense", "weights": out}], sequences)
    np.testing.assert_allclose(result.outputs, expected, atol=0.03 * np.abs(expected).max())
    assert result.mismatches == 0


def test_values_beyond_the_calibration_saturate():
    result = convert([{"kind": "dense", "weights": [[0.5]]}, "relu"], [[0.75], [9.0]], calibration=[[1.5]])
    np.testing.assert_allclose(result.outputs, [[0.375], [0.75]], rtol=0.01)


def test_the_usual_mnist_networks_are_within_the_limits_and_a_far_larger_one_is_not():
    def stack(*layers):
        built = Stack((28, 28, 1), channels_first=False)
        for entry in described(layers):
            built.add(entry)
        return built

    def kernels(*shape):
        return {"kind": "convolution", "weights": np.ones(shape), "padding": "same"}

    assert stack(kernels(3, 3, 1, 32), "max_pooling", kernels(3, 3, 32, 64), "max_pooling").shape == (7, 7, 64)
    assert stack(kernels(3, 3, 1, 32), kernels(3, 3, 32, 64), "max_pooling").shape == (14, 14, 64)
    with pytest.raises(InputError, match="116,508,672 synapses, above the limit"):
        stack(kernels(3, 3, 1, 64), kernels(3, 3, 64, 128))


def test_a_causal_convolution_equals_a_digital_filter():
    signals, taps = RNG.integers(-9, 10, (4, 12)), np.array([1, -2, 3])
    layer = {"kind": "convolution", "weights": taps[::-1, None, None], "padding": "causal"}
    np.testing.assert_array_equal(convert([layer], signals).outputs, lfilter(taps, 1.0, signals))


@pytest.mark.parametrize(
    ("layers", "options", "message"),
    [
        ([DENSE, {"kind": "lstm", "name": "memory"}], {}, r"layer 2 \(memory\) is 'lstm', and cannot be converted"),
        ([DENSE, "softmax"], {}, "layer 2 is 'softmax'"),
        ([object()], {}, "layer 1 is object"),
        ([{"weights": 1}], {}, "layer 1 has no kind"),
        ([DENSE | {"activation": "tanh"}], {}, "layer 1 has 'activation'"),
        ([{"kind": "dense"}], {}, "layer 1 needs weights"),
        ([DENSE, DENSE], {}, "layer 2 needs weights of 2 x units, not 3 x 2"),
        ([DENSE | {"biases": [1]}], {}, "needs biases of 2, not 1"),
        ([DENSE | {"weights": np.full((3, 2), np.nan)}], {}, "weights of layer 1 must be an array of finite"),
        ([DENSE | {"biases": [-1e15, 1]}, "relu"], {}, "layer 1 does not fit"),
        ([DENSE | {"weights": np.ones((3, 300_000))}], {}, "above the limit"),
        ([DENSE, "max_pooling"], {}, "layer 2 takes images"),
        ([{"kind": "max_pooling", "size": 9}], {"inputs": IMAGES}, "layer 1 has a size of 9 x 9 for images of 8 x 7"),
        ([{"kind": "convolution", "weights": KERNELS, "padding": "full"}], {"inputs": IMAGES}, "padding of layer 1"),
        ([{"kind": "convolution", "weights": KERNELS}], {"inputs": IMAGES[:, :2]}, "kernels of 3 x 3 for images of 2"),
        ([DENSE | {"kind": "recurrent", "recurrent_weights": np.eye(2)}], {}, "sequences x steps x features"),
        ([{"kind": "batch_normalisation", "mean": [0] * 3, "variance": [1] * 3}], {}, "needs epsilon"),
        ([{"kind": "average_pooling", "padding": "same"}], {"inputs": IMAGES}, "padding out of the mean"),
        ([{"kind": "convolution", "weights": KERNELS, "groups": 3}], {"inputs": IMAGES}, "groups of layer 1"),
        ([{"kind": "convolution", "weights": KERNELS[0]}], {"inputs": IMAGES}, "takes 1-D signals"),
        (DENSE, {}, "a list"),
        ([DENSE], {"inputs": [1, 2, 3]}, "a row for each sample"),
        ([DENSE], {"labels": [2]}, "class numbers from 0 to 1"),
        ([DENSE], {"calibration": [[1, 2]]}, "shape"),
        ([DENSE], {"weight_bits": 1}, "weight_bits"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(layers, options, message):
    with pytest.raises(InputError, match=message):
        convert(layers, **{"inputs": [[1, 2, 3]]} | options)
