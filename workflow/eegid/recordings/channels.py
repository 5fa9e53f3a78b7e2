"""Channel names: one spelling for each electrode, and which columns are EEG at all."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Literal

Kind = Literal["eeg", "eog", "other"]

FEWEST_IN_A_SERIES = 8
_ELECTRODE = re.compile(
    r"(N|FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I|A|M|CB|AFP|AFF|FFC|FFT|FCC|FTT|CCP|TTP|CPP|TPP|PPO|POO|OI)(Z|\d{1,2}H?)"
)
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PREFIX = re.compile(r"^(EEG|RAW)[\s._:-]+", re.IGNORECASE)
_UNIT = re.compile(r"[\s_]*[(\[]\s*([nuµμm]?V)\s*[)\]]$|[\s_]+([nuµμm]V)$", re.IGNORECASE)
_REFERENCE = re.compile(r".*REF.*|LE|AR|AVG?|AVERAGE|CAR|([AM][12][+/]?){1,2}", re.IGNORECASE)
_EOG = re.compile(r"EOG|^(ROC|LOC|[HV]EO[LRU]?|[LR]HE|[LS]O[12]|IO[12Z]?)(\W|$)", re.IGNORECASE)
_NOT_EEG = re.compile(
    r"ECG|EKG|EMG|TRIG|STATUS|MARKER|EVENT|ANNOTATION|COUNTER|ACCEL|GYRO|TIME|SAMPLE|PACKAGE|PACKET|BATTERY|"
    r"ANALOG|DIGITAL|NOT USED|UNNAMED|INTERPOLATE|QUALITY|VALIDATION|PHOTIC|PLETH|PULSE|SPO2|SAO2|SNORE|FLOW|"
    r"THORAX|ABDO|POSITION|HEADBAND|ELEMENTS|CONTACT|RAWCQ|SEQUENCE|DRLREF|IMPEDANCE|RESISTANCE|MAGNETO|QUATERNION|"
    r"FWBUFFERSIZE|HIGHBITFLEX|SATURATIONFLAG|^(CNT|BAT|VALID|DT)$|"
    r"BLINK|CLENCH|ATTENTION|MEDITATION|POOR.?SIGNAL|SAMPLING|HEART|(LOW|MID|HIGH)(ALPHA|BETA|GAMMA)|"
    r"(^|[\W_])(ACC[XYZ]?|MAG[XYZ]?|MOT|AUX|STI|STIM|STIMULUS|GSR|EDA|PPG|RESP|RESPONSE|TEMP|PLET|ERGO?|CHIN|LEG|HR|"
    r"CQ|EQ|HSI|POW|PM|DC|MISC|OTHER|INDEX|IDX|ID|LABEL|CLASS|TARGET|EPOCH|TRIAL|SUBJECT|SESSION|TASK|CONDITION|"
    r"THOR|ABD|NASAL|BP|LIGHT|SOUND|IBI|BURSTS|SUPPR|DELTA|THETA|ALPHA|BETA|GAMMA|GND|CMS|DRL|"
    r"BATT|SEQ|CONFIG|IMU|GYR)([\W_\d]|$)|^EXG\d$|^T$|^Q[0-3]$",
    re.IGNORECASE,
)


def key(name: str) -> str:
    """Return a key that is equal for every spelling of one channel."""
    return _electrode(name) or name.strip().casefold()


def is_electrode(name: str) -> bool:
    """Say whether a name is a position of the 10-05 system, or has the form of one."""
    return _electrode(name) is not None


def kind_of(name: str) -> Kind:
    """Tell from its name whether a channel is EEG, EOG or something else. An unknown name counts as EEG."""
    if _EOG.search(name):
        return "eog"
    if _NOT_EEG.search(name) and not is_electrode(name):
        return "other"
    return "eeg"


def non_electrode_names(names: Sequence[str]) -> set[str]:
    """Return the spare inputs, such as POL E, that an amplifier writes beside channels with electrode names.

    A bipolar pair is not a spare input, and nor is one of a numbered series such as B1 to B32.
    """
    others = [name for name, standard in zip(names, standard_names(names), strict=True) if not _is_on_scalp(standard)]
    n_on_scalp = len(names) - len(others)
    if n_on_scalp < min(2, len(others)):
        return set()
    series = Counter(series_of(name) for name in others)
    fewest = min(FEWEST_IN_A_SERIES, n_on_scalp + 1)
    return {name for name in others if series_of(name) is None or series[series_of(name)] < fewest}


def _is_on_scalp(name: str) -> bool:
    first, _, second = name.partition("-")
    return is_electrode(name) or (is_electrode(first) and is_electrode(second))


def series_of(name: str) -> str | None:
    """Return the prefix of a numbered channel, such as B for B12, or None if it belongs to no series."""
    numbered = re.fullmatch(r"(\D*)\d+\D*", name)
    if not numbered or re.match(r"POL|X|\$", name, re.IGNORECASE):
        return None
    return numbered[1]


def split_unit(name: str) -> tuple[str, str | None]:
    """Split 'Fp1 (uV)' into ('Fp1', 'uV'). The unit is None if the name has none."""
    match = _UNIT.search(name)
    if not match:
        return name, None
    return name[: match.start()], match[1] or match[2]


def standard_names(names: Sequence[str]) -> tuple[str, ...]:
    """Return the names in standard spelling: 'FP1', 'Fp1.' and 'EEG Fp1-M1Ref' as 'Fp1', and T3 as T7.

    Other names, bipolar pairs, and names that would become equal stay as they are.
    """
    references = {name.partition("-")[2].strip().casefold() for name in names}
    if len(names) > 2 and len(references) == 1 and not references.pop().isdigit():  # one for all, such as Cz
        names = [_without_reference(name) for name in names]
    standard = [_electrode(name) or name.strip() for name in names]
    return tuple(new if standard.count(new) == 1 else old.strip() for old, new in zip(names, standard, strict=True))


def common_reference(names: Sequence[str]) -> str:
    """Return the reference that all of these names end in, such as LE in 'EEG Fp1-LE', or "" if there is none."""
    references = {name.partition("-")[2].strip(" .").upper() for name in names}
    if len(references) > 1 or not all(map(is_electrode, standard_names(names))):
        return ""
    return references.pop()


def _without_reference(name: str) -> str:
    position = name.partition("-")[0]
    return position if is_electrode(position) else name


@cache
def _electrode(name: str) -> str | None:
    """Return the standard spelling of the position that a name stands for, or None for a bipolar pair or other name."""
    position, _, reference = _PREFIX.sub("", name.strip()).partition("-")
    match = _ELECTRODE.fullmatch(position.strip(" .").upper())
    if match is None or (reference and not _REFERENCE.fullmatch(reference.strip(" ."))):
        return None
    spelled = match[1].replace("FP", "Fp") + match[2].lower()
    return _OLD_NAMES.get(spelled, spelled)


def spelled_as(channels: list[str], names: list[str]) -> list[str]:
    """Return these names as they are spelled among the `channels`, each once."""
    spelling = {key(name): name for name in channels}
    return list(dict.fromkeys(spelling[key(name)] for name in names))
