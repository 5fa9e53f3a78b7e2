import numpy as np
import pytest
from scipy.signal.windows import dpss

from eegid.preprocessing.density import slepian_tapers


@pytest.mark.parametrize("length", [16, 125, 256, 2048])
@pytest.mark.parametrize(("time_bandwidth", "count"), [(0.5, 1), (1.5, 2), (2, 4)])
def test_slepian_tapers_are_scipys_but_for_their_signs(length, time_bandwidth, count):
    ours = slepian_tapers(length, time_bandwidth, count)
    scipys = dpss(length, time_bandwidth, count)
    signs = np.sign(np.sum(ours * scipys, axis=1, keepdims=True))
    np.testing.assert_allclose(ours * signs, scipys, atol=1e-10)
