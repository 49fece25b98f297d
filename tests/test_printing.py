"""Text for a stream that cannot encode all of it."""

import io
import sys

import pytest

import glmteach as gt
from glmteach.numerics.printing import printable


def use_stream(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))


@pytest.mark.parametrize(
    ("encoding", "text", "expected"),
    [
        ("utf-8", "μ = h(xᵀβ), 東京", "μ = h(xᵀβ), 東京"),
        ("cp1252", "μ = h(xᵀβ)", "mu = h(x^T beta)"),
        ("cp1252", "m·h′²/(φV) − ℓ", "m·h'²/(phi V) - l"),
        ("ascii", "m·h′²/(φV) − ℓ", "m*h'^2/(phi V) - l"),
        ("cp1252", "XᵀDΣ⁻¹ and β₀ + β₁x", "X^T D Sigma^-1 and beta_0 + beta_1 x"),
        ("ascii", "β̂ ≥ √λ, h″, χ², xβ", "beta-hat >= sqrt lambda, h'', chi^2, x beta"),
        ("cp1252", "Zürich μ", "Zürich mu"),
        ("ascii", "Zürich 東", "Zurich \\u6771"),
        ("utf-8", "a\udc80", "a\\udc80"),
    ],
)
def test_only_what_the_stream_lacks_is_spelt_out(monkeypatch, encoding, text, expected):
    use_stream(monkeypatch, encoding)
    assert printable(text) == expected


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "cp932", "koi8-r", "utf-16"])
def test_any_character_can_be_printed(monkeypatch, encoding):
    use_stream(monkeypatch, encoding)
    assert sys.stdout.write(printable("".join(map(chr, range(0x10400))))) > 0x10000


@pytest.mark.parametrize("stream", [None, io.StringIO()])
def test_a_stream_with_no_encoding_takes_any_text(monkeypatch, stream):
    monkeypatch.setattr(sys, "stdout", stream)
    assert printable("μ⁻¹") == "μ⁻¹"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp932"])
@pytest.mark.parametrize("options", [{}, {"family": "negative_binomial"}, {"penalty": "firth"}])
def test_every_result_can_be_printed(monkeypatch, encoding, options):
    fit = gt.glm("cases ~ time", gt.load("polio"), **options)
    use_stream(monkeypatch, encoding)
    for result in (fit, fit.trace, fit.trace[1], fit.summary(), fit.wald_test("time")):
        assert sys.stdout.write(str(result)) > 20
