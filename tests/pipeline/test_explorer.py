"""The explorer, in a headless browser."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import sem, t
from selenium import webdriver
from selenium.webdriver.support.ui import Select, WebDriverWait


@pytest.fixture
def page(built, browser):
    browser.get((built.build / "results/explorer.html").as_uri())
    return browser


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


def test_a_view_has_an_address_names_and_its_numbers(page, tmp_path):
    assert page.find_element("id", "about").text.startswith("stall-then-sprint: The halves")
    choose(page, adversary="few-good", n="2", eps="0.5")
    page.find_element("css selector", "[value=cover]").click()
    address, lines = page.current_url, drawn(page)
    page.get("about:blank")
    page.get(address)
    assert (drawn(page)["cover", "mean"] == lines["cover", "mean"]).all()
    assert "cover" in [
        label.text for label in page.find_elements("css selector", ".annotation-text")
    ]
    buttons = [
        b.get_attribute("data-title") for b in page.find_elements("css selector", ".modebar-btn")
    ]
    assert buttons and not [title for title in buttons if "Share" in title]
    page.find_element("id", "csv").click()
    WebDriverWait(page, 20).until(lambda _: (tmp_path / "regret.csv").exists())
    saved = pd.read_csv(tmp_path / "regret.csv").query("algorithm == 'cover'")
    np.testing.assert_allclose(saved[["t", "mean"]].T, lines["cover", "mean"])


def test_on_a_phone_the_plot_fits_and_comes_first(page):
    size = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page.refresh()
    assert page.execute_script("return document.documentElement.scrollWidth") <= 375
    assert (
        page.find_element("id", "plot").rect["y"] < page.find_element("id", "algorithms").rect["y"]
    )
