import numpy as np
import pytest
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from eegid.classifiers.scaling import Scaling


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int64])
@pytest.mark.parametrize(("to_range", "scaler"), [(False, StandardScaler), (True, MinMaxScaler)])
def test_scaling_equals_scikit_learns(to_range, scaler, dtype):
    training, probes = np.random.default_rng(0).normal([0, 1e3, 0, 0], [10, 50, 1e4, 5], (2, 40, 4)).astype(dtype)
    training[:, 3] = 0.1  # a constant feature, whose mean is not exact
    before = probes.copy()
    expected = scaler().fit(training).transform(probes)
    scaled = Scaling.learn(training, to_range)(probes)
    np.testing.assert_allclose(scaled, expected, atol=1e-5)
    assert scaled.dtype == expected.dtype
    np.testing.assert_array_equal(probes, before)
