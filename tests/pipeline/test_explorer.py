"""The explorer, in a headless browser."""

from urllib.parse import parse_qs, urlsplit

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
        Select(page.find_element("id", menu)).select_by_value(choice)


def drawn(page):
    code = "return document.getElementById('plot').data.map(d => [d.legendgroup, d.meta, d.x, d.y])"
    traces = page.execute_script(code)
    assert len(page.find_elements("css selector", ".scatterlayer .trace")) == len(traces)
    return {(name, part): np.array([x, y], dtype=float) for name, part, x, y in traces}


def texts(page, selector):
    return [element.text for element in page.find_elements("css selector", selector)]


def wait(page, condition):
    return WebDriverWait(page, 20, poll_frequency=0.05).until(lambda _: condition())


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
    assert page.find_element("id", "about").text.startswith("Stall, then sprint: The halves")
    choose(page, adversary="few-good", n="2", eps="0.5")
    page.find_element("css selector", "[value=cover]").click()
    address, lines = page.current_url, drawn(page)
    page.get("about:blank")
    page.get(address)
    assert (drawn(page)["cover", "mean"] == lines["cover", "mean"]).all()
    assert parse_qs(urlsplit(address).fragment)["algorithm"][-1] == "cover"
    assert sorted(texts(page, ".annotation-text")) == ["Cover", "Cover, bound"]
    assert "Anytime MWU" in page.find_element("id", "algorithms").text
    assert texts(page, "#adversary :checked") == ["A few good experts"]
    assert not page.find_element("tag name", "nav").is_displayed()  # there is no site to go back to
    buttons = [
        b.get_attribute("data-title") for b in page.find_elements("css selector", ".modebar-btn")
    ]
    assert buttons and not [title for title in buttons if "Share" in title]
    page.find_element("id", "csv").click()
    file = tmp_path / "regret_discrete_few-good_n-2_eps-0.5.csv"
    wait(page, file.exists)
    saved = pd.read_csv(file).query("algorithm == 'cover'")
    np.testing.assert_allclose(saved[["t", "mean"]].T, lines["cover", "mean"])
    games = saved[["time", "adversary", "n", "eps"]].drop_duplicates()
    assert games.to_numpy().tolist() == [["discrete", "few-good", 2, 0.5]]


def test_an_address_that_cannot_be_met_says_so(page):
    notice = page.find_element("id", "notice")
    assert not notice.is_displayed()
    for fragment, expected in [
        ("time=soon", "time = soon, which is not on offer here. This shows time = discrete"),
        ("adversary=<b>x</b>", "adversary = <b>x</b>, which"),
        ("n=7", "This shows n = 16 instead"),
        ("eps=0.3", "This shows eps = best expert instead"),
        ("algorithm=constructor", "algorithm = constructor, which"),
        ("epsilon=0.1", "epsilon = 0.1, which"),
        ("n=16&algorithm=cover", "Not in this game: Cover."),
    ]:
        page.execute_script("location.hash = arguments[0]", fragment)
        wait(page, lambda expected=expected: expected in notice.text)
    choose(page, time="continuous")
    assert not notice.is_displayed()
    assert "adversary=independent" in page.current_url  # and not the one of discrete time


# For each name: how many pixels its arrow's tip is from the line of that name.
MISSES = """
const plot = document.getElementById("plot");
const paths = [...plot.querySelectorAll(".scatterlayer .trace")].map(trace => {
    const {name, meta} = trace.__data__[0].trace;
    return [{mean: name, bound: name + ", bound"}[meta], trace.querySelector(".js-line")];
});
const points = path => Array.from({length: Math.ceil(path.getTotalLength()) + 1},
    (_, k) => path.getPointAtLength(k).matrixTransform(path.getScreenCTM()));
return Object.fromEntries([...plot.querySelectorAll(".annotation")].map(label => {
    const tip = points(label.querySelector(".annotation-arrow-g path")).at(-1);
    const line = points(new Map(paths).get(label.textContent));
    return [label.textContent, Math.min(...line.map(p => Math.hypot(p.x - tip.x, p.y - tip.y)))];
}));
"""


def test_names_follow_their_lines_through_a_zoom(page):
    for _ in ("a linear axis", "a log axis"):
        assert max(page.execute_script(MISSES).values()) < 3
        whole = texts(page, ".xtick")
        view = page.find_element("css selector", ".nsewdrag")
        drag = webdriver.ActionChains(page, duration=0)
        drag.move_to_element_with_offset(view, -150, 0).click_and_hold()
        drag.move_by_offset(150, 0).release().perform()
        wait(page, lambda whole=whole: texts(page, ".xtick") != whole)
        misses = page.execute_script(MISSES)
        assert len(misses) == 4
        assert max(misses.values()) < 3
        page.find_element("id", "scaled").click()

    page.execute_script("return Plotly.relayout('plot', {'yaxis.range': [-9, -8]})")
    assert not texts(page, ".annotation-text")


def test_on_a_phone(page):
    size = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})
    page.refresh()
    assert page.execute_script("return document.documentElement.scrollWidth") <= 375
    plot = page.find_element("id", "plot").rect
    assert plot["y"] < page.find_element("id", "algorithms").rect["y"]

    # The legend hides a mean together with its band's two edges and its bound.
    assert texts(page, ".legendtext") == ["Hypergeometric", "Anytime MWU"]
    assert len(drawn(page)) == 8
    page.find_element("css selector", ".legendtoggle").click()
    wait(page, lambda: len(page.find_elements("css selector", ".scatterlayer .trace")) == 4)

    # A swipe over the plot scrolls the page.
    page.execute_script("scrollTo(0, 0)")
    ticks = texts(page, ".ytick")
    for kind, rise in [("touchStart", 0), ("touchMove", 50), ("touchMove", 150), ("touchEnd", 150)]:
        finger = {"x": 200, "y": plot["y"] + 250 - rise}
        page.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    wait(page, lambda: page.execute_script("return scrollY") > 50)
    assert texts(page, ".ytick") == ticks
