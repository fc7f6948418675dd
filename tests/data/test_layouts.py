import itertools
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from respike.data import formats, layouts, summaries, vocabulary
from respike.errors import InputError


def tree(*patterns):
    """File names from patterns such as `train|test / a|b / 1|2.png`."""
    levels = (itertools.product(*(part.strip().split("|") for part in pattern.split("/"))) for pattern in patterns)
    return sorted("/".join(parts) + ".png" for parts in itertools.chain(*levels))


def read(*patterns, classes_from=None):
    """The number of training and of test files of each class, and the remarks."""
    with summaries.collected_remarks() as remarks:
        samples = layouts.by_class(Path("set"), tree(*patterns), 0.25, classes_from)
    train, test = (Counter(label for _, label in split) for split in (samples.train, samples.test))
    return {name: (train[name], test[name]) for name in samples.classes}, " ".join(remarks)


@pytest.mark.parametrize(
    ("train", "test"),
    [
        ("pips_train", "pips_test"),
        ("ibmGestureTrain", "ibmGestureTest"),
        ("Training Set", "Testing Set"),
        ("trainset", "testset"),
        ("toytrain", "toytest"),
        ("train2017", "val2017"),
        ("n-cars_train", "n-cars_test"),
        ("TRAIN", "eval"),
        ("seg_train/seg_train", "seg_test/seg_test"),
        ("unzipped/train-images", "unzipped/validation-images"),
    ],
)
def test_split_folders_are_known_by_their_words(train, test):
    assert read(f"{train} / a|b / 1|2", f"{test} / a|b / 3") == ({"a": (2, 1), "b": (2, 1)}, "")


@pytest.mark.parametrize(
    ("patterns", "left_out"),
    [
        (["a|b / train / 1|2", "a|b / test / 3"], ""),
        (["x_train / a|b / 1|2", "x_test / a|b / 3", "x_val / a|b / 4|5"], "'x_val'"),
        (["train / a|b / 1|2", "valid / a|b / 3", "test / 4|5"], "'test'"),
        (["train / a|b / 1|2", "test / a|b / 3", "docs / figure"], "'docs'"),
        (["train / a|b / 1|2", "test / a|b / 3", "train / a / meta / 1"], "meta/1.png"),
        (["train / a|b / 1|2", "test / a|b / 3", "train / a / 1_mask"], "1_mask.png"),
        (["images|masks / train / a|b / 1|2", "images|masks / test / a|b / 3"], "masks/"),
    ],
)
def test_what_is_no_sample_is_left_out_with_a_remark(patterns, left_out):
    counts, remarks = read(*patterns)
    assert counts == {"a": (2, 1), "b": (2, 1)}
    assert left_out in remarks and bool(remarks) == bool(left_out)


@pytest.mark.parametrize(
    "classes",
    [
        "car|test|train",
        "freight_train|steam_train",
        "bus|test_tube|train_station",
        "no_mask|with_mask",
        "class_1|class_2|other",
        "1|2|10",
    ],
)
def test_classes_may_have_the_words_of_splits_and_side_files(classes):
    assert read(f"{classes} / 1|2|3|4") == (dict.fromkeys(classes.split("|"), (3, 1)), "")


@pytest.mark.parametrize("inner", ["subject1|subject2", "scale4|scale8", "2024-05-01|2024-05-02"])
def test_subfolders_of_persons_and_sessions_are_no_classes(inner):
    assert read(f"a|b / {inner} / 1|2")[0] == {"a": (3, 1), "b": (3, 1)}


