"""Where the classes of some tables are: in a column, in their folders or in their names."""

from collections.abc import Sequence
from pathlib import Path

from respike.data import layouts, vocabulary
from respike.data.accelerations.columns import Content, Reference, canonical
from respike.data.layouts import ClassesFrom, Place
from respike.data.summaries import remark
from respike.data.vocabulary import are_activities, are_occasions
from respike.errors import InputError

_IN_WORDS = {
    "folders": "the folders",
    "subfolders": "the subfolders",
    "numbered-folders": "the folders without their numbers",
    "names": "the file names",
}

_Labels = tuple[list[str] | str, str]  # the class of each row or of all, and in words where it was found


def classes(where: Path, contents: dict[Place, Content], classes_from: ClassesFrom | None) -> list[_Labels]:
    """The classes of each table. A column that is named for them counts first; the other tables share one source."""
    rest = {place: content for place, content in contents.items() if content.label is None}
    found = (
        dict(zip(rest, _unnamed(where, rest, classes_from, len(rest) == len(contents)), strict=True)) if rest else {}
    )
    return [
        (content.label[1], content.label[0]) if content.label else found[place] for place, content in contents.items()
    ]


def _unnamed(where: Path, contents: dict[Place, Content], chosen: ClassesFrom | None, alone: bool) -> list[_Labels]:
    """`alone` says that no other table brings classes, so these must have several."""
    places = list(contents)
    if chosen:
        return _from_places(where, places, chosen)
    source = _source(where, places, fewest=2 if alone else 1)
    by_place = [canonical(name) for name in layouts.class_names(places, source)] if source else []
    possible = dict.fromkeys(column for content in contents.values() for column in content.possible_labels)

    if source is None:
        if len(possible) != 1 or not all(content.possible_labels for content in contents.values()):
            offer = f" ({layouts.quoted(map(str, possible))} may be it)" if possible else ""
            raise InputError(
                f"{where}: no classes found; set data.label to their column{offer}, or give each class a folder or "
                "a file name of its own, which data.classes_from can choose"
            )
        return _from_column(contents, next(iter(possible)))

    for column in possible:
        values = [set(content.possible_labels.get(column, ())) - {""} for content in contents.values()]
        named = set().union(*values)
        pairs = {(name, value) for name, own in zip(by_place, values, strict=True) for value in own}
        agrees = len(pairs) == len(named) == len(set(by_place))
        if len(named) < 2 or (agrees and source != "names"):
            continue
        if len(possible) == 1 and all(values) and (agrees or (are_activities(named) and not are_activities(by_place))):
            return _from_column(contents, column)
        if are_activities(by_place) and not are_activities(named):
            remark(
                f"{where}: took the classes from {_IN_WORDS[source]}; data.label={column} gives {layouts.quoted(named)}"
            )
        elif not agrees:
            raise layouts.two_readings(
                where, {f"data.label={column}": named, f"data.classes_from={source}": set(by_place)}
            )
    if source == "names":
        _check_whole_names(where, by_place)
    return _from_places(where, places, source)


def _source(where: Path, places: list[Place], fewest: int) -> ClassesFrom | None:
    """The part of the paths that names classes, and neither persons nor sessions."""
    source: ClassesFrom
    for source in ("folders", "subfolders", "names"):
        names = {canonical(name) for name in layouts.class_names(places, source)} - {""}
        if len(names) >= fewest and not are_occasions(names):
            return layouts.class_source(where, places) if source == "folders" else source
    return None


def _check_whole_names(where: Path, names: Sequence[str]) -> None:
    """Refuse names such as `walk_ann`, `walk_bob`, `sit_ann` and `sit_bob`, of which one word may be the class."""
    parts = [vocabulary.words(name) for name in set(names) - {""}]
    first, last = ([words[end] for words in parts if len(words) > 1] for end in (0, -1))
    if len(first) == len(parts) and layouts.recur(last, first) and layouts.recur(first, last):
        raise InputError(
            f"{where}: its file names hold more than one word that may be the class; make a folder for each class, "
            f"or set data.classes_from=names for {layouts.quoted(set(names))}"
        )


def _from_column(contents: dict[Place, Content], column: Reference) -> list[_Labels]:
    return [(content.possible_labels[column], f"column {column!r}") for content in contents.values()]


def _from_places(where: Path, places: list[Place], source: ClassesFrom) -> list[_Labels]:
    names = [canonical(name) for name in layouts.class_names(places, source)]
    if lacking := [place.name for place, name in zip(places, names, strict=True) if not name]:
        raise InputError(
            f"{where}: {_IN_WORDS[source]} give '{lacking[0]}' no class; move it, or choose the files with data.files"
        )
    return [(name, _IN_WORDS[source]) for name in names]
