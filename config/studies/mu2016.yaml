title: Fuzzy entropy of responses to one's own face
citation: >-
  Mu, Hu and Min (2016). EEG-Based Person Authentication Using a Fuzzy Entropy-Related Approach with Two Electrodes.
  Entropy 18(12), 432.
cite: [mu2016]
claim: Fuzzy entropy at two frontal channels tells the response to one's own face from others with 87.3 % accuracy.
paper: {people: 10, channels: 30, chance: {stimulus: 0.8}}
showcase: fig5-fisher-distance
outputs: eegid.studies.mu2016:outputs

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

choices:
  m: {key: features.fuzzy.options.m, levels: [2, 3]}
  width: {key: classifiers.network.options.hidden, levels: [10, 5, 20]}
readings:
  m=3: with templates of three samples
  width=5: with five hidden units
  width=20: with twenty hidden units

names:
  fuzzy-fp1-fp2: Fuzzy entropy, frontal pair
  fuzzy-all: Fuzzy entropy, all channels
  fuzzy-best-subset: Fuzzy entropy, best channels

datasets:
  muse-p300:
    all_readings: false
    classes: {stimulus: [rare pictures, frequent pictures]}
    note: No face was shown. The rare picture stands for one's own face, and AF7 and AF8 for Fp1 and Fp2. Chance here says nothing against the paper.
    options:
      epochs: {band: [1, 40], events: {self: ["2"], non-self: ["1"]}}
      channel_sets: {frontal: [AF7, AF8]}
      protocols: &but-shuffled  # which would repeat the paper's own
        [paper, later, cross-task, cross-session, last-session, unseen-people, open-set]
  uci-eeg:
    all_readings: false
    classes: {stimulus: [matching pictures, other pictures]}
    note: >-
      A matching picture stands for one's own face, and the whole trial is the epoch. Chance here says nothing against
      the paper. The scalp maps leave out Cz, whose signal is several times as large as its neighbours'.
    options:
      channel_sets:
        unmapped: [Cz]
        scalp: [Fp1, Fp2, F7, F3, Fz, F4, F8, FT7, FC3, FCz, FC4, FT8, T7, C3, Cz, C4, T8, TP7, CP3, CPz, CP4, TP8, P7, P3,
                Pz, P4, P8, O1, Oz, O2]  # the paper's 30
      epochs: {start: 0, events: {self: [S2 match], non-self: [S2 nomatch]}}
      protocols: *but-shuffled
  bci-iv-2b:
    note: The first second of each trial, in a third party's filtered copy. It has no photos, so the target is the person.
    all_readings: false
    options:
      epochs: {start: 0, events: {self: [left], non-self: [right]}}
      methods: {fuzzy-fp1-fp2: null, fuzzy-best-subset: null}
      targets: [person]
      protocols: [paper, later, cross-session]  # the benchmark has the others
  simulated: {all_readings: false}

published:
  - {method: fuzzy-all, target: stimulus, value: 0.905, headline: true}
  - {method: fuzzy-best-subset, target: stimulus, value: 0.929, headline: true}
  - {method: fuzzy-fp1-fp2, target: stimulus, value: 0.873, headline: true}
  - {method: fuzzy-fp1-fp2, target: stimulus, metric: far, value: 0.055}
  - {method: fuzzy-fp1-fp2, target: stimulus, metric: frr, value: 0.056}

conclusions:
  - says: Fuzzy entropy tells one's own face from another's
    key: own-face
    form: above-chance
    a: fuzzy-fp1-fp2
    targets: [stimulus]
    published: 0.073  # over the majority rate
    not_on: &no-faces {muse-p300: no face was shown, uci-eeg: no face was shown}
  - says: The frontal channels have the largest Fisher distance
    key: fisher
    form: best
    a: fuzzy-all
    metric: fisher_distance
    channels: frontal
    among: channel
    targets: [stimulus]
    not_on: *no-faces
  - says: Two frontal channels are nearly as good as all
    key: two-channels
    form: within
    a: fuzzy-fp1-fp2
    b: fuzzy-all
    targets: [stimulus]
    published: -0.032
    not_on: *no-faces
  - &subset
    says: The best subset beats all channels
    key: subset
    case: as published
    form: beats
    a: fuzzy-best-subset
    b: fuzzy-all
    targets: [stimulus]
    published: 0.024
    not_on: *no-faces
  - {<<: *subset, key: subset-in-training, case: picked in training, a: {method: fuzzy-best-subset, variant: picked-in-training}}

departures:
  - The paper's data is private, and no public data set that we use shows faces.
  - >-
    One photo in five is of oneself, so always answering "another's" scores 80 %. We give balanced accuracy and the
    majority rate beside accuracy.
  - It picks the best subset on the test scores. We do that too, and also pick it on the training data alone.
  - >-
    By its formulas, its error rates of 5.5 and 5.6 % imply an accuracy of about 94.5 %, not 87.3 %. But for six of its
    ten people the accuracy is 100 % less both rates, so they are probably shares of all trials. Ours follow the formulas.
