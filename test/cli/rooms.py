"""The RMS deviation of an impulse response from flat at 1/3-octave smoothing, without and with a FIR, and the FIR's peak gain."""

import json
import sys

import numpy as np
from scipy.io import wavfile

rate, response = wavfile.read(sys.argv[1])
_, taps = wavfile.read(sys.argv[2])
size = 1 << 20
frequencies = np.fft.rfftfreq(size, 1 / rate)
room, fir = (abs(np.fft.rfft(samples.astype(float), size)) ** 2 for samples in (response, taps))
centres = np.geomspace(float(sys.argv[3]), float(sys.argv[4]), 300)


def deviation(power):
    edges = np.searchsorted(frequencies, [centres / 2 ** (1 / 6), centres * 2 ** (1 / 6)])
    return np.std([10 * np.log10(power[start:end].mean()) for start, end in edges.T])


print(json.dumps({"before": deviation(room), "after": deviation(room * fir), "boost": 10 * np.log10(fir.max())}))
