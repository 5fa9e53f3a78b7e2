title: Sample entropy and visibility graphs, kNN
citation: >-
  Abdulrahman, Roushdy and Salem (2019). Human Identification based on electroencephalography Signals using Sample
  Entropy and Horizontal Visibility Graphs. WSEAS Transactions on Signal Processing 15.
cite: [abdulrahman2019]
claim: The entropy of a visibility graph identifies people with 97.4 % accuracy, and beats sample entropy.
paper: {channels: 64, chance: {group: 0.5}}
showcase: fig4-visibility-graph
outputs: eegid.studies.abdulrahman2019:outputs

epochs: {seconds: 1}
features:
  sampen: {function: sample_entropy, options: {m: 2, r: [0.15, 0.2]}}
  hvg: {function: hvg_entropy}
channel_sets:
  thirteen: [AF8, C1, C2, C3, C4, CP1, CP5, CP6, FC5, FT7, P8, PO8, Pz]
classifiers:
  knn: {estimator: knn, options: {n_neighbors: 3}, scale: false}
methods:
  sampen-13: {features: [sampen], channels: thirteen, classifier: knn}
  sampen-all: {features: [sampen], channels: all, classifier: knn}
  hvg-13: {features: [hvg], channels: thirteen, classifier: knn}
  hvg-all: {features: [hvg], channels: all, classifier: knn}
targets: [group, person]
split: {kind: given, test: 0.5}  # the data set's own halves, or else random ones

choices:
  scaling: {key: classifiers.knn.scale, levels: {unscaled: false, scaled: true}}
  k: {key: classifiers.knn.options.n_neighbors, levels: [3, 1, 5]}
readings:
  scaled: with z-scored features
  k=1: with one neighbour
  k=5: with five neighbours

names:
  sampen-13: Sample entropy, 13 channels
  sampen-all: Sample entropy, all channels
  hvg-13: Visibility graphs, 13 channels
  hvg-all: Visibility graphs, all channels
  knn: Ready-made features

show:
  accuracy: {caption: Telling the groups apart by kNN, target: group, protocols: [paper, unseen-people]}
  accuracy-person: {caption: Identifying the person by kNN}

datasets:
  uci-eeg:
    kind: original
    called: data that we infer to be the paper's
    classes: {group: [alcoholics, controls]}
    note: >-
      That this is the paper's data is our inference. Its text describes Planning Relax, which has no channels, while
      its channel names and its method fit the UCI EEG Database.
  uci-planning-relax:
    called: the data that the paper names
    note: >-
      The literal reading, with no verdict: kNN on the data set's ready-made features, its first half against its
      second. It has no people, so intervals are over rows.
    options:
      epochs: {centre: false}
      methods:
        sampen-13: null
        sampen-all: null
        hvg-13: null
        hvg-all: null
        knn: {features: [samples], classifier: knn}
      targets: [group]
      protocols: [paper]
  bci-iv-2b:
    note: Three channels, in a third party's filtered copy. The features need the signal that its filter removed.
    all_readings: false
    options:
      methods: {sampen-13: null, hvg-13: null}
      targets: [person]
      protocols: [paper, later, cross-session]  # the benchmark has the others
  simulated: {}

published:
  - {method: sampen-13, target: group, value: 0.837, headline: true}
  - {method: sampen-all, target: group, value: 0.926, headline: true}
  - {method: hvg-13, target: group, value: 0.948, headline: true}
  - {method: hvg-all, target: group, value: 0.974, headline: true}

conclusions:  # the paper leaves its target open, so each is judged apart
  - &graphs
    says: Visibility graphs beat sample entropy
    key: graphs-13-group
    case: "groups, 13 channels"
    form: beats
    a: hvg-13
    b: sampen-13
    targets: [group]
    published: 0.111
  - &graphs-all {<<: *graphs, key: graphs-all-group, case: "groups, all channels", a: hvg-all, b: sampen-all, published: 0.048}
  - {<<: *graphs, key: graphs-13-person, case: "people, 13 channels", targets: [person]}
  - {<<: *graphs-all, key: graphs-all-person, case: "people, all channels", targets: [person]}
  - &channels
    says: All channels beat 13
    key: channels-sampen-group
    case: "groups, sample entropy"
    form: beats
    a: sampen-all
    b: sampen-13
    targets: [group]
    published: 0.089
  - &channels-hvg {<<: *channels, key: channels-hvg-group, case: "groups, graphs", a: hvg-all, b: hvg-13, published: 0.026}
  - {<<: *channels, key: channels-sampen-person, case: "people, sample entropy", targets: [person]}
  - {<<: *channels-hvg, key: channels-hvg-person, case: "people, graphs", targets: [person]}
  - {says: The method identifies people, key: identifies, form: above-chance, a: hvg-all}

departures:
  - >-
    The paper names UCI Planning Relax, which has neither channels nor people, so its method cannot have run on it.
    We infer from its channel names that it used the UCI EEG Database.
  - >-
    Its title says identification, but its text describes two classes. We set its numbers beside the task of telling
    alcoholics from controls, and also run identification.
  - It gives no number of neighbours and no scaling. We take three neighbours, on unscaled features.
  - Its split has the same people in training and test. The strictest protocol tests on other people.
