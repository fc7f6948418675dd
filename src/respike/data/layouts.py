"""What the folders and names of a set's files say: which are samples, and the split and class of each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from respike.data import folders, vocabulary
from respike.data.summaries import listed, remark
from respike.data.vocabulary import are_activities, are_occasions, split_of, words
from respike.errors import InputError

ClassesFrom = Literal["folders", "subfolders", "numbered-folders", "names"]


@dataclass(frozen=True)
class Place:
    """Where one file lies."""

    name: str
    folders: tuple[str, ...]  # without those that only wrap the set, and without that of its split
    stem: str
    tests: bool = False

    def inside(self, depth: int = 0) -> "Place":
        """The same, without its folder at this depth."""
        return replace(self, folders=self.folders[:depth] + self.folders[depth + 1 :])


def by_class(root: Path, names: Sequence[str], test_share: float, classes_from: ClassesFrom | None) -> folders.Samples:
    """The samples of a set in which each file has one class."""
    places, split = placed(root, without_side_files(root, names), classes_from)
    source = classes_from or class_source(root, places)
    labels = class_names(places, source)
    if loose := [place.name for place, label in zip(places, labels, strict=True) if not label]:
        if len(loose) == len(places) and classes_from:
            raise InputError(f"{root / loose[0]}: gets no class from data.classes_from={classes_from}")
        if len(loose) == len(places):
            named = sorted(set(class_names(places, "names")) - {""})
            offer = f", or set data.classes_from=names for {quoted(named)}" if 1 < len(named) < len(places) else ""
            raise InputError(f"{root / loose[0]}: is in no class folder; make one folder for each class{offer}")
        lack = "without a class in their name" if source == "names" else "in no class folder"
        remark(f"{root}: left out {len(loose):,} file(s) {lack}, such as '{loose[0]}'")
    samples = sorted((place.name, label, place.tests) for place, label in zip(places, labels, strict=True) if label)
    train, test = ([(name, label) for name, label, tests in samples if tests == wanted] for wanted in (False, True))
    if not train:
        raise InputError(f"{root}: has no training sample in a class folder")
    return folders.arranged(root, train, test, test_share, split)


def without_side_files(root: Path, names: Sequence[str]) -> list[str]:
    """Leave out files such as `labels.csv` or `7_mask.png` that lie among the samples."""

    def is_side_file(name: str) -> bool:
        parent, _, file = name.rpartition("/")
        word = vocabulary.side_word(file.rpartition(".")[0])
        return bool(word) and word.rstrip("s") not in parent.lower()  # as in with_mask/7_mask.png

    suspects = set(filter(is_side_file, names))
    with_samples = {name.rpartition("/")[0] for name in names if name not in suspects}
    side = {name for name in suspects if name.rpartition("/")[0] in with_samples}
    if side:
        remark(f"{root}: left out {len(side):,} file(s) that are named like side files, such as '{min(side)}'")
    return [name for name in names if name not in side]


def placed(
    root: Path, names: Sequence[str], classes_from: ClassesFrom | None, self_labelled: bool = False
) -> tuple[list[Place], str]:
    """The place of each file that belongs to the set, and in words what splits them, if anything does.

    Files that are `self_labelled` may hold their classes, so they need no class folder and their name may be a split.
    """
    places = [Place(name, tuple(parts[:-1]), Path(parts[-1]).stem) for name in names if (parts := name.split("/"))]
    places = _unwrapped(_without_side_folders(root, _unwrapped(places), classes_from))
    needs_folders = not self_labelled and classes_from != "names"
    return (
        _split_by_top_folders(root, places, classes_from, needs_folders)
        or _split_within_classes(root, places)
        or (_split_by_names(root, places) if self_labelled else None)
        or (places, "")
    )


def class_names(places: Sequence[Place], source: ClassesFrom) -> list[str]:
    """The class that this source gives each file. It is empty where the file has no such folder, or a bare number."""
    if source == "names":
        return vocabulary.classes_in([place.stem for place in places])
    if source == "numbered-folders":
        return vocabulary.classes_in(class_names(places, "folders"))
    depth = ("folders", "subfolders").index(source)
    return [place.folders[depth] if len(place.folders) > depth else "" for place in places]


def class_source(root: Path, places: Sequence[Place]) -> ClassesFrom:
    """The folders, unless the subfolders or the file names could as well be the classes: then the user must choose."""
    outer = class_names(places, "folders")
    for rival in ("subfolders", "names"):
        if rival == "names" and not (are_occasions(outer) or are_activities(place.stem for place in places)):
            continue
        inner = class_names(places, rival)
        if not recur(inner, outer) or are_occasions(inner) or (are_activities(outer) and not are_activities(inner)):
            continue
        raise two_readings(root, {"data.classes_from=folders": set(outer), f"data.classes_from={rival}": set(inner)})
    # Logger apps make a folder for each recording, such as walk_1 and walk_2.
    bare = Counter(vocabulary.classes_in(sorted(set(outer) - {""})))
    shared = [count for count in bare.values() if count > 1]
    is_likely = len(shared) > 1 or are_activities(bare)  # unlike class_1, class_2 and other
    if len(bare) > 1 and "" not in bare and is_likely and 2 * sum(shared) > bare.total():
        readings = {"data.classes_from=folders": set(outer), "data.classes_from=numbered-folders": set(bare)}
        raise two_readings(root, readings)
    return "folders"


def two_readings(where: object, classes_by_setting: dict[str, set[str]]) -> InputError:
    """The refusal that offers each reading with the setting that chooses it."""
    offers = (f"{setting} for {quoted(classes - {''})}" for setting, classes in classes_by_setting.items())
    return InputError(f"{where}: its classes can be read in more than one way; set {', or '.join(offers)}")


def quoted(names: Iterable[str]) -> str:
    return listed([f"'{name}'" for name in sorted(names, key=folders.in_natural_order)])


def recur(inner: Sequence[str], outer: Sequence[str]) -> bool:
    """Whether several inner names, and most of them, are found under more than one outer name."""
    homes = defaultdict(set)
    for name, home in zip(inner, outer, strict=True):
        if name and home:
            homes[name].add(home)
    recurring = sum(len(found) > 1 for found in homes.values())
    return recurring > 1 and 2 * recurring > len(homes)


def _grouped(places: Iterable[Place], key: Callable[[Place], str]) -> dict[str, list[Place]]:
    groups = defaultdict(list)
    for place in places:
        groups[key(place)].append(place)
    return dict(groups)


def _by_top_folder(places: Iterable[Place]) -> dict[str, list[Place]]:
    return _grouped((place for place in places if place.folders), lambda place: place.folders[0])


def _has_subfolders(places: Iterable[Place]) -> bool:
    return any(len(place.folders) > 1 for place in places)


def _unwrapped(places: list[Place]) -> list[Place]:
    """Without the folders that only wrap other folders, as unpacking an archive leaves them."""
    while len(_by_top_folder(places)) == 1 and _has_subfolders(places):
        places = [place.inside() for place in places]
    return places


def _without_side_folders(root: Path, places: list[Place], classes_from: ClassesFrom | None) -> list[Place]:
    """Leave out folders such as `meta`. Where the user says that the folders are classes, those at the top stay."""
    present = {folder.lower() for place in places for folder in place.folders}
    side = vocabulary.SIDE_FOLDERS | (vocabulary.BESIDE_IMAGES if "images" in present else set())
    first = 1 if classes_from == "folders" else 0
    kept = [place for place in places if not any(folder.lower() in side for folder in place.folders[first:])]
    if not 0 < len(kept) < len(places):
        return places
    example = min({place.name for place in places} - {place.name for place in kept})
    remark(f"{root}: left out {len(places) - len(kept):,} file(s) in side folders, such as '{example}'")
    return kept


def _split_by_top_folders(
    root: Path, places: list[Place], classes_from: ClassesFrom | None, needs_folders: bool
) -> tuple[list[Place], str] | None:
    """Read `SPLIT/CLASS/FILE`. A class may be called 'train' too, so the rest of the layout has to agree."""
    tops = _by_top_folder(places)
    splits = vocabulary.splits_of(tops)
    trains, tests = ([name for name in tops if splits[name] in wanted] for wanted in (["train"], vocabulary.TESTING))
    nested = [name for name in trains + tests if _has_subfolders(tops[name])]
    only_splits = all(splits.values())
    is_paired = any(_without_split(one) == _without_split(other) for one in trains for other in tests)

    if len(trains) == 1 and (only_splits or (trains[0] in nested and len(nested) > 1)):
        return _split(root, places, trains[0], tests, needs_folders)
    if classes_from == "folders" and not (len(trains) == 1 and nested == trains and tests):
        return None
    if len(trains) == 1 and nested == trains and (tests or sum(map(_has_subfolders, tops.values())) == 1):
        return _split(root, places, trains[0], tests, needs_folders)
    if is_paired and not needs_folders and len(trains) == 1:
        return _split(root, places, trains[0], tests, needs_folders)
    if classes_from or not (nested or (is_paired and any(map(_without_split, trains)))):
        return None
    fault = (
        f"has {quoted(tests)} but no training folder"
        if not trains
        else f"has the training folders {quoted(trains)}"
        if len(trains) > 1
        else f"'{trains[0]}' may be a split or a class"
    )
    if not needs_folders and not trains:  # sessions called test1 and test2, whose tables may hold the classes
        return None
    raise InputError(
        f"{root}: {fault}; set data.path to a folder of one set, or data.classes_from=folders if these are classes"
    )


def _without_split(folder: str) -> list[str]:
    return [word for word in words(folder) if not split_of(word)]


def _split(
    root: Path, places: list[Place], train: str, tests: list[str], needs_folders: bool
) -> tuple[list[Place], str]:
    """Train on one folder, and test on the best of `tests` whose files have classes."""
    tops = _by_top_folder(places)
    if needs_folders and _has_subfolders(tops[train]):
        tests = [name for name in tests if _has_subfolders(tops[name])]
    tests = [name for name in tests if split_of(name) != "validation"] or tests
    if others := tops.keys() - {train, *tests}:
        remark(f"{root}: left out {quoted(others)}, being neither the training folder nor a labelled test folder")
    if loose := [place.name for place in places if not place.folders]:
        remark(f"{root}: left out {len(loose):,} file(s) in no split's folder, such as '{loose[0]}'")
    kept = [
        replace(place, tests=name != train)
        for name in (train, *tests)
        for place in _unwrapped([place.inside() for place in tops[name]])
    ]
    return kept, f"the folder '{train}' trains, and {quoted(tests)} tests" if tests else ""


def _split_within_classes(root: Path, places: list[Place]) -> tuple[list[Place], str] | None:
    """Read `CLASS/SPLIT/FILE`."""
    filed = [place for place in places if len(place.folders) > 1]
    if not (roles := _roles(root, filed, lambda place: place.folders[1])):
        return None
    if loose := [place.name for place in places if len(place.folders) < 2]:
        remark(f"{root}: left out {len(loose):,} file(s) in no split's folder, such as '{loose[0]}'")
    return [place.inside(1) for place in roles], "the training and test folders within each class"


def _split_by_names(root: Path, places: list[Place]) -> tuple[list[Place], str] | None:
    """Read `train.csv` with `test.csv`, or `walk_train.csv` with `walk_test.csv`."""
    if not (roles := _roles(root, places, lambda place: place.stem)):
        return None
    renamed = [replace(place, stem="_".join(_without_split(place.stem))) for place in roles]
    return renamed, "the files that are named for training and for testing"


def _roles(root: Path, places: list[Place], part: Callable[[Place], str]) -> list[Place]:
    """If this part of every place names a split, the places that train and those that test. Else none."""
    splits = {name: split_of(name) for name in set(map(part, places))}
    groups = _grouped(places, lambda place: splits[part(place)])
    test = next((split for split in vocabulary.TESTING if split in groups), None)
    if "" in groups or "train" not in groups or test is None:
        return []
    if others := [place.name for split in groups.keys() - {"train", test} for place in groups[split]]:
        remark(f"{root}: left out {len(others):,} file(s) of a third split, such as '{min(others)}'")
    return groups["train"] + [replace(place, tests=True) for place in groups[test]]
