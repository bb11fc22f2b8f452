"""The index of a batch's reports."""

import html
import re
from urllib.parse import unquote

import frameflow
from frameflow.batch.index import report_name


def test_the_index_links_each_report_and_follows_the_library(slab, in_this_process, tmp_path):
    library, out = tmp_path / "library", tmp_path / "out"
    for name in ("index", "sub/a #1 & 50%"):
        slab(library / f"{name}.toml")
    (library / "broken.toml").write_text("width =")
    batch = frameflow.solve_batch(library, out, report=True)
    assert [row.name for row in batch.rows] == ["broken", "index", "sub/a #1 & 50%"]
    page = (out / "index.html").read_text(encoding="utf-8")
    links = {unquote(html.unescape(link)) for link in re.findall(r'<a href="([^"]*\.html)"', page)}
    assert links == {"index_.html", "sub/a #1 & 50%.html"}
    assert all("Where to improve" in (out / link).read_text(encoding="utf-8") for link in links)
    assert page.count('<img src="data:image/png') == 2
    assert "is not valid TOML" in page

    (out / "index.html").unlink()
    assert frameflow.solve_batch(library, out, report=True).solved == 0
    assert (out / "index.html").read_text(encoding="utf-8") == page

    frameflow.solve_batch(library, out)
    assert not list(out.rglob("*.html"))


def test_no_report_takes_the_place_of_the_index_or_of_another():
    names = ["index", "Index_", "index__", "indexes", "sub/index"]
    assert len({"index.html", *(report_name(name).lower() for name in names)}) == len(names) + 1
