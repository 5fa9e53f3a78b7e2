title: Shannon entropy against AR16, for speed
citation: >-
  Phung, Tran, Ma, Nguyen and Pham (2014). Using Shannon Entropy as EEG Signal Feature for Fast Person Identification.
  ESANN 2014 proceedings.
outputs: eegid.reporting.studies.phung2014:outputs

epochs: {seconds: 1, order: 4}
bands:
  alpha: [8, 13]
  beta: [14, 26]
  gamma: [30, 45]
  normal: [8, 45]
features:
  shannon: {function: shannon_entropy, options: {bins: 256, limits: [-100, 100]}}
  ar16: {function: ar_coefficients, options: {order: 16}}
classifiers:
  svm: {estimator: linear_svm, options: {C: 1}}
methods:
  shannon-alpha: {features: [shannon@alpha], classifier: svm}
  shannon-beta: {features: [shannon@beta], classifier: svm}
  shannon-gamma: {features: [shannon@gamma], classifier: svm}
  shannon-normal: {features: [shannon@normal], classifier: svm}
  shannon-abg: {features: [shannon@alpha, shannon@beta, shannon@gamma], classifier: svm}
  ar16-alpha: {features: [ar16@alpha], classifier: svm}
  ar16-beta: {features: [ar16@beta], classifier: svm}
  ar16-gamma: {features: [ar16@gamma], classifier: svm}
  ar16-normal: {features: [ar16@normal], classifier: svm}
split: {kind: last, distinct: true, cv: 3}  # the last third is the test

sweeps:
  range=epoch: {features: {shannon: {options: {limits: epoch}}}}
  random-third: {split: {kind: holdout}}

names:
  shannon-alpha: Shannon entropy, alpha
  shannon-beta: Shannon entropy, beta
  shannon-gamma: Shannon entropy, gamma
  shannon-normal: Shannon entropy, 8–45 Hz
  shannon-abg: Shannon entropy, three bands
  ar16-alpha: AR16, alpha
  ar16-beta: AR16, beta
  ar16-gamma: AR16, gamma
  ar16-normal: AR16, 8–45 Hz

datasets:
  aeeg: {kind: original}
  uci-eeg:
    note: The scalp channels of the distinct trials, each filtered on its own.
  eegmmidb:
    note: Rest with open eyes.
    options:
      epochs: {tasks: [eyes-open]}
  bci-iv-2b:
    note: Three channels, in a third party's copy that is filtered to about 6-28 Hz. Its gamma band is filter residue.
    options:
      protocols: [paper, later, cross-session]  # the benchmark has the others
  simulated:
    options:
      epochs: {tasks: [rest]}

published:
  - {method: ar16-normal, target: person, value: 0.950, headline: true}
  - {method: shannon-abg, target: person, value: 0.949, headline: true}
  - {method: shannon-alpha, target: person, value: 0.603}
  - {method: shannon-beta, target: person, value: 0.731}
  - {method: shannon-gamma, target: person, value: 0.871}
  - {method: shannon-normal, target: person, value: 0.741}
  - {method: ar16-alpha, target: person, value: 0.891}
  - {method: ar16-beta, target: person, value: 0.916}
  - {method: ar16-gamma, target: person, value: 0.919}
  - {method: shannon-alpha, target: person, metric: cv_accuracy, value: 0.605}
  - {method: shannon-beta, target: person, metric: cv_accuracy, value: 0.736}
  - {method: shannon-gamma, target: person, metric: cv_accuracy, value: 0.917}
  - {method: shannon-normal, target: person, metric: cv_accuracy, value: 0.759}
  - {method: shannon-abg, target: person, metric: cv_accuracy, value: 0.971}
  - {method: ar16-alpha, target: person, metric: cv_accuracy, value: 0.918}
  - {method: ar16-beta, target: person, metric: cv_accuracy, value: 0.944}
  - {method: ar16-gamma, target: person, metric: cv_accuracy, value: 0.952}
  - {method: ar16-normal, target: person, metric: cv_accuracy, value: 0.972}
