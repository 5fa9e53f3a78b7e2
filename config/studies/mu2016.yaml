title: Fuzzy entropy of responses to one's own face
citation: Mu, Hu and Min (2016). Entropy 18(12), 432.
outputs: eegid.reporting.studies.mu2016:outputs

epochs:
  seconds: 1
  start: -0.1
  events: {self: [self], non-self: [non-self]}
  regress_eog: true
features:
  fuzzy: {function: fuzzy_entropy, options: {m: 2, r: 0.3, n: 2}}
channel_sets:
  frontal: [Fp1, Fp2]
classifiers:
  network:  # one for each person; a score of 0 is an output of 0.5
    estimator: network
    options: {hidden: 10, activation: arctan, loss_tolerance: 1.0e-6, epochs: 200}
    one_vs_rest: true
    threshold: 0
methods:
  fuzzy-fp1-fp2: {features: [fuzzy], channels: frontal, classifier: network, per: [person]}
  fuzzy-all: {features: [fuzzy], classifier: network, per: [person]}
  fuzzy-best-subset: {features: [fuzzy], classifier: network, per: [person], select: fisher, targets: [stimulus]}
targets: [stimulus, person]
split: {kind: holdout, test: 0.2, repeats: 5}

names:
  fuzzy-fp1-fp2: Fuzzy entropy, frontal pair
  fuzzy-all: Fuzzy entropy, all channels
  fuzzy-best-subset: Fuzzy entropy, best channels

datasets:
  muse-p300:
    note: The rare target stands for one's own face, and AF7 and AF8 for Fp1 and Fp2. Chance here says nothing against the paper.
    options:
      epochs: {band: [1, 40], events: {self: ["2"], non-self: ["1"]}}
      channel_sets: {frontal: [AF7, AF8]}
  uci-eeg:
    note: A matching picture stands for one's own face, and the whole trial is the epoch. Chance here says nothing against the paper.
    options:
      epochs: {start: 0, events: {self: [S2 match], non-self: [S2 nomatch]}}
  bci-iv-2b:
    note: The first second of each trial, in a third party's filtered copy. It has no photos, so the target is the person.
    options:
      epochs: {start: 0, events: {self: [left], non-self: [right]}}
      methods: {fuzzy-fp1-fp2: null, fuzzy-best-subset: null}
      targets: [person]
      protocols: [paper, later, cross-session]  # the benchmark has the others
  simulated: {}

published:
  - {method: fuzzy-all, target: stimulus, value: 0.905, headline: true}
  - {method: fuzzy-best-subset, target: stimulus, value: 0.929, headline: true}
  - {method: fuzzy-fp1-fp2, target: stimulus, value: 0.873, headline: true}
  - {method: fuzzy-fp1-fp2, target: stimulus, metric: far, value: 0.055}
  - {method: fuzzy-fp1-fp2, target: stimulus, metric: frr, value: 0.056}
