"""Internal: reading EEG files. `known.py` lists the formats, and each has a module with `read_contents`."""
