"""The site of the tiny build. A warning of Sphinx's fails its job."""

import json
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest


@pytest.fixture(scope="module")
def site(built):
    assert built.run("site").endswith("Open next: site/index.html\n")
    return built.build / "site"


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


def test_the_front_page_leads_to_every_statement(built, site):
    verdicts = json.loads((built.build / "results/tables/claims.json").read_text())
    graph = (site / "index.html").read_text().partition('class="graph"')[2].partition("</svg>")[0]
    assert all(f'href="statements/{verdict["id"]}.html"' in graph for verdict in verdicts)


@pytest.mark.parametrize(
    ("number", "parts"),
    [
        ("4.5", ["proved for every path", "what-is-cited", "calm_start", "riemann_sum"]),
        ("5.3", ["Gaussian half proved", "what-is-cited", "maximum_density"]),
        ("N.8", ["<strong>proved</strong>", "derivative_round", "too large for practice"]),
    ],
)
def test_a_page_says_what_its_proof_rests_on(site, number, parts):
    page = (site / f"statements/{number}.html").read_text(encoding="utf-8")
    assert not [part for part in parts if part not in page]


def test_a_statements_page_and_the_search(built, site, browser):
    verdicts = json.loads((built.build / "results/tables/claims.json").read_text())
    (verdict,) = [verdict for verdict in verdicts if verdict["id"] == "4.6"]
    browser.get((site / "statements/4.6.html").as_uri())
    assert browser.find_element("id", "verdict").text == verdict["verdict"]
    top, bottom = browser.find_elements("css selector", "math[display=block] mfrac > *")[:2]
    assert top.rect["y"] < bottom.rect["y"]  # a fraction is stacked only if it is typeset
    text = browser.find_element("tag name", "article").text
    assert f"{verdict['tightness']:.3f}" in text
    assert "Definition Theorem_4_6" in text
    assert "class Hypergeometric" in text
    assert "phi(t, x - 1) - phi(t, x + 1)" in text
    browser.get((site / "search.html").as_uri() + "?q=hypergeometric")
    browser.implicitly_wait(20)
    assert browser.find_element("css selector", "ul.search li a").text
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
