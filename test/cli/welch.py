"""Prints SciPy's Welch estimate of a WAV file, in dBFS, for each case in a JSON list."""

import json
import sys

import numpy as np
from scipy import signal
from scipy.io import wavfile

WINDOWS = {"rectangular": "boxcar", "blackman-harris": "blackmanharris", "flat-top": "flattop"}


def levels(rate, samples, window, scale, size, overlap):
    name = ("kaiser", float(window[7:])) if window.startswith("kaiser:") else WINDOWS.get(window, window)
    scaling = "spectrum" if scale == "tone" else "density"
    _, power = signal.welch(samples, rate, name, size, round(size * overlap), detrend=False, scaling=scaling)
    return (10 * np.log10(2 * power)).tolist()


rate, samples = wavfile.read(sys.argv[1])
print(json.dumps([levels(rate, samples.astype(np.float64), **case) for case in json.loads(sys.argv[2])]))
