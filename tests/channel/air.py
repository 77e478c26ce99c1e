"""A NAVTEX transmitter and the radio channels between it and a sound card."""
from __future__ import annotations

import os
import pathlib
from dataclasses import dataclass

import numpy as np
from scipy import signal
from scipy.io import wavfile

import harbour

# The public recordings and messages; see share/doc/measurements/README.md.
DATA = pathlib.Path(os.environ.get("NVX_DATA") or pathlib.Path(__file__).resolve().parents[3] / "shared")
BAUD = 100.0
# CCIR 476 codes, first bit on air in bit 0; a set bit is the higher tone.
LETTERS = dict(zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", bytes.fromhex(
    "47 72 1d 53 56 1b 35 69 4d 17 1e 65 39 59 71 2d 2e 55 4b 74 4e 3c 27 3a 2b 63")))
FIGURES = {f: LETTERS[k] for f, k in zip("1234567890-?:().,'=/+", "QWERTYUIOPABCKLMNSVXZ")}
CR, LF, SPACE, LTRS, FIGS, ALPHA, RQ = 0x78, 0x6C, 0x5C, 0x5A, 0x36, 0x0F, 0x66


@dataclass(frozen=True)
class Path:
    """What happens to the signal. Levels are in dB relative to the wanted signal."""
    centre_hz: float = 1000.0
    shift_hz: float = 170.0
    baud: float = BAUD
    drift_hz_per_s: float = 0.0
    phase_jumps: bool = False       # two free-running oscillators, not one keyed one
    jitter_ms: float = 0.0          # each keying edge comes up to this much early or late
    doppler_hz: float = 0.0         # Rayleigh fading, two-sigma spread
    echo_ms: float = 0.0            # a second path of equal power
    crashes_per_s: float = 0.0      # static: decaying bursts 15 to 35 dB above the noise
    carrier: tuple[float, float] | None = None   # a steady tone: offset in Hz, level
    station: tuple[float, float] | None = None   # a second NAVTEX signal: offset, level
    overrun_every_s: float = 0.0    # the sound card loses 3 to 60 ms
    local: tuple[str, ...] = ()     # noise made on board: names of harbour.SOURCES
    agc_decay_s: float = 0.0        # the radio's gain dives at each peak, and returns this slowly
    retune_hz: float = 0.0          # the listener moves the dial by this much, and later back past it


def sendable(text: str) -> str:
    """The part of text that the alphabet can carry."""
    return "".join(char for char in text if char in LETTERS or char in FIGURES or char in " \n")


def codes_of(text: str) -> list[int]:
    """Traffic codes for text; characters outside the alphabet are left out."""
    codes, case = [], None
    for char in text:
        if char == "\n":
            codes += [CR, LF]
        elif char == " ":
            codes.append(SPACE)
        for table, shift in ((LETTERS, LTRS), (FIGURES, FIGS)):
            if char in table:
                codes += [table[char]] if case == shift else [shift, table[char]]
                case = shift
    return codes


def bits_of(messages: list[str], rephase: bool = False) -> np.ndarray:
    """One mode B transmission: 10 s of phasing, 5 s between messages, 2 s of alpha.

    With rephase, four phasing pairs follow every 96 traffic codes, as some stations send them.
    """
    dx: list[int] = []
    for n, message in enumerate(messages):
        dx += [RQ] * (36 if n else 72)
        for count, code in enumerate(codes_of("\n" + message + "\n\n"), 1):
            dx += [code] + [RQ] * (4 if rephase and count % 96 == 0 else 0)
    dx += [ALPHA] * 16
    rx = [ALPHA if code == RQ else code for code in [RQ, RQ] + dx[:-2]]
    slots = np.column_stack([dx, rx]).ravel()
    return ((slots[:, None] >> np.arange(7)) & 1).ravel()


def keyed(bits: np.ndarray, rate: int, path: Path, rng: np.random.Generator) -> np.ndarray:
    """Unit-power complex FSK around 0 Hz."""
    time = np.arange(int(len(bits) * rate / path.baud)) / rate
    sign = 2.0 * bits - 1
    if path.phase_jumps:
        tone = sign[np.minimum((time * path.baud).astype(int), len(bits) - 1)]
        return np.exp(1j * tone * (np.pi * path.shift_hz * time + rng.uniform(0, 2 * np.pi)))
    edges = np.arange(len(bits) + 1) / path.baud + rng.uniform(-1, 1, len(bits) + 1) * path.jitter_ms / 1000
    phase = np.concatenate([[0], np.cumsum(sign * np.diff(edges))]) * np.pi * path.shift_hz
    return np.exp(1j * np.interp(time, edges, phase))


