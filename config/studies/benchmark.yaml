title: Every method on equal terms
citation: The four papers' methods and today's baselines, on the same channels, epochs and splits.
outputs: eegid.reporting.benchmark:outputs

epochs: {seconds: 1}
bands:
  alpha: [8, 13]
  beta: [14, 26]
  gamma: [30, 45]
  normal: [8, 45]
  broad: [1, 40]
features:
  sampen: {function: sample_entropy, options: {m: 2, r: [0.15, 0.2]}}
  hvg: {function: hvg_entropy}
  segments: {function: segment_features}
  fuzzy: {function: fuzzy_entropy}
  shannon: {function: shannon_entropy, options: {bins: 256, limits: [-100, 100]}}
  ar16: {function: ar_coefficients, options: {order: 16, method: burg}}
  ar6: {function: ar_coefficients, options: {order: 6}}
  spectrum: {function: log_spectrum, band: broad}
  tangent: {function: tangent_covariances, band: broad}
  broad-tangent: {function: tangent_covariances, band: broad, options: {bank_up_to: 0}}
  coherency: {function: spectra_and_coherency, band: broad}
  peaks: {function: peaks_and_coherency, band: broad}

classifiers:
  knn: {estimator: knn, options: {n_neighbors: 3}, scale: false}
  tanh-network: {estimator: network, options: {validation: 0.125}}
  arctan-networks: {estimator: network, options: {activation: arctan, loss_tolerance: 1.0e-6, epochs: 200}, one_vs_rest: true}
  logistic: {estimator: logistic, options: {solver: newton-cg, max_iter: 1000}, scale: false}  # L-BFGS may not converge
  fusion: {estimator: fusion, scale: false}
  peak-fusion: {estimator: peak_fusion, scale: false}
  score-fusion: {estimator: score_fusion, scale: false}
methods:
  # abdulrahman2019, zeynali2019, mu2016 and phung2014
  sampen-all: {features: [sampen], classifier: knn}
  hvg-all: {features: [hvg], classifier: knn}
  network-all-channels: {features: [segments], classifier: tanh-network}
  fuzzy-all: {features: [fuzzy], classifier: arctan-networks}
  shannon-abg: {features: [shannon@alpha, shannon@beta, shannon@gamma], classifier: linear_svm}
  ar16-normal: {features: [ar16@normal], classifier: linear_svm}
  # Baselines
  ar-spectra-lda: {features: [ar6, spectrum], classifier: shrinkage_lda}
  ar-spectra-forest: {features: [ar6, spectrum], classifier: forest}
  tangent-logistic: {features: [tangent], classifier: logistic}
  tangent-templates: {features: [tangent], classifier: templates}
  spectra-templates: {features: [spectrum, broad-tangent], classifier: templates}
  coherence-fusion: {features: [coherency], classifier: fusion}
  peak-fusion: {features: [peaks], classifier: peak-fusion}
  score-fusion: &best {features: [peaks], classifier: score-fusion}
  # The control: mains, noise floor, offsets and stuck channels, and no EEG band.
  no-brain: {features: [set_up], classifier: fusion, control: true}
  # Its two parts: what only the set-up makes, and what the person's muscles make too.
  no-brain-mains: {features: [mains_and_offsets], classifier: fusion, control: true}
  no-brain-high: {features: [power_above_eeg], classifier: fusion, control: true}
  # Our best method, which may change from one release to the next. The names above keep their recipes.
  recommended: *best
compare_with: recommended

# On a table of features, these take the place of the methods above.
on_tables:
  methods:
    table-knn: {features: [table], classifier: {estimator: knn, options: {n_neighbors: 3}}}
    table-lda: {features: [table], classifier: shrinkage_lda}
    table-forest: {features: [table], classifier: forest}
    table-logistic: {features: [table], classifier: {estimator: logistic, options: {max_iter: 1000}}}
    table-templates: {features: [table], classifier: templates}
    table-fusion: &best-on-tables {features: [table], classifier: fusion}
    recommended: *best-on-tables
  names:
    table-knn: Nearest neighbours
    table-lda: LDA
    table-forest: Forest
    table-logistic: Logistic regression
    table-templates: Templates
    table-fusion: Likelihood and cosine
    recommended: Likelihood and cosine

names:
  sampen-all: Sample entropy, all channels
  hvg-all: Visibility graphs, all channels
  network-all-channels: Network, all channels
  fuzzy-all: Fuzzy entropy, all channels
  shannon-abg: Shannon entropy, three bands
  ar16-normal: AR16, 8–45 Hz
  ar-spectra-lda: AR and spectra, LDA
  ar-spectra-forest: AR and spectra, forest
  tangent-logistic: Covariances, logistic
  tangent-templates: Covariances, templates
  spectra-templates: Spectra, templates
  coherence-fusion: Spectra and coherency
  peak-fusion: Peaks and coherency
  score-fusion: Two matchers, fused
  recommended: Two matchers, fused
  no-brain: Control, no EEG band
  no-brain-mains: Control, mains and offsets
  no-brain-high: Control, power above 48 Hz
  eegnet: EEGNet
  embedding: Learnt embedding

datasets:
  uci-eeg: {}
  bci-iv-2b:
    note: >-
      Nine people in three sessions, in a third party's copy that is cut to trials and filtered to about 6-28 Hz. The
      electrodes were placed for each person, which flatters identification.
  muse-p300:
    note: Two of the five people came on several days. Those who came once are enrolled but not probed.
  eegmmidb: {}
  keirn-aunon: {}
  aeeg: {}
  simulated: {}
  simulated-drift:
    note: A harder cohort, on which methods differ.
  simulated-null:
    note: Recordings differ but people do not, so another session must score chance.
