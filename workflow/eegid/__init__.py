"""EEG biometrics, from raw recordings to a report.

Public are the names in `__all__` of `eegid.features`, `eegid.evaluation` and `eegid.gallery`. All else is internal.
"""