@pytest.mark.parametrize(
    ("patterns", "choice", "classes"),
    [
        (["ann|bob / a|b / 1|2"], "subfolders", ["a", "b"]),
        (["a|b / ann|bob / 1|2"], "folders", ["a", "b"]),
        (["train|test / user1|user2 / a|b / 1"], "subfolders", ["a", "b"]),
        (["user1|user2 / a_1|a_2|b_1|b_2"], "names", ["a", "b"]),
        (["a_1|a_2|b-2024-05-01_10-00|b3 / 1|2"], "numbered-folders", ["a", "b"]),
        (["a.1|a.2|b.1|b.2"], "names", ["a", "b"]),
        (["pips_train|pips_test / a1|a2|b1|b2"], "names", ["a", "b"]),
        (["car / red / 1|2", "train / steam / 1|2"], "folders", ["car", "train"]),
        (["a_train|a_test|b_train|b_test / 1|2"], "folders", ["a_test", "a_train", "b_test", "b_train"]),
    ],
)
def test_two_readings_are_refused_with_the_key_that_chooses(patterns, choice, classes):
    with pytest.raises(InputError, match=f"data.classes_from={choice}"):
        read(*patterns)
    assert list(read(*patterns, classes_from=choice)[0]) == classes


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("x_train|x_test / 1|2", "is in no class folder"),
        ("x_test|x_val / a|b / 1|2", "no training folder"),
        ("x_train|x_test|y_train|y_test / a|b / 1", "training folders 'x_train', 'y_train'"),
        ("x_train|x_test|pictures / 1|2", "may be a split or a class"),
    ],
)
def test_splits_never_become_classes(pattern, cause):
    with pytest.raises(InputError, match=cause):
        read(pattern)


@pytest.mark.parametrize(
    ("stems", "classes"),
    [
        (["walk_03", "walk (2)", "run01", "01_sit", "sit-2024-05-01_10-00"], ["walk", "walk", "run", "sit", "sit"]),
        (["s01_walk_acc", "user_2_sit_trial3", "walk_fast_1"], ["walk", "sit", "walk_fast"]),
        (["class1_01", "class2_01", "0_1", "007_2"], ["class1", "class2", "0", "007"]),
        (["acc_run01_who01", "acc_run02_who01", "17_run3"], ["", "", "17"]),
    ],
)
def test_the_class_in_a_file_name_is_what_remains_without_numbers_persons_and_sessions(stems, classes):
    assert vocabulary.classes_in(stems) == classes


WORDS = st.sampled_from(["train", "x_test", "val", "a", "b", "meta", "s01", "s02", "walk", "labels", "1", "é"])


@given(
    st.lists(st.lists(WORDS, min_size=1, max_size=4).map("/".join), min_size=1, max_size=12, unique=True),
    st.sampled_from([None, "folders", "subfolders", "numbered-folders", "names"]),
)
def test_any_layout_gives_each_file_at_most_one_place_or_a_refusal(paths, classes_from):
    try:
        with summaries.collected_remarks() as remarks:
            samples = layouts.by_class(Path("set"), [f"{path}.png" for path in paths], 0.25, classes_from)
    except InputError as error:
        assert str(error).startswith("set") and "\n" not in str(error)
        return
    used = [name for name, _ in samples.train + samples.test]
    assert samples.train and samples.test and len(set(used)) == len(used)
    assert len(used) == len(paths) or remarks


@pytest.mark.parametrize(
    ("kind", "name", "advice"),
    [
        ("events", "a/1.bag", "ROS bag"),
        ("events", "a/1.mat", "scipy.io.loadmat"),
        ("images", "a/1.HEIC", "convert it to PNG"),
        ("audio", "a/1.m4a", "convert it to WAV"),
        ("accelerations", "log.json", "export it as CSV"),
    ],
)
def test_a_known_format_is_named_with_its_remedy(kind, name, advice):
    with pytest.raises(InputError, match=f"holds nothing; '{name}' is .*{advice}"):
        formats.readable(kind, Path("set"), [name, "notes.pdf"], (".ok",), "nothing")
    with summaries.collected_remarks() as remarks:
        assert formats.readable(kind, Path("set"), [name, "b/1.ok"], (".ok",), "nothing") == ["b/1.ok"]
    assert advice in remarks[0]
