"""The site of the tiny build. A warning of Sphinx's fails its job."""

import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from selenium.webdriver.support.ui import Select, WebDriverWait


@pytest.fixture(scope="module")
def site(built):
    assert built.run("site").endswith("Open next: site/index.html\n")
    return built.build / "site"


@pytest.fixture(scope="module")
def verdicts(built):
    found = json.loads((built.build / "results/tables/claims.json").read_text())
    return {verdict["id"]: verdict for verdict in found}


def read(browser, page):
    """Opens the page, and returns its text."""
    browser.get(page.as_uri())
    return texts(browser, "article")[0]


def texts(browser, selector):
    code = (
        "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText ?? e.textContent)"
    )
    return browser.execute_script(code, selector)


def wait(browser, condition):
    return WebDriverWait(browser, 20, poll_frequency=0.05).until(lambda _: condition())


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loads = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        for address in filter(None, (found.get("href"), found.get("src"))):
            (self.links if tag == "a" else self.loads).append(urlsplit(address))


def test_every_link_leads_somewhere_and_nothing_is_fetched(site):
    pages = {path: Page(path) for path in site.rglob("*.html")}
    assert len(pages) > 70
    for path, page in pages.items():
        assert not [address for address in page.loads if address.netloc], path
        for address in (a for a in page.links + page.loads if not a.scheme):
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file(), (path, address)
            if address.fragment and target.name != "explorer.html":
                assert unquote(address.fragment) in pages[target].ids, (path, address)


# Each line of the graph, by its path, that enters a box. Its ends may touch one.
BEHIND_A_BOX = """
const boxes = [...document.querySelectorAll(".graph rect")].map(box => box.getBBox());
const isInside = ({x, y}) => boxes.some(
    box => box.x < x && x < box.x + box.width && box.y < y && y < box.y + box.height);
return [...document.querySelectorAll(".graph path")].filter(line => {
    for (let along = 1; along < line.getTotalLength() - 1; along += 2)
        if (isInside(line.getPointAtLength(along))) return true;
}).map(line => line.getAttribute("d"));
"""


def test_the_front_page_has_the_main_theorem_and_a_clear_graph(verdicts, site, browser):
    text = read(browser, site / "index.html")
    assert sorted(texts(browser, ".graph text")) == sorted(verdicts)
    graph = browser.find_element("css selector", ".graph").get_attribute("innerHTML")
    assert all(f'href="statements/{number}.html"' in graph for number in verdicts)
    assert graph.count("<path") > len(verdicts)
    assert not browser.execute_script(BEHIND_A_BOX)

    assert "The main result is Theorem 4.6" in text
    assert f"{verdicts['4.6']['tightness']:.1%} of its bound" in text
    assert browser.find_elements("css selector", "blockquote msqrt")


def test_the_menu_leads_to_the_explorer_itself_and_back(site, browser):
    browser.set_window_size(1200, 1100)  # so that the menu need not scroll
    browser.get((site / "index.html").as_uri())
    browser.execute_script("localStorage.theme = 'dark'")
    browser.refresh()
    browser.find_element("link text", "The explorer").click()
    Select(browser.find_element("id", "n")).select_by_value("2")
    browser.refresh()
    assert texts(browser, "#n :checked") == ["2"]
    body = browser.find_element("tag name", "body")
    assert body.value_of_css_property("background-color") == "rgba(255, 255, 255, 1)"
    assert body.value_of_css_property("color") == "rgba(34, 34, 34, 1)"
    browser.find_element("css selector", "nav a").click()
    assert browser.current_url == (site / "index.html").as_uri()

    browser.get((site / "explore.html").as_uri())
    wait(browser, lambda: browser.current_url == (site / "explorer.html").as_uri())


def test_the_search_finds_words_and_statements_by_number(site, browser):
    def search(query):
        browser.get((site / "search.html").as_uri() + f"?q={query}")
        wait(browser, lambda: any(texts(browser, ".search-summary")))
        return texts(browser, "ul.search a")

    first, *others = search("4.6")
    assert first == "Theorem 4.6: Quantile regret, in rounds"
    assert {"Theorem 4.6", "Errata"} <= set(others)  # its table, and a page that mentions it
    assert search("lemma+4.1")[0].startswith("Lemma 4.1:")
    assert search("N.14")[0].startswith("Theorem N.14:")
    assert "Itô's formula" in search("residual")
    assert not browser.get_log("browser")


