"""The explorer, in a headless browser."""

import os
import shutil

import numpy as np
import pytest
import xarray as xr
from scipy.stats import sem, t
from selenium import webdriver
from selenium.webdriver.support.ui import Select

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FLAGS = """headless disable-gpu disable-quic no-first-run disable-background-networking
disable-component-update disable-sync window-size=1200,750"""


@pytest.fixture
def page(built):
    if not (BROWSER and DRIVER):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    for flag in FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        browser.set_network_conditions(offline=True, latency=0, throughput=0)
        browser.get((built.build / "results/explorer.html").as_uri())
        yield browser


def choose(page, **choices):
    for menu, choice in choices.items():
        Select(page.find_element("id", menu)).select_by_visible_text(choice)


def drawn(page):
    code = "return document.getElementById('plot').data.map(d => [d.name, d.meta, d.x, d.y])"
    traces = page.execute_script(code)
    assert len(page.find_elements("css selector", ".scatterlayer .trace")) == len(traces)
    return {(name, part): np.array([x, y], dtype=float) for name, part, x, y in traces}


def test_what_is_drawn_is_in_the_result_files(built, page):
    assert {name for name, _ in drawn(page)} == {"hypergeometric", "mwu-anytime"}
    for time, adversary, n, eps in [
        ("discrete", "few-good", 16, 0.5),
        ("discrete", "coin-flips", 2, None),
        ("continuous", "independent", 16, 0.1),
    ]:
        choose(page, time=time, adversary=adversary, n=str(n), eps=str(eps or "best expert"))
        run = xr.load_dataset(built.build / f"results/{time}/hypergeometric/{adversary}.nc").sel(
            n=n
        )
        regret, bound = (
            run[f"quantile_{name}"].sel(eps=eps) if eps else run[name]
            for name in ("regret", "bound")
        )
        lines, margin = drawn(page), t.ppf(0.975, len(regret) - 1) * sem(regret.values)
        np.testing.assert_allclose(
            lines["hypergeometric", "mean"], [run.t, regret.mean("path")], 5e-4
        )
        np.testing.assert_allclose(lines["hypergeometric", "bound"][1], bound[0], 5e-4)
        band = lines["hypergeometric", "high"] - lines["hypergeometric", "low"]
        np.testing.assert_allclose(band[1], 2 * margin, 5e-4, 1e-12)

    for name in ("mwu-anytime", "uniform"):
        page.find_element("css selector", f"[value={name}]").click()
    assert {name for name, _ in drawn(page)} == {"hypergeometric", "uniform"}
    assert not page.find_element("css selector", "[value=cover]").is_enabled()
    webdriver.ActionChains(page).move_to_element(page.find_element("id", "plot")).perform()
    page.implicitly_wait(10)
    assert "±" in page.find_element("css selector", ".hoverlayer .legend").text
    assert not page.get_log("browser")
