# Read by every run in this folder. config/README.md in eegid's repository describes all keys.

recordings: recordings.tsv
datasets: [local]  # remove this line to run the public and simulated data sets too

preprocessing:
  seconds: 1       # epoch length in the benchmark
  notch: null      # 50 or 60, to remove the mains
  reference: null  # average, or channels such as [TP9, TP10]
  reject: null     # drop epochs of more than this many microvolts, peak to peak

# For mu2016: which events mark one's own photo, and which another's. Found in the files: none
events:
  self: [self]
  non-self: [non-self]