def recorded(name: str, centre_hz: float, rate: int) -> np.ndarray:
    """A strong off-air WAV file (mono audio, or stereo IQ) as a unit-power signal around 0 Hz."""
    own_rate, samples = wavfile.read(name)
    wave = samples @ [1, 1j] if samples.ndim == 2 else samples.astype(float)
    wave = wave * np.exp(-2j * np.pi * centre_hz * np.arange(len(wave)) / own_rate)
    wave = signal.resample_poly(wave, rate, own_rate)
    wave = signal.fftconvolve(wave, signal.firwin(rate // 20 | 1, 300, fs=rate), "same")
    return wave / np.sqrt(np.median(abs(wave) ** 2))


def fading(count: int, rate: int, spread_hz: float, rng: np.random.Generator) -> np.ndarray:
    """Unit-power Rayleigh gain with a Gaussian Doppler spectrum (Watterson)."""
    slow_rate = 100
    size = count * slow_rate // rate + 2
    shape = np.exp(-(np.fft.fftfreq(size, 1 / slow_rate) / spread_hz) ** 2)
    gain = np.fft.ifft(shape * (rng.normal(size=size) + 1j * rng.normal(size=size)))
    gain /= np.sqrt(np.mean(abs(gain) ** 2))
    at = np.arange(count) * slow_rate / rate
    return np.interp(at, np.arange(size), gain.real) + 1j * np.interp(at, np.arange(size), gain.imag)


def noise_rms(rate: int, ebn0_db: float) -> float:
    """Of real noise beside a unit-power signal, where Eb is the energy of one 10 ms channel bit."""
    return float(np.sqrt(rate / (2 * BAUD * 10 ** (ebn0_db / 10))))


def noise(count: int, rate: int, ebn0_db: float, path: Path, rng: np.random.Generator) -> np.ndarray:
    """White noise, with the path's static."""
    sigma = noise_rms(rate, ebn0_db)
    samples = rng.normal(0, sigma, count)
    for start in rng.integers(0, count, int(path.crashes_per_s * count / rate)):
        length = min(int(rng.uniform(0.005, 0.06) * rate), count - start)
        peak = sigma * 10 ** (rng.uniform(15, 35) / 20)
        samples[start:start + length] += rng.normal(0, peak, length) * np.exp(-np.linspace(0, 4, length))
    return samples


def received(wanted: np.ndarray, rate: int, ebn0_db: float, path: Path, rng: np.random.Generator) -> np.ndarray:
    """Receiver audio, peak 0.9, with a few seconds of bare noise on either side."""
    wanted = np.pad(wanted, (int(rng.uniform(2, 4) * rate), 3 * rate))
    count = len(wanted)
    time = np.arange(count) / rate
    if path.doppler_hz:
        direct = wanted * fading(count, rate, path.doppler_hz, rng)
        echo = np.roll(wanted, round(path.echo_ms * rate / 1000)) * fading(count, rate, path.doppler_hz, rng)
        wanted = (direct + echo) / np.sqrt(2)
    if path.carrier:
        offset, level = path.carrier
        wanted = wanted + 10 ** (level / 20) * np.exp(2j * np.pi * offset * time)
    if path.station:
        offset, level = path.station
        other = keyed(bits_of([bulletin(rng) for _ in range(3)])[1777:], rate, Path(baud=100.003), rng)
        other = signal.fftconvolve(np.resize(other, count), signal.firwin(rate // 20 | 1, 200, fs=rate), "same")
        wanted = wanted + 10 ** (level / 20) * other * np.exp(2j * np.pi * offset * time)
    cycles = path.centre_hz * time + path.drift_hz_per_s * (time - time[-1] / 2) ** 2 / 2
    if path.retune_hz:
        for at, step in zip(rng.uniform([0.2, 0.6], [0.4, 0.8]) * time[-1], (1.0, -1.7)):
            cycles += step * path.retune_hz * np.maximum(time - at, 0)
    audio = np.sqrt(2) * (wanted * np.exp(2j * np.pi * cycles)).real + noise(count, rate, ebn0_db, path, rng)
    for name in path.local:
        audio += harbour.SOURCES[name](time, path.centre_hz, noise_rms(rate, ebn0_db), rng)
    if path.agc_decay_s:
        audio = harbour.through_agc(audio, rate, path.agc_decay_s)
    if path.overrun_every_s:
        kept = np.ones(count, bool)
        for start in rng.integers(0, count, int(count / rate / path.overrun_every_s)):
            kept[start:start + int(rng.uniform(0.003, 0.06) * rate)] = False
        audio = audio[kept]
    return audio * 0.9 / abs(audio).max()


WORDS = """BUOY LIGHT UNLIT MISSING WRECK CABLE SURVEY VESSEL TOWING WIDE BERTH REQUESTED GALE WARNING
NORTHWEST SOUTHEAST BACKING VEERING SEVERE ROUGH MODERATE FOG PATCHES FIRING EXERCISE AREA BOUNDED BY
IN VICINITY OF UNTIL FURTHER NOTICE DRIFTING CONTAINER REPORTED RACON INOPERATIVE JACKUP RIG ZONE""".split()


def bulletin(rng: np.random.Generator) -> str:
    """An invented message of about 350 characters: words, figures and positions."""
    def pick(limit: int) -> int:
        return int(rng.integers(1, limit))

    lines = [f"ZCZC {chr(64 + pick(25))}{rng.choice(list('ABEL'))}{pick(100):02}",
             f"{pick(29):02}{pick(24):02}{pick(60):02} UTC MAR {pick(40):02}"]
    for n in range(1, 5):
        lines.append(f"{n}. " + " ".join(rng.choice(WORDS, 7)))
        lines.append(f"{pick(80):02}-{pick(60):02}.{pick(10)}N {pick(180):03}-{pick(60):02}.{pick(10)}E.")
    return "\n".join(lines + ["NNNN"])