def test_a_verdict_comes_with_its_limits(verdicts, site, browser):
    (check,) = [check for check in verdicts["3.2"]["checks"] if check["tightness"]]
    assert check["tightness"] > 1
    for page in ("statements/3.2.html", "results/tables/claims.html"):
        text = read(browser, site / page)
        assert f"{check['tightness']:.3f} is above 1 because of step error" in text
        assert f"tolerance of {check['tolerance']:.3g}" in text
        link = browser.find_element("link text", "step error").get_attribute("href")
        assert link.endswith("/docs/methods.html#continuous-time")
    assert "player is assumed to exist" in read(browser, site / "statements/5.2.html")


# In pixels, from what stands before the first ln to it, and from it to what follows.
AROUND_LN = """
const symbols = [...document.querySelectorAll("math :is(mi, mn, mo)")];
const k = symbols.findIndex(symbol => symbol.textContent === "ln");
const [before, ln, after] = symbols.slice(k - 1, k + 2).map(s => s.getBoundingClientRect());
return [ln.left - before.right, after.left - ln.right];
"""
LOADED_FONTS = """
return document.fonts.ready.then(
    fonts => [...fonts].filter(font => font.status === "loaded").map(font => font.family));
"""


def test_mathematics_is_spaced_and_has_its_own_font(site, browser):
    browser.get((site / "statements/3.4.html").as_uri())  # it begins with 2 T ln n
    assert min(browser.execute_script(AROUND_LN)) > 2
    assert browser.execute_script(LOADED_FONTS) == ["STIX Two Math"]
    for page in ("statements/index.html", "statements/N.13.html"):
        text = read(browser, site / page)
        assert browser.find_elements("css selector", "article msqrt")
        assert "$" not in text


def test_no_table_shows_raw_latex(site):
    pages = list(site.glob("results/tables/*.html"))
    assert len(pages) > 20
    assert "<msqrt>" in (site / "results/tables/crossover.html").read_text(encoding="utf-8")
    for page in pages:
        article = page.read_text(encoding="utf-8").partition("<article")[2]
        assert not re.findall(r"\$|\\[a-z]+", article), page


@pytest.mark.parametrize(
    ("number", "parts"),
    [
        ("4.2", ["assumed to exist"]),
        ("4.5", ["proved for every path", "what-is-cited", "calm_start", "riemann_sum"]),
        ("4.5", ["assumed to exist"]),
        ("N.14", ["assumed to exist"]),
        ("5.3", ["proved up to a cited step", "what-is-cited", "maximum_density"]),
        ("N.8", ["<strong>proved</strong>", "derivative_round", "too large for practice"]),
    ],
)
def test_a_page_says_what_its_proof_rests_on(site, number, parts):
    page = (site / f"statements/{number}.html").read_text(encoding="utf-8")
    assert not [part for part in parts if part not in page]


def test_a_statements_page(verdicts, site, browser):
    verdict = verdicts["4.6"]
    browser.get((site / "statements/4.6.html").as_uri())
    assert browser.find_element("id", "verdict").text == verdict["verdict"]
    top, bottom = browser.find_elements("css selector", "math[display=block] mfrac > *")[:2]
    assert top.rect["y"] < bottom.rect["y"]  # a fraction is stacked only if it is typeset
    text = browser.find_element("tag name", "article").text
    assert f"{verdict['tightness']:.3f}" in text
    assert "Definition Theorem_4_6" in text
    assert "class Hypergeometric" in text
    assert "phi(t, x - 1) - phi(t, x + 1)" in text
    assert "assumed to exist" not in text
    assert "above 1 because" not in text
    assert not browser.get_log("browser")


OVERFLOWING = """
document.querySelectorAll("details").forEach(details => details.open = true);
return [...document.querySelectorAll("article pre")]
    .filter(code => code.scrollWidth > code.clientWidth)
    .map(code => code.innerText);
"""


@pytest.mark.parametrize("width", [500, 1200])
def test_no_code_is_cut_off(site, browser, width):
    browser.set_window_size(width, 750)
    for number in ("4.1", "4.6", "N.5"):
        browser.get((site / f"statements/{number}.html").as_uri())
        assert not browser.execute_script(OVERFLOWING)


@pytest.mark.slow
def test_a_new_claim_gets_its_page(scratch):
    (scratch.folder / "src/continuous_experts/paper/claims/ours.py").write_text(
        "from ..verdicts import Claim\n"
        "odd = Claim('X.1', '<b>$x$</b> {ref}`y` & *z*', proof='Quantile_is_right')\n"
    )
    scratch.run("site")
    page = (scratch.build / "site/statements/X.1.html").read_text()
    assert "&lt;b&gt;$x$&lt;/b&gt; {ref}`y` &amp; *z*" in page
