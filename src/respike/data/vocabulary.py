"""The words by which people name splits, side files, persons, sessions and sensors in a set's folders and files."""

import functools
import re
from collections.abc import Iterable, Sequence

TESTING = ("test", "validation")  # the splits that may test, in order of preference

_SIDE_FILES = {"readme", "license", "licence", "notes", "info", "meta", "metadata", "config", "mapping", "labels"}
_SIDE_FILES |= {"label", "annotation", "annotations", "bbox", "mask", "thumb", "thumbnail", "preview", "groundtruth"}
_SIDE_FILES |= {"imu", "trigger", "triggers", "calib", "calibration", "timestamps"}
SIDE_FOLDERS = {"meta", "metadata", "annotation", "annotations", "thumbnails", "previews", "_background_noise_"}
BESIDE_IMAGES = {"labels", "masks"}  # side folders only where there is a folder 'images' too

ACCELEROMETER = re.compile(r"acc|accel|accelerometer|accelerations?|totalacceleration|useraccel\w*|linacc\w*")
OTHER_SENSOR = re.compile(r"gyr|gyro|gyroscope|mag|magn|magnetometer|barometer|gravity|gps|quaternions?|pedometer")

_SPLITS = {
    "train": re.compile(r"train(ing)?(set|data|images)?"),
    "test": re.compile(r"test(ing|s)?(set|data|images)?|eval|evaluation|holdout"),
    "validation": re.compile(r"(val|valid|validation|validate|dev)(set|data|images)?"),
    "unused": re.compile(r"extra|unlabell?ed|pred|predict|prediction"),
}
_PERSON = r"s|p|u|sub|subj|subject|user|who|person|participant|proband|volunteer|patient|speaker|writer"
_SESSION = r"session|sess|trial|take|rep|exp|experiment|day|batch|fold|part|scale|rec|recording|log|sample|file|data"
_SENSOR = r"acc|accel|accelerometer|gyro|imu"
_NUMBERED = r"(?<![^\W_])(?:{})[-_ ]?\d+(?![^\W_])"
_ACTIVITY = re.compile(
    r"(walk|run|jog|sit|stand|still|rest|idle|lie|lay|jump|fall|bike|cycle|climb|shake|(up|down)?stairs)"
    r"|(walk|runn|jogg|sitt|stand|rest|ly|lay|jump|fall|bik|cycl|climb|shak)ing"
)


def words(name: str) -> list[str]:
    """`ibmGestureTrain_2` as ibm, gesture, train, 2."""
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def mentions(pattern: re.Pattern[str], name: str) -> bool:
    return any(map(pattern.fullmatch, words(name)))


@functools.lru_cache(maxsize=1024)
def split_of(name: str) -> str:
    """The one split that a name such as `pips_train` or `Test Set` speaks of: a key of `_SPLITS`, or nothing."""
    found = {split for word in words(name) for split, pattern in _SPLITS.items() if pattern.fullmatch(word)}
    found = found - {"unused"} or found
    return "train" if found == {"train", "validation"} else found.pop() if len(found) == 1 else ""


def splits_of(names: Iterable[str]) -> dict[str, str]:
    """The split of each. A word that is joined to others counts where it has a partner: `toytrain` with `toytest`."""
    splits = {name: split_of(name) for name in names}
    by_lower = {name.lower(): name for name in splits}
    for lower, name in by_lower.items():
        if "train" in lower and (partner := by_lower.get(lower.replace("train", "test"))):
            splits |= {name: "train", partner: "test"}
    return splits


def side_word(stem: str) -> str:
    """The last word of a file's name, if it is one such as `labels`."""
    return next((word for word in words(stem)[-1:] if word in _SIDE_FILES), "")


def person_in(text: str) -> str:
    """The part such as `subject01`, if there is one."""
    return found[0] if (found := re.search(_NUMBERED.format(_PERSON), text, re.IGNORECASE)) else ""


def are_occasions(names: Iterable[str]) -> bool:
    """Whether all name who was recorded or when, and not what: `subject01`, `session_2` or a date."""
    occasion = re.compile(_NUMBERED.format(f"{_PERSON}|{_SESSION}") + r"|\d{4}-\d\d-\d\d", re.IGNORECASE)
    return all(map(occasion.match, set(names) - {""}))


def are_activities(names: Iterable[str]) -> bool:
    """Whether most are like `walk` or `sitting down`."""
    distinct = set(names) - {""}
    return 2 * sum(mentions(_ACTIVITY, name) for name in distinct) > len(distinct)


def classes_in(stems: Sequence[str]) -> list[str]:
    """The class in each name: `walk` in `walk_03`, `s01_walk_acc` and `walk-2024-05-01`."""
    occasions = f"{_PERSON}|{_SESSION}"
    if all(re.search(_NUMBERED.format("run"), stem, re.IGNORECASE) for stem in stems):  # else people run
        occasions += "|run"
    noise = re.compile(rf"{_NUMBERED.format(occasions)}|(?<![^\W_])(?:{_SENSOR})(?![^\W_])", re.IGNORECASE)

    def class_in(stem: str) -> str:
        rest = noise.sub("", stem)
        if rest == stem or re.search(r"[\W_]\d+\W*$", rest):
            rest = re.sub(r"\d+\W*$", "", rest)  # the number of the recording
        if re.search(r"[^\W\d_]", rest):  # beside a word, numbers that stand alone count recordings too
            rest = re.sub(r"^(?:\d*[\W_])+|(?:[\W_]\d*)+$", "", rest)
        return re.sub(r"([-_ ])[-_ ]+", r"\1", rest).strip("-_ .(")

    return [class_in(stem) for stem in stems]
