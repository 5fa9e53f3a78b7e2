"""Internal: a recording in one form, how it is cleaned, and the store that holds a data set."""
