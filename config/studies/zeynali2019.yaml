title: One channel, five mental tasks
citation: >-
  Zeynali and Seyedarabi (2019). EEG-based single-channel authentication systems with optimum electrode placement for
  different mental activities. Biomedical Journal, doi 10.1016/j.bj.2019.03.005.
cite: [zeynali2019]
claim: One channel identifies a person with 97.5 % accuracy, if it is chosen for the mental task.
paper: {people: 7, channels: 6}
showcase: fig3-channels-by-task
outputs: eegid.studies.zeynali2019:outputs

epochs: {seconds: 10, band: [0.1, 64], channels: [C3, C4, P3, P4, O1, O2]}
features:
  segments:  # 85 for each second
    function: segment_features
    options: {wavelet: db8, levels: 5, m: 2, r: 0.1, relative: true, order: 10, ar_method: burg}
classifiers:
  svm: {estimator: linear_svm, options: {C: 1}}
  bayes: {estimator: naive_bayes}  # on z-scored features, whose units then set no variance floor
  network:
    estimator: network
    options: {hidden: 10, activation: tanh, epochs: 1000, gradient_tolerance: 1.0e-6, validation: 0.125, patience: 100}
methods:
  svm: {features: [segments], classifier: svm, per: [channel, task]}
  bayes: {features: [segments], classifier: bayes, per: [channel, task]}
  network: {features: [segments], classifier: network, per: [channel, task]}
  network-best-channel: {features: [segments], classifier: network, per: [task], select: channel}
  svm-all-channels: {features: [segments], classifier: svm, per: [task]}
  bayes-all-channels: {features: [segments], classifier: bayes, per: [task]}
  network-all-channels: {features: [segments], classifier: network, per: [task]}
split: {kind: folds, folds: 5}

choices:
  split:
    levels:
      five-folds: {}
      hold-out:  # 70/30, and for the network 70/10/20
        split: {kind: holdout, test: 0.3}
        methods:
          network: {split: {kind: holdout, test: 0.2}}
          network-best-channel: {split: {kind: holdout, test: 0.2}}
          network-all-channels: {split: {kind: holdout, test: 0.2}}
  estimator: {key: features.segments.options.ar_method, levels: {burg: burg, yule-walker: yule-walker}}
  r: {key: features.segments.options.relative, levels: {r=relative: true, r=absolute: false}}
readings:
  hold-out: with one hold-out split
  yule-walker: with Yule-Walker's AR coefficients
  r=absolute: with sample entropy's r in microvolts

names:
  svm: SVM, one channel
  bayes: Naive Bayes, one channel
  network: Network, one channel
  network-best-channel: Network, best channel
  svm-all-channels: SVM, all channels
  bayes-all-channels: Naive Bayes, all channels
  network-all-channels: Network, all channels

show:
  fig4-channels:
    caption: "After Fig. 4: accuracy and F-score by channel, the mean over tasks"
    kind: bars
    by: channel
    metrics: [accuracy, f_score]

datasets:
  keirn-aunon: {kind: original}
  eegmmidb-109:
    note: >-
      Fifteen cohorts of seven people, with six trials each. It has two other channels and one task, so it tests only
      the conclusions about classifiers.
    options:
      epochs: {channels: [CP6, Fpz]}
      methods: {network-best-channel: null, svm-all-channels: null, bayes-all-channels: null, network-all-channels: null}
      protocols: [paper, later]
  eegmmidb:
    note: The same six channels, with runs as tasks, for the people who have every run.
    options:
      epochs: {every_task: true}
      protocols: [paper, later, cross-task, unseen-people]  # `shuffled` would repeat the paper's own
  bci-iv-2b:
    note: Three channels and trials of 4 s, in a third party's copy that is filtered to about 6-28 Hz.
    all_readings: false
    options:
      epochs: {seconds: 4, channels: [C3, Cz, C4]}
      protocols: [paper, later, cross-session]  # the benchmark has the others
  simulated:
    all_readings: false
    options:
      epochs: {tasks: [rest, counting]}

published:
  - {method: svm, target: person, value: 0.8449, headline: true}
  - {method: bayes, target: person, value: 0.8597, headline: true}
  - {method: network, target: person, value: 0.9289, headline: true}
  - {method: network-best-channel, target: person, value: 0.9754, headline: true}
  - {method: svm, target: person, metric: f_score, value: 0.79}
  - {method: bayes, target: person, metric: f_score, value: 0.85}
  - {method: network, target: person, metric: f_score, value: 0.88}
  - {method: network, target: person, variant: channel=O2, value: 0.95}
  - {method: network-best-channel, target: person, variant: task=baseline, value: 0.971}
  - {method: network-best-channel, target: person, variant: task=multiplication, value: 0.9707}
  - {method: network-best-channel, target: person, variant: task=letter-composing, value: 0.971}
  - {method: network-best-channel, target: person, variant: task=rotation, value: 0.9815}
  - {method: network-best-channel, target: person, variant: task=counting, value: 0.983}
  - {method: network-best-channel, target: person, variant: task=baseline, metric: f_score, value: 0.97}
  - {method: network-best-channel, target: person, variant: task=multiplication, metric: f_score, value: 0.98}
  - {method: network-best-channel, target: person, variant: task=letter-composing, metric: f_score, value: 0.97}
  - {method: network-best-channel, target: person, variant: task=rotation, metric: f_score, value: 0.98}
  - {method: network-best-channel, target: person, variant: task=counting, metric: f_score, value: 0.98}
  - {method: network-best-channel, target: person, variant: task=baseline, metric: one_vs_rest_auc, value: 0.98}
  - {method: network-best-channel, target: person, variant: task=multiplication, metric: one_vs_rest_auc, value: 0.99}
  - {method: network-best-channel, target: person, variant: task=letter-composing, metric: one_vs_rest_auc, value: 0.98}
  - {method: network-best-channel, target: person, variant: task=rotation, metric: one_vs_rest_auc, value: 1}
  - {method: network-best-channel, target: person, variant: task=counting, metric: one_vs_rest_auc, value: 0.99}

conclusions:
  - &network
    says: The network is the best classifier
    key: network-svm
    case: against the SVM
    form: beats
    a: network
    b: svm
    published: 0.084
  - {<<: *network, key: network-bayes, case: against naive Bayes, b: bayes, published: 0.0692}
  - says: O2 is the best channel whatever the task
    key: o2
    form: best
    a: {method: network, variant: channel=O2}
    among: channel
  - &choosing
    says: Choosing the channel for each task helps
    key: choosing
    case: as published
    form: beats
    a: network-best-channel
    b: {method: network, variant: channel=O2}  # the best channel for all tasks
    needs_tasks: true
    published: 0.0254
  - {<<: *choosing, key: choosing-in-training, case: picked in training, a: {method: network-best-channel, variant: picked-in-training}}
  - says: The baseline is the most accurate task
    key: baseline
    form: best
    a: {method: network-best-channel, variant: task=baseline}
    among: task
  - says: One channel is nearly as good as all
    key: one-channel
    form: within
    a: network-best-channel
    b: network-all-channels
    published: -0.0092

departures:
  - The paper states both five-fold cross-validation and a hold-out split. We cross-validate by default.
  - It names no estimator for its AR coefficients. Burg's is our choice.
  - >-
    Our accuracy is the share of correct trials. The paper's formula could also count true negatives, but its F-scores
    show that it did not.
  - It calls the baseline the most accurate task, while its Table 3 has counting first, at 98.3 against 97.1 %.
  - It picks the best channel on the test scores. We do that too, and also pick it on the training data alone.
  - It compares one channel with another group's result for six. We run all channels ourselves.
