"""The methods text on the data sets, and on how a study cut and split each of them."""

from collections.abc import Iterator

from eegid.evaluation.protocols import ANOTHER_SESSION, PAPER
from eegid.evaluation.spec import Split
from eegid.reporting.methods.parts import Citation, Paragraph, Ran, counted, listed
from eegid.reporting.text.gaps import gap_in

MOST_CHANNELS_NAMED = 32  # of a public data set, whose source names the others


def on_a_data_set(ran: Ran) -> Paragraph:
    """Say what a data set held, whichever study read it."""
    source = ran.spec.source
    data = ran.data
    the = "The simulated" if source.is_simulated else "The"
    opening: Paragraph = [f"{the} data set “{source.title}”" if source.title else f"{the} data"]
    if source.cite:
        opening += [" ", Citation(tuple(source.cite))]
    if source.is_ready_made:
        size = f"{data['recordings']} rows of {data['sfreq']:g} ready-made features"
        return [*opening, f" held {size}, with no channels and no people. Each distinct row counted as one person."]

    sessions = "one session" if data["sessions"] == 1 else f"up to {data['sessions']} sessions"
    sentences = [f" held {data['people']} people with {sessions} each: {data['size']}."]
    if ran.has_signals and (source.is_own or data["channels"] <= MOST_CHANNELS_NAMED):
        sentences.append(f"Its channels were {listed(data['channel_names'])}.")
    gap = gap_in(data, ANOTHER_SESSION)
    if data["sessions"] > 1 and gap.kind == "unknown":
        sentences.append("The time between the sessions is not known.")
    elif data["sessions"] > 1:
        sentences.append(f"Counted from each person's first session, the others were {gap.length}.")
    if data.get("filled"):
        sentences.append(
            f"In {counted(data['filled'], 'later recording')} a dead channel was simulated, for probes only."
        )
    if source.credit and not source.cite:
        sentences.append(f"Its source is: {source.credit.rstrip('.')}.")
    return [*opening, " ".join(sentences)]


def on_its_use(ran: Ran) -> Iterator[str]:
    """Yield sentences on how a study used a data set. Several data sets may share a sentence."""
    if ran.has_signals:
        yield from _on_preprocessing(ran)
        yield from _on_the_epochs(ran)
    yield f"The methods ran under {listed(ran.protocols)}." if ran.protocols else "No protocol could be run."
    if PAPER in ran.protocols:
        yield f"The paper's protocol was {in_words(ran.spec.split, ran)}."
    size = ran.spec.cohort_size
    if 0 < size < ran.data["people_cut"]:
        cohorts = counted(ran.data["people_cut"] // size, "cohort")
        yield f"To identify the person, the people were split by the order of their names into {cohorts} of {size}."
    yield from _on_who_was_probed(ran)


def _on_preprocessing(ran: Ran) -> Iterator[str]:
    epochs = ran.spec.epochs
    if epochs.tasks:
        yield (
            f"Only {listed(epochs.tasks)} was used."
            if len(epochs.tasks) == 1
            else f"The tasks were {listed(epochs.tasks)}."
        )
    if epochs.every_task:
        yield "Only the people who did every task were used."
    usual = [ran.data["channels_by_method"][name] for name in ran.methods if not ran.spec.methods[name].channels]
    if usual and 0 < len(fewest := min(usual, key=len)) < ran.data["channels"]:
        left_out = [name for name in ran.data["channel_names"] if name not in fewest]
        if len(left_out) < len(fewest) / 2:
            yield f"The channels {listed(left_out)} were not used."
        else:
            yield f"The channels were {listed(fewest)}."
    if epochs.reference:
        reference = "their average" if epochs.reference == "average" else listed(epochs.reference)
        yield f"The channels were referenced to {reference}."
    for kind, hz in {"high-pass": epochs.high_pass, "low-pass": epochs.low_pass}.items():
        if hz:
            yield f"The signals went through a {kind} filter at {hz:g} Hz."
    if epochs.resample:
        yield f"They were resampled to {epochs.resample:g} Hz."
    if epochs.notch:
        yield f"Mains was removed by a notch filter at {epochs.notch:g} Hz and its harmonics."
    if epochs.function:
        yield f"They then went through the function {epochs.function}."
    has_bands = any(feature.band for name in ran.methods for feature in ran.spec.methods[name].features)
    if has_bands or epochs.high_pass or epochs.low_pass:
        yield f"Pass filters were Butterworth's, of order {epochs.order} in each direction, as SciPy counts it."
    if epochs.regress_eog and ran.data["has_eog"]:
        yield "The EOG channels were regressed out."


def _on_the_epochs(ran: Ran) -> Iterator[str]:
    epochs = ran.spec.epochs
    place = "end to end"
    if epochs.events:
        place = f"from {epochs.start:g} s after each event {listed([*epochs.events.own, *epochs.events.other])}"
    yield f"Epochs of {epochs.seconds:g} s were cut {place}."
    if epochs.reject:
        rejected = ran.data["epochs_rejected"]
        yield f"Those of more than {epochs.reject:g} µV from peak to peak were rejected, {rejected:,} in all."
    yield f"There were {ran.data['epochs_kept']:,} epochs."
    if round(100 * ran.data.get("dropped", 0)):
        yield f"In all, {100 * ran.data['dropped']:.0f} % of the signal was not used."


def _on_who_was_probed(ran: Ran) -> Iterator[str]:
    """Name the protocols under which fewer people were probed than under the others, or than the data held."""
    probed: dict[str, int] = {}
    for run in ran.scored:
        if run["variant"] == "default" and run["target"] == "person":
            probed[run["protocol"]] = max(len(run["people"]), probed.get(run["protocol"], 0))
    for count in sorted(set(probed.values()), reverse=True):
        if count < ran.data["people"]:
            protocols = listed(name for name in probed if probed[name] == count)
            yield f"Under {protocols}, {count} of the {ran.data['people']} people were probed."


def in_words(split: Split, ran: Ran) -> str:
    """Describe a paper's split as it was made on this data set."""
    share = f"{100 * split.test:.0f} %"
    holdout = f"a random {share} for the test" + (f", drawn {split.repeats} times" if split.repeats > 1 else "")
    text = {
        "given": "the data set's own training and test parts" if ran.data["has_given_split"] else holdout,
        "folds": f"stratified cross-validation in {split.folds} folds",
        "holdout": holdout,
        "last": f"each person's last {share} for the test",
        "leave-one-out": "to leave out one epoch at a time",
    }[split.kind]
    if split.splitter:
        text = f"the folds of {split.splitter}{with_options(split.options)}"
        text += f", grouped by {split.groups}" if split.groups else ""
    if split.cv:
        text += f", with {split.cv} folds of cross-validation on the rest"
    return f"{text}, without duplicate epochs" if split.distinct else text


def with_options(options: dict[str, object]) -> str:
    return f" ({', '.join(f'{name} = {value}' for name, value in options.items())})" if options else ""
