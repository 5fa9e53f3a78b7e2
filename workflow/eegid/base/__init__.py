"""Internal: what every other package uses: files, paths, text, findings and the base of all specs."""
